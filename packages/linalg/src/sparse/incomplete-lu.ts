import { RbfError } from "@rbf/core";
import type { SparseMatrix } from "./matrix.js";

/** Adds an approximation of A⁻¹ b to x. */
export type Correction = (b: Float64Array, x: Float64Array) => void;

/** Single precision is ample for a preconditioner, and its speed is that of reading its entries. */
interface Factors {
  readonly rowStart: Int32Array;
  /** In each row, the end of L, whose columns ascend. U follows, without the diagonal. */
  readonly lowerEnd: Int32Array;
  readonly columnIndex: Int32Array;
  readonly values: Float32Array;
  /** The diagonal's reciprocals. */
  readonly pivots: Float64Array;
}

function factorRows(
  matrix: SparseMatrix,
  rowScales: Float64Array,
  order: Int32Array,
  placeOf: Int32Array,
  { rowStart, lowerEnd, columnIndex, values, pivots }: Factors,
  row: Float64Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    const own = order[i];
    const first = rowStart[i];
    let lower = first;
    let upper = (rowStart[i + 1] = first + matrix.rowStart[own + 1] - matrix.rowStart[own] - 1);
    let hasDiagonal = false;
    for (let at = matrix.rowStart[own]; at < matrix.rowStart[own + 1]; at++) {
      const j = placeOf[matrix.columnIndex[at]];
      row[j] = rowScales[own] * matrix.values[at];
      if (j === i) hasDiagonal = true;
      else if (j > i) columnIndex[--upper] = j;
      else {
        let place = lower++;
        for (; place > first && columnIndex[place - 1] > j; place--) columnIndex[place] = columnIndex[place - 1];
        columnIndex[place] = j;
      }
    }
    lowerEnd[i] = lower;
    // Fill lands in entries of `row` that are never read, which is quicker than testing for it.
    for (let at = first; hasDiagonal && at < lower; at++) {
      const k = columnIndex[at];
      const factor = (values[at] = row[k] * pivots[k]);
      for (let u = lowerEnd[k], end = rowStart[k + 1]; u < end; u++) row[columnIndex[u]] -= factor * values[u];
    }
    pivots[i] = 1 / row[i];
    if (!hasDiagonal || !Number.isFinite(pivots[i]))
      throw new RbfError("singular", "The incomplete factors met a zero pivot.");
    for (let at = lower; at < rowStart[i + 1]; at++) values[at] = row[columnIndex[at]];
  }
}

/** Substitution in place, down through L or up through U. Four entries go in one pass. */
function substitute(
  { rowStart, lowerEnd, columnIndex, values, pivots }: Factors,
  y: Float64Array,
  isUpper: boolean,
): void {
  for (let k = 0; k < y.length; k++) {
    const i = isUpper ? y.length - 1 - k : k;
    let at = isUpper ? lowerEnd[i] : rowStart[i];
    let sum = y[i];
    const end = isUpper ? rowStart[i + 1] : lowerEnd[i];
    for (; at + 4 <= end; at += 4) {
      const first = values[at] * y[columnIndex[at]] + values[at + 1] * y[columnIndex[at + 1]];
      sum -= first + (values[at + 2] * y[columnIndex[at + 2]] + values[at + 3] * y[columnIndex[at + 3]]);
    }
    for (; at < end; at++) sum -= values[at] * y[columnIndex[at]];
    y[i] = isUpper ? sum * pivots[i] : sum;
  }
}

/** ILU(0): LU factors with no fill. The unknowns are eliminated in `order`, and `rowScales` bring the entries to about 1. */
export function incompleteLu(
  matrix: SparseMatrix,
  rowScales: Float64Array,
  order: Int32Array,
  tick?: (fraction: number) => void,
): Correction {
  const { rows } = matrix;
  const placeOf = new Int32Array(rows);
  for (let place = 0; place < rows; place++) placeOf[order[place]] = place;
  const factors: Factors = {
    rowStart: new Int32Array(rows + 1),
    lowerEnd: new Int32Array(rows),
    columnIndex: new Int32Array(matrix.rowStart[rows]),
    values: new Float32Array(matrix.rowStart[rows]),
    pivots: new Float64Array(rows),
  };
  const y = new Float64Array(rows);
  for (let from = 0; from < rows; from += 1024) {
    tick?.(from / rows);
    factorRows(matrix, rowScales, order, placeOf, factors, y, from, Math.min(rows, from + 1024));
  }
  return (b, x) => {
    for (let i = 0; i < rows; i++) y[placeOf[i]] = rowScales[i] * b[i];
    substitute(factors, y, false);
    substitute(factors, y, true);
    for (let i = 0; i < rows; i++) x[i] += y[placeOf[i]];
  };
}
