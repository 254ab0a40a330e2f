import { RbfError } from "@rbf/core";
import { withScratch, type Engine } from "../engine/engine.js";
import { checkLength, estimateNorm, type LinearSolver } from "../linear-solver.js";
import { checkSquare, oneNorm, type DenseMatrix } from "./matrix.js";
import {
  half,
  leafSize,
  solveTriangular,
  substitute,
  transposed,
  unitLower,
  upper,
  type Triangle,
} from "./triangular.js";

export interface DenseFactors extends LinearSolver {
  /** Solves for every column of B at once. */
  solveMany(b: DenseMatrix): DenseMatrix;
}

/** A column-major panel on the heap that is being factored. */
export interface Panel {
  readonly offset: number;
  readonly rows: number;
  /** For each column, the row that was swapped with its own. Pivots come from the first `pivots.length` rows. */
  readonly pivots: Int32Array;
  /** A smaller pivot is replaced by this. With 0, a zero pivot is an error. */
  readonly floor: number;
}

/** Applies the swaps `from` to `to` to one column. */
export function swapRows(x: Float64Array, at: number, pivots: Int32Array, from = 0, to = pivots.length): void {
  for (let i = from; i < to; i++) {
    const kept = x[at + i];
    x[at + i] = x[at + pivots[i]];
    x[at + pivots[i]] = kept;
  }
}

export function unswapRows(x: Float64Array, at: number, pivots: Int32Array): void {
  for (let i = pivots.length - 1; i >= 0; i--) swapRows(x, at, pivots, i, i + 1);
}

function factorLeaf(on: Engine, { offset, rows, pivots, floor }: Panel, from: number, to: number): void {
  const { heap } = on;
  for (let j = from; j < to; j++) {
    const column = offset + j * rows;
    let best = j;
    let largest = Math.abs(heap[column + j]);
    for (let i = j + 1; i < pivots.length; i++) {
      const size = Math.abs(heap[column + i]);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    if (!(largest > 0 || floor > 0) || !Number.isFinite(largest)) {
      throw new RbfError("singular", `The matrix is ${largest === 0 ? "singular" : "not finite"} at column ${j + 1}.`);
    }
    pivots[j] = best;
    for (let k = from; k < to; k++) swapRows(heap, offset + k * rows, pivots, j, j + 1);
    if (largest < floor) heap[column + j] = floor;
    const reciprocal = 1 / heap[column + j];
    for (let i = j + 1; i < rows; i++) heap[column + i] *= reciprocal;
    for (let k = j + 1; k < to; k++)
      on.axpy(rows - j - 1, -heap[offset + j + k * rows], column + j + 1, offset + j + 1 + k * rows);
  }
}

/** Brings the columns `to` to `end` up to date with the factored columns `from` to `to`. */
export function updateRight(on: Engine, { offset, rows, pivots }: Panel, from: number, to: number, end: number): void {
  const at = (i: number, j: number): number => offset + i + j * rows;
  for (let j = to; j < end; j++) swapRows(on.heap, at(0, j), pivots, from, to);
  solveTriangular(on, to - from, unitLower(at(from, from), rows), end - to, at(from, to), rows);
  on.multiply(rows - to, end - to, to - from, -1, at(to, from), 1, rows, at(from, to), 1, rows, at(to, to), rows);
}

/** Recursive LU with partial pivoting of the columns `from` to `to`, which puts nearly all the work in products. */
export function factorPanel(on: Engine, panel: Panel, from: number, to: number): void {
  if (to - from <= leafSize) return factorLeaf(on, panel, from, to);
  const middle = from + half(to - from);
  factorPanel(on, panel, from, middle);
  updateRight(on, panel, from, middle, to);
  factorPanel(on, panel, middle, to);
  for (let j = from; j < middle; j++) swapRows(on.heap, panel.offset + j * panel.rows, panel.pivots, middle, to);
}

/** Solves with the triangles of `factors`, one after the other, for all columns of B. */
export function solveTriangles(
  factors: Float64Array,
  triangles: readonly Triangle[],
  b: DenseMatrix,
  pivots?: Int32Array,
): DenseMatrix {
  const { rows, columns } = b;
  return withScratch(factors.length + b.data.length, (on, offset) => {
    const sides = offset + factors.length;
    on.heap.set(factors, offset);
    on.heap.set(b.data, sides);
    for (let j = 0; pivots && j < columns; j++) swapRows(on.heap, sides + j * rows, pivots);
    for (const t of triangles) solveTriangular(on, rows, { ...t, offset }, columns, sides, rows);
    return { rows, columns, data: on.heap.slice(sides, sides + b.data.length) };
  });
}

/** LU factors with partial pivoting. */
export function lu(matrix: DenseMatrix): DenseFactors {
  checkSquare(matrix);
  const n = matrix.rows;
  const pivots = new Int32Array(n);
  const size = oneNorm(matrix);
  const factors = withScratch(n * n, (on, offset) => {
    on.heap.set(matrix.data, offset);
    factorPanel(on, { offset, rows: n, pivots, floor: 0 }, 0, n);
    return on.heap.slice(offset, offset + n * n);
  });
  const triangles = [unitLower(0, n), upper(0, n)];
  const solve = (b: Float64Array): Float64Array => {
    checkLength(b, n);
    const x = b.slice();
    swapRows(x, 0, pivots);
    for (const t of triangles) substitute(n, factors, t, x);
    return x;
  };
  const solveTransposed = (b: Float64Array): Float64Array => {
    const x = b.slice();
    for (const t of triangles.toReversed()) substitute(n, factors, transposed(t), x);
    unswapRows(x, 0, pivots);
    return x;
  };
  return {
    solve,
    solveMany(b) {
      checkSquare({ rows: n, columns: b.rows });
      return solveTriangles(factors, triangles, b, pivots);
    },
    condition: () => size * estimateNorm(n, solve, solveTransposed),
  };
}
