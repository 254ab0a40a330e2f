import { problem, solve, type ProblemDescription } from "@rbf/core";
import { disk, interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { auto } from "../src/index.js";

const line = interval({ from: 0, to: 1 });
const kirchhoff = "u = if(x < 0.43, x, 0.43 + (sqrt(1 + 16 * (x - 0.43)) - 1) / 8)";

test.each<[string, string, ProblemDescription]>([
  [
    "a capacity that steps with time",
    "latin",
    {
      domain: line,
      time: [0, 1],
      equation: "dt(if(t < 0.5, 1, 2) * u) = dxx(u)",
      boundary: { all: "dn(u) = 0" },
      initial: "u = 1",
      exact: "u = if(t < 0.5, 1, 0.5)",
    },
  ],
  [
    "a conductivity with a kink at one temperature",
    "latin",
    {
      domain: line,
      equation: "dx(max(1, 1 + 8 * (u - 0.43)) * dx(u)) = 0",
      boundary: { all: kirchhoff },
      exact: kirchhoff,
    },
  ],
  [
    "a brief pulse in an equation with memory",
    "fractional",
    {
      time: [0, 100],
      equation: "dt(u) = 1e-12 * integral(u(s), s, 0, t) + exp(-((t - 63.71) / 0.05)^2)",
      initial: "u = 0",
      exact: "u = 0.025 * sqrt(pi) * (1 + erf((t - 63.71) / 0.05))",
    },
  ],
  [
    "a source with a kink",
    "rbf-fd",
    {
      domain: disk({ center: [0, 0], radius: 1 }),
      equation: "lap(u) = 6 * abs(x)",
      boundary: { all: "u = abs(x)^3" },
      exact: "u = abs(x)^3",
    },
  ],
])("%s goes to %s", (_, method, description) => {
  const solution = solve(problem(description), auto());
  expect([solution.method, solution.converged]).toEqual([method, true]);
  expect(solution.error()?.rms).toBeLessThan(3e-4);
});

test("a threshold in the tail of a random input goes to monte-carlo", () => {
  const rare = problem({
    time: [0, 1],
    random: { a: { uniform: [0, 1] } },
    equation: "dt(u) = if(a > 0.97, 1, 0)",
    initial: "u = 0",
  });
  const solution = solve(rare, auto());
  expect(solution.method).toBe("monte-carlo");
  expect(Math.abs(solution.at([1]) - 0.03)).toBeLessThan(0.015);
});

test("an ordinary equation that no method takes is refused for what it holds", () => {
  const melting = problem({ time: [0, 3], equation: "dt(u + if(u > 0, 1, 0)) = 1", initial: "u = -1" });
  expect(() => solve(melting, auto())).toThrow(/the rate of something that steps/);
});
