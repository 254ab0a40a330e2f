import {
  analyse,
  dominantEigenpairs,
  iterativeSolver,
  lu,
  multiplySparse,
  sparseLu,
  sparseMatrix,
  toDense,
} from "@rbf/linalg";
import { expect, test } from "vitest";
import { gridMatrix, randomVector, relativeDistance, sequence } from "./matrices.js";

test.each([1, 5, 40])("each solver recovers a known vector on a grid of side %i", (side) => {
  const { matrix, points } = gridMatrix(side, 0.4);
  const x = randomVector(matrix.rows);
  const places = { points, dimension: 2 };
  for (const solver of [sparseLu(matrix, { places }), sparseLu(matrix), iterativeSolver(matrix, { places })]) {
    expect(relativeDistance(solver.solve(multiplySparse(matrix, x)), x)).toBeLessThan(1e-9);
  }
});

test("an unsymmetric pattern with zeros on the diagonal and separate pieces is solved", () => {
  const next = sequence(4);
  const matrix = sparseMatrix(400, 400, (row, add) => {
    add(row ^ 1, 3);
    for (let k = 0; k < 3; k++) add(200 * Math.floor(row / 200) + Math.floor(200 * (next() + 0.5)), next());
  });
  const x = randomVector(400);
  expect(relativeDistance(sparseLu(matrix).solve(multiplySparse(matrix, x)), x)).toBeLessThan(1e-9);
});

test("the condition estimate is that of the dense matrix", () => {
  const { matrix } = gridMatrix(14, 0.5);
  expect(sparseLu(matrix).condition() / lu(toDense(matrix)).condition()).toBeCloseTo(1, 6);
});

test("nested dissection keeps the fill near n log n", () => {
  const [small, large] = [50, 200].map((side) => {
    const { matrix, points } = gridMatrix(side);
    return analyse(matrix, { points, dimension: 2 }).entries;
  });
  // A banded order would give 64.
  expect(large / small).toBeLessThan(26);
});

test("a singular matrix is refused", () => {
  const matrix = sparseMatrix(3, 3, (_, add) => [0, 1, 2].forEach((column) => add(column, 1)));
  expect(() => sparseLu(matrix).solve(Float64Array.of(1, 2, 3))).toThrow(/singular/);
});

test("shift-and-invert Arnoldi finds the grid's eigenvalues with their multiplicities", () => {
  const side = 20;
  const factors = sparseLu(gridMatrix(side).matrix);
  let seed = 0;
  const pairs = dominantEigenpairs((x) => factors.solve(x), {
    count: 10,
    start: () => randomVector(side * side, ++seed),
  });
  const line = Array.from({ length: side }, (_, k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (side + 1)));
  const expected = line.flatMap((a) => line.map((b) => a + b)).sort((a, b) => a - b);
  pairs.forEach(({ real }, k) => expect(1 / real).toBeCloseTo(expected[k], 9));
});

test("Arnoldi widens its block for an eigenvalue that occurs five times", () => {
  let seed = 0;
  const pairs = dominantEigenpairs((x) => x.map((v, i) => v / Math.max(1, i - 3)), {
    count: 7,
    start: () => randomVector(300, ++seed),
  });
  [1, 1, 1, 1, 1, 1 / 2, 1 / 3].forEach((value, k) => expect(pairs[k].real).toBeCloseTo(value, 8));
});
