import { radialMatrix, radialSums } from "@rbf/linalg";
import { withPlainEngine } from "@rbf/linalg/internal";
import { expect, test } from "vitest";
import { gaussian, kernelNames, kernelTerms, namedKernel, polyharmonic, type Kernel } from "../src/index.js";

const scatter = (count: number, seed: number): Float64Array =>
  Float64Array.from({ length: count }, (_, i) => Math.sin(seed + 1.7 * i * i));

test.each(kernelNames)("sums of %s agree with a plain loop, on both engines", (name) => {
  const kernel = namedKernel(name) as Kernel;
  const value = new Float64Array(5);
  for (const [dimension, n] of [
    [1, 1],
    [2, 257],
    [3, 30],
    [5, 513],
  ]) {
    const centres = scatter(n * dimension, 1);
    const points = Float64Array.of(...centres.subarray(0, dimension), ...scatter(4 * dimension, 2));
    const weights = scatter(2 * n, 3);
    const terms = kernelTerms(kernel, 0.7, centres, dimension);
    const both = (): Float64Array[] => [radialSums(terms, weights, points), radialMatrix(terms, points).data];
    for (const [sums, matrix] of [both(), withPlainEngine(both)]) {
      for (let i = 0; i < 5; i++) {
        let [sum, size, worst] = [0, 0, 0];
        for (let j = 0; j < n; j++) {
          let squared = 0;
          for (let a = 0; a < dimension; a++) squared += (points[i * dimension + a] - centres[j * dimension + a]) ** 2;
          kernel.radial(squared, 0.7, 0, value);
          worst = Math.max(worst, Math.abs(matrix[j + i * n] - value[0]) / (1 + Math.abs(value[0])));
          sum += weights[n + j] * value[0];
          size += 1 + Math.abs(value[0]);
        }
        expect(worst).toBeLessThan(4e-15);
        expect(Math.abs(sums[2 * i + 1] - sum)).toBeLessThan(2e-15 * size);
      }
    }
  }
});

test("the SIMD logarithm and exponential are right to rounding over their whole range", () => {
  const worstError = (kernel: Kernel, points: Float64Array, exact: (squared: number) => number): number =>
    radialMatrix(kernelTerms(kernel, 1, Float64Array.of(0), 1), points).data.reduce(
      (worst, value, i) => Math.max(worst, Math.abs(value / exact(points[i] * points[i]) - 1)),
      0,
    );
  const wide = scatter(20_000, 4).map((t) => 10 ** (140 * t ** 5));
  expect(
    worstError(
      polyharmonic(2),
      wide.filter((r) => r !== 1),
      (s) => (s * Math.log(s)) / 2,
    ),
  ).toBeLessThan(1e-15);
  expect(
    worstError(
      gaussian(),
      scatter(20_000, 5).map((t) => 26 * t),
      (s) => Math.exp(-s),
    ),
  ).toBeLessThan(1e-15);
  expect(radialMatrix(kernelTerms(gaussian(), 1, Float64Array.of(0), 1), Float64Array.of(1e9)).data[0]).toBe(0);
});
