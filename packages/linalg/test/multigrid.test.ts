import { iterativeSolver, multiplySparse, sparseMatrix, sparseSolvers, type SparseMatrix } from "@rbf/linalg";
import { expect, test } from "vitest";
import { gridMatrix, randomVector, relativeDistance } from "./matrices.js";

const shifted = (matrix: SparseMatrix, shift: number): SparseMatrix =>
  sparseMatrix(matrix.rows, matrix.rows, (row, add) => {
    for (let at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++)
      add(matrix.columnIndex[at], matrix.values[at]);
    add(row, shift);
  });

function cyclesOn(side: number): number {
  const { matrix, points } = gridMatrix(side, 1 / side);
  let cycles = 0;
  const tick = (fraction: number): void => void (cycles += Number(fraction === 1));
  const solver = iterativeSolver(matrix, { places: { points, dimension: 2 }, preconditioner: "multigrid", tick });
  const x = randomVector(matrix.rows);
  expect(relativeDistance(solver.solve(multiplySparse(matrix, x)), x)).toBeLessThan(1e-9);
  return cycles;
}

test("multigrid takes about as few cycles on 25 times the unknowns", () => {
  const [small, large] = [50, 250].map(cyclesOn);
  expect(small).toBeGreaterThan(2);
  expect(large).toBeLessThan(Math.min(16, small + 4));
});

test("multigrid that converges too slowly gives up after 80 cycles", () => {
  const { matrix, points } = gridMatrix(60);
  const waves = shifted(matrix, -0.23);
  const solver = iterativeSolver(waves, { places: { points, dimension: 2 }, preconditioner: "multigrid" });
  expect(() => solver.solve(randomVector(matrix.rows))).toThrow(/after 80 iterations/);
});

test("a large matrix is iterated on, and one that defeats multigrid is factored", () => {
  const { matrix, points } = gridMatrix(170);
  const places = { points, dimension: 2 };
  const x = randomVector(matrix.rows);
  const easy = sparseSolvers({ places })(matrix);
  expect(relativeDistance(easy.solve(multiplySparse(matrix, x)), x)).toBeLessThan(1e-7);
  // Only factors give a condition number.
  expect(easy.condition()).toBeNaN();

  const waves = shifted(matrix, -0.7);
  const b = multiplySparse(waves, x);
  expect(() => iterativeSolver(waves, { places, preconditioner: "multigrid" }).solve(b)).toThrow(/GMRES left|singular/);
  const hard = sparseSolvers({ places })(waves);
  expect(relativeDistance(hard.solve(b), x)).toBeLessThan(1e-8);
  expect(hard.condition()).toBeGreaterThan(1);
});
