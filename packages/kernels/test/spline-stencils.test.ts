import { withPlainEngine } from "@rbf/linalg/internal";
import { startThreads } from "@rbf/linalg/threads";
import { expect, test } from "vitest";
import { differentiateSum, monomialCount, polyharmonic, PolynomialBasis, StencilInterpolation } from "../src/index.js";

/** Stencils of evenly spread points, each with its centre first. `squeeze` thins them along the last axis. */
function stencilsOf(dimension: number, degree: number, power: number, count = 3, squeeze = 1): StencilInterpolation {
  const size = 2 * monomialCount(degree, dimension) + 3;
  const steps = [[0.618034], [0.7548777, 0.5698403], [0.8191725, 0.6710436, 0.5497005]][dimension - 1];
  const points = new Float64Array(count * size * dimension).map((_, at) => {
    const [i, axis] = [Math.floor(at / dimension), at % dimension];
    return (i % size === 0 ? 0.001 : ((i * steps[axis]) % 1) - 0.5) * (axis === dimension - 1 ? squeeze : 1);
  });
  const members = new Int32Array(count * size).map((_, i) => i);
  return new StencilInterpolation({ points, size, members }, { dimension, degree, kernel: polyharmonic(power) });
}

const gap = (a: Float64Array, b: Float64Array): number =>
  Math.max(...a.map((value, i) => Math.abs(value - b[i]))) / Math.max(...b.map(Math.abs));

test.each([
  [1, 4, 5],
  [2, 2, 3],
  [2, 3, 5],
  [2, 6, 5],
  [3, 4, 7],
])(
  "in %iD at degree %i with r^%i, the null space gives the weights and fits of plain elimination",
  (dimension, degree, power) => {
    const stencils = stencilsOf(dimension, degree, power);
    const { points } = stencils.stencils;
    const values = new Float64Array(points.length / dimension).map((_, i) => Math.sin(5 * points[i * dimension] + i));
    const both = (): Float64Array[] => [
      ...stencils.weights([2, 0, 1], [[1], [2], dimension > 1 ? [1, 1] : [0], "roughness"]),
      stencils.fit([1, 2], [values, values.map(Math.cos)]),
    ];
    const plain = withPlainEngine(both);
    both().forEach((own, k) => expect(gap(own, plain[k])).toBeLessThan(1e-4));
  },
);

test("on a thin stencil the slack keeps the weights as small as plain elimination does", () => {
  const stencils = stencilsOf(2, 8, 5, 1, 0.03);
  const weights = (): Float64Array => stencils.weights([0], [[2]])[0];
  const [quick, plain] = [weights(), withPlainEngine(weights)];
  expect(Math.hypot(...quick)).toBeLessThan(2 * Math.hypot(...plain));
  const { points } = stencils.stencils;
  expect(quick.reduce((sum, weight, i) => sum + weight * points[2 * i] ** 2, 0)).toBeCloseTo(2, 6);
});

test("threads give the same weights to the last bit", async () => {
  const stencils = stencilsOf(2, 6, 5, 200);
  const weights = (): Float64Array => stencils.weights([...new Array(200).keys()], [[2]])[0];
  const alone = weights();
  const threads = await startThreads({ count: 3 });
  const shared = weights();
  await threads.stop();
  expect(gap(shared, alone)).toBe(0);
});

test.each(["monomial", "chebyshev"] as const)(
  "a differentiated sum of %s members is the sum of their derivatives",
  (family) => {
    for (const dimension of [2, 3]) {
      const basis = new PolynomialBasis(7, dimension, family);
      const coefficients = new Float64Array(basis.count).map((_, m) => Math.sin(m * m));
      const [point, derivative, row] = [[0.3, -0.8, 0.5], [2, 1, 1], new Float64Array(basis.count)];
      basis.evaluate(point, derivative, row);
      const plain = row.reduce((sum, value, m) => sum + value * coefficients[m], 0);
      expect(basis.sum(point, differentiateSum(basis, coefficients, derivative))).toBeCloseTo(plain, 9);
    }
  },
);
