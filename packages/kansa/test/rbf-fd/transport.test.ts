import { problem, solve, type ProblemDescription } from "@rbf/core";
import { disk, interval, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { rbfFd } from "../../src/index.js";

const line = interval({ from: 0, to: 1 });
const square = rectangle({ from: [0, 0], to: [1, 1] });
const tol = 1e-3;

const roundALoop = (equation: string, exact: string): ProblemDescription => ({
  domain: line,
  time: [0, 0.7],
  equation,
  boundary: { "left, right": "periodic" },
  initial: exact,
  exact,
});

const twoSpeeds = { domain: line, define: { v: "if(x < 0.5, 1, 2)" }, boundary: { left: "u = 1", right: "unknown" } };

test.each<[string, ProblemDescription]>([
  ["round a loop to the right", roundALoop("dt(u) + dx(u) = 0", "u = sin(2 * pi * (x - t))")],
  ["round a loop to the left", roundALoop("dt(u) = dx(u)", "u = sin(2 * pi * (x + t))")],
  ["round a loop and back", roundALoop("dt(u) + cos(4 * t) * dx(u) = 0", "u = sin(2 * pi * (x - sin(4 * t) / 4))")],
  [
    "across a joint that keeps its value",
    { ...twoSpeeds, equation: "v * dx(u) + u = 0", exact: "u = if(x < 0.5, exp(-x), exp(-0.25 - x / 2))" },
  ],
  [
    "across a joint that keeps its flux",
    { ...twoSpeeds, equation: "dx(v * u) + u = 0", exact: "u = if(x < 0.5, exp(-x), exp(-0.25 - x / 2) / 2)" },
  ],
  [
    "from the end that has the condition",
    {
      domain: line,
      equation: "dx(u) = 2 * u",
      boundary: { left: "unknown", right: "u = 1" },
      exact: "u = exp(2 * x - 2)",
    },
  ],
  [
    "along a wall",
    {
      domain: disk({ center: [0, 0], radius: 1 }),
      time: [0, 1],
      equation: "dt(u) - y * dx(u) + x * dy(u) = 0",
      boundary: { all: "unknown" },
      initial: "u = sin(x)",
      exact: "u = sin(x * cos(t) + y * sin(t))",
    },
  ],
  [
    "by no single flow, in the mixed form of Laplace's equation",
    {
      domain: square,
      unknowns: ["u", "p", "q"],
      equation: ["p = dx(u)", "q = dy(u)", "dx(p) + dy(q) = 0"],
      boundary: { all: "u = exp(x) * sin(y)" },
      exact: ["u = exp(x) * sin(y)", "p = exp(x) * sin(y)", "q = exp(x) * cos(y)"],
    },
  ],
])("an unknown of first order is carried %s", (_, description) => {
  const solution = solve(problem(description), rbfFd(), { tol });
  expect(solution.converged, solution.failure).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(3 * tol);
});

test.each<[string, ProblemDescription, RegExp]>([
  [
    "a condition at the outflow alone",
    { ...roundALoop("dt(u) + dx(u) = 0", "u = sin(x - t)"), boundary: { left: "unknown", right: "u = sin(1 - t)" } },
    /needs a condition where its flow enters/,
  ],
  [
    "sound round a loop",
    {
      ...roundALoop("", ""),
      unknowns: ["p", "v"],
      equation: ["dt(p) + dx(v) = 0", "dt(v) + dx(p) = 0"],
      initial: ["p = sin(2 * pi * x)", "v = 0"],
      exact: undefined,
    },
    /cannot cross a joint or a periodic boundary/,
  ],
  [
    "Darcy's law in mixed form across a jump",
    {
      domain: square,
      unknowns: ["h", "p", "q"],
      define: { k: "if(x < 0.5, 1, 10)" },
      equation: ["p = -k * dx(h)", "q = -k * dy(h)", "dx(p) + dy(q) = 0"],
      boundary: { left: "h = 1", right: "h = 0", rest: "q = 0" },
    },
    /cannot cross a joint or a periodic boundary/,
  ],
  [
    "an open end where the flow depends on the solution",
    { domain: line, equation: "u * dx(u) = 1", boundary: { left: "u = 1", right: "unknown" } },
    /does not depend on the solution/,
  ],
])("%s is refused", (_, description, reason) => {
  expect(() => solve(problem(description), rbfFd())).toThrow(reason);
});
