import { expect, test } from "vitest";
import { gaussian, StencilInterpolation } from "../src/index.js";

const size = 45;
const points = new Float64Array(2 * size).map(
  (_, at) => 2 + 0.02 * Math.sqrt(at >> 1) * Math.sin(2.4 * (at >> 1) + (at & 1) * 1.57),
);
const values = new Float64Array(size).map((_, i) => 300 + Math.sin(points[2 * i] + 2 * points[2 * i + 1]));
const stencils = { points, size, members: Int32Array.from(values.keys()) };

test.each([
  [1, -1],
  [1e-3, -1],
  [1e-3, 4],
  [1e-8, 2],
])("Gaussians with ε = %d and degree %d keep their digits", (epsilon, degree) => {
  const interpolation = new StencilInterpolation(stencils, { dimension: 2, degree, kernel: gaussian(), epsilon });
  const [weights] = interpolation.weights([0], [[0, 2]]);
  expect(weights.reduce((sum, weight, j) => sum + weight * (values[j] - 300), 0)).toBeCloseTo(-4 * Math.sin(6), 6);
  const out = new Float64Array(1);
  interpolation.evaluator([[1, 0]], [0])(0, interpolation.fit([0], [values]), Float64Array.of(2.01, 2.02), 0, out);
  expect(out[0]).toBeCloseTo(Math.cos(6.05), 6);
});
