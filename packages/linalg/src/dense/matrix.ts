import { invalid } from "@rbf/core";
import { mostDoubles, tooLarge, withScratch } from "../engine/engine.js";
import { checkLength } from "../linear-solver.js";

/** Column-major: entry (i, j) is `data[i + j * rows]`. */
export interface DenseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/** Zeros, or the values of `entry`. It refuses a size that the factorisations could not hold. */
export function denseMatrix(rows: number, columns: number, entry?: (i: number, j: number) => number): DenseMatrix {
  if (rows * columns > mostDoubles) throw tooLarge(rows * columns);
  const data = new Float64Array(rows * columns);
  for (let j = 0; entry && j < columns; j++) for (let i = 0; i < rows; i++) data[i + j * rows] = entry(i, j);
  return { rows, columns, data };
}

export const identityMatrix = (size: number): DenseMatrix => denseMatrix(size, size, (i, j) => Number(i === j));

/** A view of one column: writing to it changes the matrix. */
export const columnOf = ({ rows, data }: DenseMatrix, column: number): Float64Array =>
  data.subarray(column * rows, (column + 1) * rows);

export function transpose({ rows, columns, data }: DenseMatrix): DenseMatrix {
  return denseMatrix(columns, rows, (i, j) => data[j + i * rows]);
}

/** A B, with either factor transposed on request. */
export function multiply(a: DenseMatrix, b: DenseMatrix, transposed: { a?: boolean; b?: boolean } = {}): DenseMatrix {
  const [m, k, aRow, aColumn] = transposed.a ? [a.columns, a.rows, a.rows, 1] : [a.rows, a.columns, 1, a.rows];
  const [inner, n, bRow, bColumn] = transposed.b ? [b.columns, b.rows, b.rows, 1] : [b.rows, b.columns, 1, b.rows];
  if (inner !== k) throw invalid(`A ${m} by ${k} matrix cannot multiply one of ${inner} by ${n}.`);
  return withScratch(m * k + k * n + m * n, (on, left) => {
    const right = left + m * k;
    const product = right + k * n;
    on.heap.set(a.data, left);
    on.heap.set(b.data, right);
    on.heap.fill(0, product, product + m * n);
    on.multiply(m, n, k, 1, left, aRow, aColumn, right, bRow, bColumn, product, m);
    return { rows: m, columns: n, data: on.heap.slice(product, product + m * n) };
  });
}

export function multiplyVector({ rows, columns, data }: DenseMatrix, x: Float64Array): Float64Array {
  checkLength(x, columns);
  const y = new Float64Array(rows);
  for (let j = 0; j < columns; j++) {
    const factor = x[j];
    for (let i = 0, at = j * rows; i < rows; i++) y[i] += factor * data[at + i];
  }
  return y;
}

/** The largest sum of magnitudes in a column. */
export function oneNorm({ rows, columns, data }: DenseMatrix): number {
  let most = 0;
  for (let j = 0; j < columns; j++) {
    // Two sums, which the processor runs side by side.
    let even = rows % 2 ? Math.abs(data[j * rows]) : 0;
    let odd = 0;
    for (let at = j * rows + (rows % 2), end = (j + 1) * rows; at < end; at += 2) {
      even += Math.abs(data[at]);
      odd += Math.abs(data[at + 1]);
    }
    most = Math.max(most, even + odd);
  }
  return most;
}

export function checkSquare({ rows, columns }: { rows: number; columns: number }): void {
  if (rows !== columns) throw invalid(`The matrix must be square, but is ${rows} by ${columns}.`);
}
