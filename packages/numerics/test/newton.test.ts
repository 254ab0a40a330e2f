import { denseMatrix, lu } from "@rbf/linalg";
import { expect, test } from "vitest";
import { newton, newtonWithContinuation, type NonlinearSystem } from "../src/index.js";

const scalar = (f: (x: number) => number, slope: (x: number) => number): NonlinearSystem => ({
  residual: (x) => x.map(f),
  linearise: ([x]) => lu(denseMatrix(1, 1, () => slope(x))),
  size: ([change]) => Math.abs(change),
});

test("damping tames a start from which plain Newton diverges", () => {
  const { x, converged } = newton(
    scalar(Math.atan, (v) => 1 / (1 + v * v)),
    Float64Array.of(20),
    { tolerance: 1e-12 },
  );
  expect(converged).toBe(true);
  expect(x[0]).toBeCloseTo(0, 12);
});

test("a step into NaN is cut back", () => {
  const { x } = newton(
    scalar(Math.log, (v) => 1 / v),
    Float64Array.of(30),
    { tolerance: 1e-12 },
  );
  expect(x[0]).toBeCloseTo(1, 11);
});

test("continuation stops at a fold, and says where", () => {
  // x² − 2x + 2s = 0 has real roots up to s = 1/2.
  const result = newtonWithContinuation(
    scalar(
      (v) => v * v - 2 * v + 2,
      (v) => 2 * v - 2,
    ),
    Float64Array.of(0),
    { tolerance: 1e-10 },
  );
  expect(result.converged).toBe(false);
  expect(result.reached).toBeCloseTo(0.5, 2);
});
