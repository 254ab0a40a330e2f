import { problem, solve, type ProblemDescription } from "@rbf/core";
import { curve, disk, polygon } from "@rbf/geometry";
import { expect, test } from "vitest";
import { kansa } from "../../src/index.js";

const round = disk({ center: [0, 0], radius: 1 });
const smooth: ProblemDescription = {
  domain: curve({ r: "1 + 0.1 * cos(3 * theta)" }),
  equation: "div((2 + x) * grad(u)) = u",
  boundary: { "where x < 0": "u = 0", rest: "dn(u) + u = 0" },
  exact: "u = sin(3 * x + y) * exp(y)",
  manufactured: true,
};

test("on a smooth problem the error falls faster than the third power of the spacing", () => {
  const [coarse, fine] = [100, 400].map((nodes) => solve(problem(smooth), kansa(), { nodes }).error()?.rms as number);
  expect(coarse / fine).toBeGreaterThan(8);
  expect(fine).toBeLessThan(1e-5);
});

test.each<[string, ProblemDescription]>([
  [
    "a nonlinear problem",
    {
      domain: round,
      equation: "lap(u) + exp(u) = 0",
      boundary: { all: "u = log(2 / 1.25^2)" },
      exact: "u = log(2 / (1 + (x^2 + y^2) / 4)^2)",
    },
  ],
  [
    "fluxes alone",
    {
      domain: round,
      equation: "lap(u) = 0",
      boundary: { all: "dn(u) = exp(x) * (nx * sin(y) + ny * cos(y))" },
      exact: "u = exp(x) * sin(y)",
    },
  ],
  [
    "two materials",
    {
      domain: round,
      define: { k: "if(x < 0, 1, 10)", g: "(cosh(x) + sinh(x) / k) * cos(y)" },
      equation: "div(k * grad(u)) = 0",
      boundary: { all: "u = g" },
      exact: "u = g",
    },
  ],
  [
    "heat",
    { ...smooth, time: [0, 1], equation: "dt(u) = lap(u)", exact: "u = sin(x + y + 2 * t)", initial: "u = sin(x + y)" },
  ],
])("it solves %s", (_, description) => {
  const solution = solve(problem(description), kansa(), { tol: 1e-4 });
  expect(solution.converged, solution.failure).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(3e-4);
});

test("a drum's eigenvalues are the squared zeros of Bessel functions", () => {
  const drum = problem({
    domain: round,
    equation: "-lap(u) = lambda * u",
    boundary: { all: "u = 0" },
    eigen: { count: 3 },
  });
  expect([...(solve(drum, kansa()).eigenvalues ?? [])].map((value) => Math.sqrt(value).toFixed(3))).toEqual([
    "2.405",
    "3.832",
    "3.832",
  ]);
});

test("at a re-entrant corner, which it cannot resolve, its estimate says so", () => {
  const g = "hypot(x, y)^(2 / 3) * cos(2 / 3 * atan2(y - x, x + y))";
  const domain = polygon({
    points: [
      [0, 0],
      [0, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, 0],
    ],
  });
  const solution = solve(
    problem({ domain, equation: "lap(u) = 0", boundary: { all: `u = ${g}` }, exact: `u = ${g}` }),
    kansa(),
    { nodes: 400 },
  );
  expect(solution.errorEstimate).toBeGreaterThan((solution.error()?.rms as number) / 3);
});

test("a stated kernel and epsilon are used and reported, and a rough kernel is refused", () => {
  expect(solve(problem(smooth), kansa({ kernel: "gaussian", epsilon: 2 }), { nodes: 150 }).options).toMatchObject({
    kernel: "gaussian",
    epsilon: 2,
  });
  expect(() => solve(problem(smooth), kansa({ kernel: "linear" }))).toThrow(/no second derivative/);
});
