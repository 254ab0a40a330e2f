import { problem, solve, type Problem, type ProblemDescription } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { modifiedGaussian, type ModifiedGaussianOptions } from "../src/index.js";

/** u and v differ and change their shape, so that a wrong coupling or wrong derivatives would show. */
const data = ["u = w", "v = 2 * w"];
const front = (changes: Partial<ProblemDescription> = {}): Problem =>
  problem({
    domain: interval({ from: 0, to: 1 }),
    time: [0, 1],
    unknowns: ["u", "v"],
    define: { w: "1 / (1 + exp((x - t / 2 - t^2 / 4) / 0.2))" },
    equation: [
      "dt(u) = (1 + t) * (0.1 * dxx(u) + u * dx(u) - 0.5 * dx(u * v))",
      "dt(v) = (1 + t) * (0.1 * dxx(v) - v * dx(v) + 0.5 * dx(u * v))",
    ],
    boundary: { all: data },
    initial: data,
    exact: data,
    ...changes,
  });
const errorOf = (options: ModifiedGaussianOptions, nodes: number): number =>
  solve(front(), modifiedGaussian(options), { nodes }).error()?.rms ?? NaN;

test.each([
  [0.5, 2],
  [1, 1],
])("θ = %d is of order %d in time", (theta, order) => {
  expect(Math.log2(errorOf({ theta, step: 0.02 }, 20) / errorOf({ theta, step: 0.01 }, 20))).toBeCloseTo(order, 0.8);
});

test.each(["gaussian", "chebyshev"] as const)("the %s basis converges geometrically in space", (basis) => {
  const errors = [6, 9, 12].map((nodes) => errorOf({ basis, step: 0.002 }, nodes));
  expect(errors[1]).toBeLessThan(errors[0] / 10);
  expect(errors[2]).toBeLessThan(Math.min(errors[1] / 10, 2e-5));
});

test("the paper's kernel works on even nodes, with its shape chosen", () => {
  expect(errorOf({ layout: "uniform", constant: 0.96, shift: 0.1, step: 0.01 }, 11)).toBeLessThan(1e-3);
});

test("it meets a tolerance with a flux at one end", () => {
  const solution = solve(
    front({ boundary: { left: ["dn(u) = dn(w)", "dn(v) = 2 * dn(w)"], right: data } }),
    modifiedGaussian(),
    { tol: 1e-4 },
  );
  expect(solution.converged).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(1e-4);
});

test.each([
  [0.5, 0.96],
  [1, 0.3],
  [0, 88],
])("the spectral radius at θ = %d is %d", (theta, radius) => {
  const sine = front({
    time: [0, 0.25],
    define: { w: "exp(-t) * sin(x)" },
    equation: ["dt(u) = dxx(u) + 2 * u * dx(u) - dx(u * v)", "dt(v) = dxx(v) + 2 * v * dx(v) - dx(u * v)"],
    boundary: { all: ["u = w", "v = w"] },
    initial: ["u = w", "v = w"],
  });
  const { details } = solve(sine, modifiedGaussian({ layout: "uniform", epsilon: 1.5, step: 0.25, theta }), {
    nodes: 11,
  });
  expect(details.spectralRadius() / radius).toBeCloseTo(1, 1);
});

test("it names what is wrong", () => {
  const solved = (first: string) => () => solve(front({ equation: [first, "dt(v) = dxx(v)"] }), modifiedGaussian());
  expect(solved("dt(u) = -dxx(u)")).toThrow(/negative/);
  expect(solved("u * dt(u) = dxx(u)")).toThrow(/does not apply/);
});

test("a pulse between the nodes is not taken for nothing", () => {
  const hidden = front({
    define: { w: ({ x }) => x + 50 * Math.exp(-(((x - 0.55) / 0.002) ** 2)) },
    equation: ["dt(u) = dxx(u)", "dt(v) = dxx(v)"],
  });
  expect(solve(hidden, modifiedGaussian(), { nodes: 17 }).errorEstimate).toBeGreaterThan(0.5);
});
