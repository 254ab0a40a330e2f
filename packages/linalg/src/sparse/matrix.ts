import { invalid } from "@rbf/core";
import { denseMatrix, type DenseMatrix } from "../dense/matrix.js";
import { checkLength } from "../linear-solver.js";

/** Compressed rows: row i has the entries from `rowStart[i]` up to `rowStart[i + 1]`, each column once, in any order. */
export interface SparsePattern {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly columnIndex: Int32Array;
}

export interface SparseMatrix extends SparsePattern {
  readonly values: Float64Array;
}

/** Builds a matrix row by row. Entries that `fillRow` adds to one column are summed, and zeros stay in the pattern. */
export function sparseMatrix(
  rows: number,
  columns: number,
  fillRow: (row: number, add: (column: number, value: number) => void) => void,
  expectedEntries = 8 * rows,
): SparseMatrix {
  const rowStart = new Int32Array(rows + 1);
  const placeOf = new Int32Array(columns).fill(-1);
  let columnIndex = new Int32Array(expectedEntries + 1);
  let values = new Float64Array(expectedEntries + 1);
  let [count, first] = [0, 0];
  const add = (column: number, value: number): void => {
    if (!(column >= 0 && column < columns)) throw invalid(`The matrix has no column ${column}.`);
    if (placeOf[column] >= first) {
      values[placeOf[column]] += value;
      return;
    }
    if (count === values.length) {
      const [oldIndex, oldValues] = [columnIndex, values];
      (columnIndex = new Int32Array(2 * count)).set(oldIndex);
      (values = new Float64Array(2 * count)).set(oldValues);
    }
    placeOf[column] = count;
    columnIndex[count] = column;
    values[count++] = value;
  };
  for (let row = 0; row < rows; row++) {
    fillRow(row, add);
    first = rowStart[row + 1] = count;
  }
  return { rows, columns, rowStart, columnIndex: columnIndex.subarray(0, count), values: values.subarray(0, count) };
}

/** Writes b − A x to `out`, and returns that. Four entries go in one pass, which the processor runs side by side. */
export function subtractProduct(
  b: Float64Array,
  matrix: SparseMatrix,
  x: Float64Array,
  out: Float64Array,
): Float64Array {
  const { rows, rowStart, columnIndex, values } = matrix;
  for (let i = 0; i < rows; i++) {
    let at = rowStart[i];
    let sum = b[i];
    const end = rowStart[i + 1];
    for (; at + 4 <= end; at += 4) {
      const first = values[at] * x[columnIndex[at]] + values[at + 1] * x[columnIndex[at + 1]];
      sum -= first + (values[at + 2] * x[columnIndex[at + 2]] + values[at + 3] * x[columnIndex[at + 3]]);
    }
    for (; at < end; at++) sum -= values[at] * x[columnIndex[at]];
    out[i] = sum;
  }
  return out;
}

export function multiplySparse(matrix: SparseMatrix, x: Float64Array): Float64Array {
  checkLength(x, matrix.columns);
  const y = new Float64Array(matrix.rows);
  subtractProduct(y, matrix, x, y);
  for (let i = 0; i < y.length; i++) y[i] = 0 - y[i];
  return y;
}

/** The pattern of the transpose, with the place that each of its entries has in the original. */
export function transposePattern({
  rows,
  columns,
  rowStart,
  columnIndex,
}: SparsePattern): SparsePattern & { readonly source: Int32Array } {
  const start = new Int32Array(columns + 1);
  for (let at = 0; at < columnIndex.length; at++) start[columnIndex[at] + 1]++;
  for (let j = 0; j < columns; j++) start[j + 1] += start[j];
  const next = start.slice();
  const index = new Int32Array(columnIndex.length);
  const source = new Int32Array(columnIndex.length);
  for (let i = 0; i < rows; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      const to = next[columnIndex[at]]++;
      index[to] = i;
      source[to] = at;
    }
  }
  return { rows: columns, columns: rows, rowStart: start, columnIndex: index, source };
}

export function toDense({ rows, columns, rowStart, columnIndex, values }: SparseMatrix): DenseMatrix {
  const dense = denseMatrix(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) dense.data[i + columnIndex[at] * rows] = values[at];
  }
  return dense;
}

/** Factors that bring the largest entry of each row to 1. */
export function rowScalesOf({ rows, rowStart, values }: SparseMatrix): Float64Array {
  const scales = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let most = 0;
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) if (Math.abs(values[at]) > most) most = Math.abs(values[at]);
    scales[i] = 1 / (most || 1);
  }
  return scales;
}

/** The same, and then for each column. */
export function equilibrate(matrix: SparseMatrix): { rowScales: Float64Array; columnScales: Float64Array } {
  const { rows, columns, rowStart, columnIndex, values } = matrix;
  const rowScales = rowScalesOf(matrix);
  const largest = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      const size = Math.abs(values[at]) * rowScales[i];
      if (size > largest[columnIndex[at]]) largest[columnIndex[at]] = size;
    }
  }
  return { rowScales, columnScales: largest.map((most) => 1 / (most || 1)) };
}
