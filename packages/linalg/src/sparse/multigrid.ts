// Algebraic multigrid. Gauss-Seidel diverges on the rows of ghost nodes, so the smoother is ILU(0).
import { indexRange } from "../vector.js";
import { coarsen, diagonalOf } from "./coarsening.js";
import { sparseLu } from "./direct.js";
import { incompleteLu, type Correction } from "./incomplete-lu.js";
import { rowScalesOf, sparseMatrix, subtractProduct, transposePattern, type SparseMatrix } from "./matrix.js";

const mostCoarsest = 600;

/** Pᵀ D A P, a row at a time, so that A P is never stored. */
function galerkin(matrix: SparseMatrix, weights: Float64Array, interpolation: SparseMatrix): SparseMatrix {
  const restriction = transposePattern(interpolation);
  const size = interpolation.columns;
  const row = new Float64Array(matrix.columns);
  const touched = new Int32Array(matrix.columns + 1);
  const seenBy = new Int32Array(matrix.columns).fill(-1);
  const fillRow = (coarse: number, add: (column: number, value: number) => void): void => {
    const { rowStart, columnIndex, values } = matrix;
    let count = 0;
    for (let r = restriction.rowStart[coarse]; r < restriction.rowStart[coarse + 1]; r++) {
      const i = restriction.columnIndex[r];
      const factor = interpolation.values[restriction.source[r]] * weights[i];
      for (let at = rowStart[i], end = rowStart[i + 1]; at < end; at++) {
        const j = columnIndex[at];
        touched[count] = j;
        count += +(seenBy[j] !== coarse);
        seenBy[j] = coarse;
        row[j] += factor * values[at];
      }
    }
    for (let k = 0; k < count; k++) {
      const j = touched[k];
      for (let at = interpolation.rowStart[j]; at < interpolation.rowStart[j + 1]; at++)
        add(interpolation.columnIndex[at], row[j] * interpolation.values[at]);
      row[j] = 0;
    }
  };
  return sparseMatrix(size, size, fillRow, Math.ceil((1.2 * size * matrix.values.length) / matrix.rows));
}

/** One V-cycle from zero. Unknowns of different `kinds` are coarsened apart. */
export function multigrid(
  matrix: SparseMatrix,
  kinds: Uint8Array,
  order: Int32Array,
  tick?: (fraction: number) => void,
  isFinest = true,
): Correction {
  const { rows } = matrix;
  if (rows <= mostCoarsest) {
    const factors = sparseLu(matrix);
    return (b, x) => x.set(factors.solve(b, 1e-6));
  }
  const rowScales = rowScalesOf(matrix);
  const smooth = incompleteLu(matrix, rowScales, order, tick);
  const diagonal = diagonalOf(matrix);
  const { interpolation, coarse } = coarsen(matrix, diagonal, kinds, order);
  if (coarse.length === 0 || coarse.length > 0.8 * rows) return smooth;
  // The given rows come in any units. The coarse ones are sums of scaled rows, and keep their weight.
  const weights = diagonal.map((entry) => (isFinest ? 1 / entry : 1));
  const coarseKinds = new Uint8Array(coarse.length).map((_, k) => kinds[coarse[k]]);
  const next = multigrid(galerkin(matrix, weights, interpolation), coarseKinds, indexRange(coarse.length), tick, false);
  const [r, coarseB, coarseX] = [rows, coarse.length, coarse.length].map((length) => new Float64Array(length));
  const { rowStart, columnIndex, values } = interpolation;
  return (b, x) => {
    smooth(b, x);
    subtractProduct(b, matrix, x, r);
    coarseB.fill(0);
    for (let i = 0; i < rows; i++)
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) coarseB[columnIndex[at]] += values[at] * weights[i] * r[i];
    next(coarseB, coarseX.fill(0));
    for (let i = 0; i < rows; i++)
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) x[i] += values[at] * coarseX[columnIndex[at]];
    smooth(subtractProduct(b, matrix, x, r), x);
  };
}
