import { problem, solve, type ProblemDescription } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { rbfFd } from "../../src/index.js";

const besselJ1 = "u = besselj(1, x)";

const smooth = "u = x^2 * exp(t) + t * sin(x)";

test.each<[string, ProblemDescription]>([
  [
    "Bessel's equation",
    {
      domain: interval({ from: 0, to: 6 }),
      equation: "x^2 * dxx(u) + x * dx(u) + (x^2 - 1) * u = 0",
      boundary: { all: besselJ1 },
      exact: besselJ1,
    },
  ],
  [
    "the equation of Black and Scholes",
    {
      domain: interval({ from: 0, to: 4 }),
      time: [0, 1],
      equation: "dt(u) = 0.3^2 / 2 * x^2 * dxx(u) + 0.05 * x * dx(u) - 0.05 * u",
      boundary: { all: smooth },
      initial: smooth,
      exact: smooth,
      manufactured: true,
    },
  ],
])("%s, whose diffusion vanishes at one end", (_, description) => {
  const solution = solve(problem(description), rbfFd(), { tol: 1e-5 });
  expect(solution.converged, solution.failure).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(3e-5);
  expect(solution.nodes).toBeLessThan(500);
});
