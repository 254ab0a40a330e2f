import { expect, test } from "vitest";
import { StencilInterpolation } from "../src/index.js";

/** A sunflower of 30 points round (3, 5). */
function sunflower(radius: number): {
  interpolation: StencilInterpolation;
  sample: (f: (x: number, y: number) => number) => Float64Array;
} {
  const places = Array.from({ length: 30 }, (_, i) => [
    3 + radius * Math.sqrt(i / 30) * Math.cos(2.4 * i),
    5 + radius * Math.sqrt(i / 30) * Math.sin(2.4 * i),
  ]);
  const stencils = { points: Float64Array.from(places.flat()), size: 30, members: Int32Array.from(places.keys()) };
  return {
    interpolation: new StencilInterpolation(stencils, { dimension: 2, degree: 4 }),
    sample: (f) => Float64Array.from(places, ([x, y]) => f(x, y)),
  };
}
const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, v, i) => sum + v * b[i], 0);

test("weights are exact on polynomials of their degree, and roughness vanishes there", () => {
  const { interpolation, sample } = sunflower(1);
  const values = sample((x, y) => x ** 3 * y - y * y);
  const [slope, mixed, roughness] = interpolation.weights([0], [[0, 1], [1, 1], "roughness"]);
  expect(dot(slope, values)).toBeCloseTo(17, 5);
  expect(dot(mixed, values)).toBeCloseTo(27, 5);
  expect(dot(roughness, values)).toBeCloseTo(0, 6);
  expect(roughness[0]).toBeCloseTo(1, 14);
});

test("a second derivative converges at order degree − 1, and a fit agrees with the weights", () => {
  const at = (radius: number): Float64Array => Float64Array.of(3 + radius / 7, 5);
  const errors = [0.2, 0.05].map((radius) => {
    const { interpolation, sample } = sunflower(radius);
    const values = sample((x, y) => Math.exp(x - y));
    const byWeights = dot(interpolation.weights([0], [[2, 0]], at(radius))[0], values);
    const byFit = new Float64Array(1);
    interpolation.evaluator([[2, 0]], [0])(0, interpolation.fit([0], [values]), at(radius), 0, byFit);
    expect(byFit[0]).toBeCloseTo(byWeights, 9);
    return Math.abs(byWeights - Math.exp(radius / 7 - 2));
  });
  expect(Math.log(errors[0] / errors[1]) / Math.log(4)).toBeGreaterThan(2.7);
});
