import { expect, test } from "vitest";
import { columnOf, concatenate, identityMatrix, indexRange } from "../src/index.js";

test("parts of any kind and length are joined in order", () => {
  expect(concatenate([Float64Array.of(1, 2), [], [3], indexRange(2)])).toEqual(Float64Array.of(1, 2, 3, 0, 1));
  expect(concatenate([])).toHaveLength(0);
});

test("a column is a view of its matrix", () => {
  const matrix = identityMatrix(2);
  columnOf(matrix, 1)[0] = 5;
  expect(matrix.data).toEqual(Float64Array.of(1, 0, 5, 1));
});
