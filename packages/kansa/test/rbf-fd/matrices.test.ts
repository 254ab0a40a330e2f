import { disk, scatterNodes } from "@rbf/geometry";
import { maxNorm, multiplySparse } from "@rbf/linalg";
import { expect, test } from "vitest";
import { differentiationMatrices } from "../../src/index.js";

test("a first derivative converges at the order of the polynomial", () => {
  const [coarse, fine] = [0.1, 0.025].map((spacing) => {
    const { points, count } = scatterNodes(disk({ center: [0, 0], radius: 1 }), spacing);
    const values = new Float64Array(count).map((_, i) => Math.exp(points[2 * i] + 2 * points[2 * i + 1]));
    const [slope] = differentiationMatrices(points, 2, [[0, 1]]);
    return maxNorm(multiplySparse(slope, values).map((found, i) => found - 2 * values[i]));
  });
  expect(Math.log(coarse / fine) / Math.log(4)).toBeGreaterThan(3.4);
  expect(fine).toBeLessThan(1e-3);
});

test("too few points are refused", () => {
  expect(() => differentiationMatrices(Float64Array.of(0, 1, 2), 1, [[1]])).toThrow(/all 3 points, not 11/);
});
