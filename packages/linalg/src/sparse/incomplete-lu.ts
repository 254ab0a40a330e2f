import { RbfError } from "@rbf/core";
import type { Operator } from "./gmres.js";
import { sparseMatrix, transposePattern, type SparseMatrix } from "./matrix.js";

/** The matrix with its unknowns in `order` and the columns of each row ascending: transposing twice sorts them. */
function reordered(matrix: SparseMatrix, order: Int32Array): SparseMatrix {
  const placeOf = new Int32Array(order.length);
  order.forEach((unknown, place) => (placeOf[unknown] = place));
  const columns = transposePattern(matrix);
  const transposed = sparseMatrix(
    matrix.rows,
    matrix.rows,
    (place, add) => {
      for (let at = columns.rowStart[order[place]]; at < columns.rowStart[order[place] + 1]; at++) {
        add(placeOf[columns.columnIndex[at]], matrix.values[columns.source[at]]);
      }
    },
    matrix.values.length,
  );
  const { source, ...pattern } = transposePattern(transposed);
  return { ...pattern, values: transposed.values.map((_, at) => transposed.values[source[at]]) };
}

/** ILU(0): LU factors with no fill, as a preconditioner. The unknowns are eliminated in `order`. */
export function incompleteLu(matrix: SparseMatrix, order: Int32Array, tick?: (fraction: number) => void): Operator {
  const { rows, rowStart, columnIndex, values } = reordered(matrix, order);
  const diagonal = new Int32Array(rows);
  const placeOf = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (i % 1024 === 0) tick?.(i / rows);
    const [first, end] = [rowStart[i], rowStart[i + 1]];
    for (let at = first; at < end; at++) placeOf[columnIndex[at]] = at;
    diagonal[i] = placeOf[i];
    for (let at = first; at < diagonal[i]; at++) {
      const k = columnIndex[at];
      const factor = (values[at] /= values[diagonal[k]]);
      if (factor === 0) continue;
      for (let from = diagonal[k] + 1, last = rowStart[k + 1]; from < last; from++) {
        const to = placeOf[columnIndex[from]];
        if (to >= first) values[to] -= factor * values[from];
      }
    }
    if (diagonal[i] < first || values[diagonal[i]] === 0)
      throw new RbfError("singular", "The incomplete factors met a zero pivot.");
  }
  return (b) => {
    const y = new Float64Array(rows);
    const x = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      let sum = b[order[i]];
      for (let at = rowStart[i], end = diagonal[i]; at < end; at++) sum -= values[at] * y[columnIndex[at]];
      y[i] = sum;
    }
    for (let i = rows - 1; i >= 0; i--) {
      let sum = y[i];
      for (let at = diagonal[i] + 1, end = rowStart[i + 1]; at < end; at++) sum -= values[at] * y[columnIndex[at]];
      x[order[i]] = y[i] = sum / values[diagonal[i]];
    }
    return x;
  };
}
