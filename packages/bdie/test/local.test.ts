import { problem, solve, type ProblemDescription } from "@rbf/core";
import { disk, polygon } from "@rbf/geometry";
import { expect, test } from "vitest";
import { localIntegral } from "../src/index.js";
import { convergence, errorOf, pierced, smooth, square } from "./cases.js";

const waves: ProblemDescription = {
  ...smooth,
  equation: "lap(u) + y * dx(u) + 30 * u = 0",
  exact: "u = sin(7 * x) * cos(5 * y)",
};

test("it is of high order with mixed data", () => {
  const { order, error } = convergence(waves, localIntegral(), 120);
  expect(order).toBeGreaterThan(4);
  expect(error).toBeLessThan(1e-4);
});

test("flux data round a hole are stable", () => {
  const description = { ...smooth, domain: pierced, boundary: { hole: "dn(u) = 0", rest: "u = 0" } };
  expect(errorOf(description, localIntegral(), 250)).toBeLessThan(1e-6);
  expect(() => errorOf(description, localIntegral({ flux: "hermite" }), 250)).toThrow(/holes/);
});

test("fluxes alone give the solution of zero mean", () => {
  const domain = disk({ center: [0, 2], radius: 0.7 });
  expect(
    errorOf(
      { ...smooth, domain, boundary: { all: "dn(u) = 0" }, exact: "u = sin(2 * x) * exp(y)" },
      localIntegral(),
      200,
    ),
  ).toBeLessThan(1e-4);
});

test("the guard keeps a graded corner stable", () => {
  const exact = "u = hypot(x, y)^(2 / 3) * cos(2 / 3 * atan2(-x - y, y - x))";
  const domain = polygon({
    points: [
      [0, 0],
      [1, 0],
      [1, 1],
      [-1, 1],
      [-1, -1],
      [0, -1],
    ],
  });
  expect(
    errorOf({ domain, equation: "lap(u) = 0", boundary: { all: exact }, exact }, localIntegral(), 600),
  ).toBeLessThan(2e-3);
});

test.each([{ kernel: "gaussian" }, { kernel: "polyharmonic" }] as const)("%o solves too", (options) => {
  expect(errorOf(smooth, localIntegral(options), 150)).toBeLessThan(1e-3);
});

test("Hermite rows converge, though less surely than ghosts", () => {
  expect(errorOf(smooth, localIntegral({ flux: "hermite" }), 600)).toBeLessThan(1e-3);
});

test("RBF-QR holds where plain Gaussians have lost their digits", () => {
  const values = { ...smooth, boundary: { all: "u = 0" } };
  const [stable, plain] = (["stable-gaussian", "gaussian"] as const).map((kernel) =>
    errorOf(values, localIntegral({ kernel, epsilon: 0.05, degree: 0, guard: false }), 120),
  );
  expect(stable).toBeLessThan(1e-4);
  expect(plain).toBeGreaterThan(100 * stable);
});

test.each([
  ["u = 0", [2, 5, 5, 8]],
  ["dn(u) = 0", [0, 1, 1, 2]],
])("a square billiard with %s has its eigenvalues", (all, multiples) => {
  const billiard = problem({
    domain: square,
    equation: "-lap(u) = lambda * u",
    boundary: { all },
    eigen: { count: 4 },
  });
  const { eigenvalues } = solve(billiard, localIntegral(), { nodes: 300 });
  multiples.forEach((multiple, k) => expect((eigenvalues?.[k] ?? NaN) / Math.PI ** 2).toBeCloseTo(multiple, 2));
});
