import { lu, multiplyVector, radialMatrix } from "@rbf/linalg";
import { expect, test } from "vitest";
import { gaussian, kernelTerms, stableGaussians } from "../src/index.js";

const scatter = (count: number, seed: number): Float64Array =>
  Float64Array.from({ length: count }, (_, i) => Math.sin(seed + 1.7 * i * i));

type Fitted = (point: number[], derivative?: number[]) => number;

function fitted(centres: Float64Array, dimension: number, epsilon: number, values: Float64Array): Fitted {
  const basis = stableGaussians(centres, dimension, epsilon);
  const weights = lu(basis.evaluate(centres)).solve(values);
  return (point: number[], derivative?: number[]): number =>
    multiplyVector(basis.evaluate(Float64Array.from(point), derivative), weights)[0];
}

test.each([
  [1, 6],
  [2, 23],
  [3, 30],
])("in %d dimensions it gives the plain interpolant where that is safe", (dimension, n) => {
  const [centres, values, point] = [scatter(n * dimension, 1), scatter(n, 2), [0.2, -0.3, 0.1].slice(0, dimension)];
  const terms = kernelTerms(gaussian(), 1.2, centres, dimension);
  const weights = lu(radialMatrix(terms, centres)).solve(values);
  const plain = radialMatrix(terms, Float64Array.from(point)).data.reduce((sum, v, j) => sum + v * weights[j], 0);
  expect(fitted(centres, dimension, 1.2, values)(point) / plain).toBeCloseTo(1, 8);
});

test.each([1e-2, 1e-8])("a Gaussian with epsilon %d has accurate derivatives, on a grid too", (epsilon) => {
  const grid = Float64Array.from({ length: 162 }, (_, i) => (i % 2 ? Math.floor(i / 18) : (i >> 1) % 9) / 8 - 0.5);
  for (const centres of [grid, scatter(162, 3).map((x) => x / 2)]) {
    const values = Float64Array.from({ length: 81 }, (_, i) => Math.sin(centres[2 * i] + 2 * centres[2 * i + 1]));
    const at = fitted(centres, 2, epsilon, values);
    expect(at([0.1, 0.2])).toBeCloseTo(Math.sin(0.5), 6);
    expect(at([0.1, 0.2], [1, 0])).toBeCloseTo(Math.cos(0.5), 5);
    expect(at([0.1, 0.2], [1, 1])).toBeCloseTo(-2 * Math.sin(0.5), 4);
  }
});

test("the flat limit on a line is the interpolating polynomial", () => {
  const centres = scatter(8, 4);
  expect(
    fitted(
      centres,
      1,
      1e-9,
      centres.map((x) => x ** 7 - x),
    )([0.3]),
  ).toBeCloseTo(0.3 ** 7 - 0.3, 10);
});

test("it refuses a Gaussian that is far from flat", () => {
  expect(() => stableGaussians(scatter(400, 5), 2, 30)).toThrow(/too long a series/);
});
