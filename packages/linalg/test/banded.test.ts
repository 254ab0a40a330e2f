import { expect, test } from "vitest";
import { addScaled, bandedLu, maxNorm, multiplySparse, sparseMatrix } from "../src/index.js";

test("a band with a zero diagonal is solved by pivoting", () => {
  const matrix = sparseMatrix(30, 30, (i, add) => {
    for (const j of [i - 2, i - 1, i + 1]) if (j >= 0 && j < 30) add(j, 2 + Math.sin(3 * i + 7 * j));
  });
  const x = Float64Array.from({ length: 30 }, (_, i) => Math.cos(i));
  expect(maxNorm(addScaled(bandedLu(matrix).solve(multiplySparse(matrix, x)), -1, x))).toBeLessThan(1e-9);
});

test("a singular band is refused", () => {
  expect(() => bandedLu(sparseMatrix(2, 2, (_, add) => [0, 1].forEach((j) => add(j, 1))))).toThrow(/singular/);
});
