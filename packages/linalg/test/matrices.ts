import { addScaled, denseMatrix, maxNorm, sparseMatrix, type DenseMatrix, type SparseMatrix } from "@rbf/linalg";

/** A fixed sequence in [−0.5, 0.5). */
export function sequence(seed: number): () => number {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 - 0.5;
}

export const randomMatrix = (rows: number, columns: number, seed = 1): DenseMatrix =>
  denseMatrix(rows, columns, sequence(seed));
export const randomVector = (length: number, seed = 2): Float64Array => randomMatrix(length, 1, seed).data;
export const relativeDistance = (a: Float64Array, b: Float64Array): number =>
  maxNorm(addScaled(a.slice(), -1, b)) / maxNorm(b);

/** The five-point Laplacian on a square grid, with a drift that makes it unsymmetric. */
export function gridMatrix(side: number, drift = 0): { matrix: SparseMatrix; points: Float64Array } {
  const matrix = sparseMatrix(side * side, side * side, (row, add) => {
    const [i, j] = [row % side, Math.floor(row / side)];
    add(row, 4);
    if (i > 0) add(row - 1, -1 - drift);
    if (i < side - 1) add(row + 1, -1 + drift);
    if (j > 0) add(row - side, -1);
    if (j < side - 1) add(row + side, -1);
  });
  const points = Float64Array.from({ length: 2 * side * side }, (_, k) =>
    k % 2 ? Math.floor(k / 2 / side) : (k / 2) % side,
  );
  return { matrix, points };
}
