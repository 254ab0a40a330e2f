import { RbfError } from "@rbf/core";
import { allocate, engine, withScratch, type Engine } from "../engine/engine.js";
import { checkLength, estimateNorm, type LinearSolver } from "../linear-solver.js";
import { checkSquare, oneNorm, type DenseMatrix } from "./matrix.js";
import { half, leafSize, substitute, swapEntries, transposed, unitLower, unswapEntries, upper } from "./triangular.js";
import type { Triangle } from "./triangular.js";

export interface DenseFactors extends LinearSolver {
  /** Solves for every column of B at once. */
  solveMany(b: DenseMatrix): DenseMatrix;
}

/** A column-major panel on the heap that is being factored. */
export interface Panel {
  readonly offset: number;
  readonly rows: number;
  /** Pivots come from this many first rows. */
  readonly candidates: number;
  /** The offset of a list that gets, for each column, the row that was swapped with its own. */
  readonly pivots: number;
  /** A smaller pivot is replaced by this. With 0, a zero pivot is an error. */
  readonly floor: number;
}

export const pivotsOf = (on: Engine, { pivots, candidates }: Panel): Int32Array =>
  on.indices.slice(2 * pivots, 2 * pivots + candidates);

const badPivot = (pivot: number, column: number): RbfError =>
  new RbfError("singular", `The matrix is ${pivot === 0 ? "singular" : "not finite"} at column ${column + 1}.`);

/** Brings the columns `to` to `end` up to date with the factored columns `from` to `to`. */
export function updateRight(on: Engine, { offset, rows, pivots }: Panel, from: number, to: number, end: number): void {
  const at = (i: number, j: number): number => offset + i + j * rows;
  on.swapRows(at(0, to), rows, end - to, pivots, from, to);
  on.solveTriangular(to - from, unitLower(at(from, from), rows), end - to, at(from, to), rows);
  on.multiply(rows - to, end - to, to - from, -1, at(to, from), 1, rows, at(from, to), 1, rows, at(to, to), rows);
}

/** Recursive LU with partial pivoting of the columns `from` to `to`, which puts nearly all the work in products. */
export function factorPanel(on: Engine, panel: Panel, from: number, to: number): void {
  const { offset, rows, candidates, pivots, floor } = panel;
  if (to - from <= leafSize) {
    const failed = on.factorLeaf(offset, rows, candidates, pivots, floor, from, to);
    if (failed >= 0) throw badPivot(on.heap[offset + failed * (rows + 1)], failed);
    return;
  }
  const middle = from + half(to - from);
  factorPanel(on, panel, from, middle);
  updateRight(on, panel, from, middle, to);
  factorPanel(on, panel, middle, to);
  on.swapRows(offset + from * rows, rows, middle - from, pivots, middle, to);
}

function factorsOf({ rows: n, data }: DenseMatrix): { factors: Float64Array; pivots: Int32Array } {
  const { lapack } = engine();
  if (lapack) {
    const [factors, pivots] = [data.slice(), new Int32Array(n)];
    const failed = lapack.lu(n, factors, pivots);
    if (failed >= 0) throw badPivot(factors[failed * (n + 1)], failed);
    return { factors, pivots };
  }
  return withScratch(n * n, (on, offset) => {
    const panel = { offset, rows: n, candidates: n, pivots: allocate(on, n), floor: 0 };
    on.heap.set(data, offset);
    factorPanel(on, panel, 0, n);
    return { factors: on.heap.slice(offset, offset + n * n), pivots: pivotsOf(on, panel) };
  });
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
    for (let j = 0; pivots && j < columns; j++) swapEntries(on.heap, sides + j * rows, pivots);
    for (const t of triangles) on.solveTriangular(rows, { ...t, offset }, columns, sides, rows);
    return { rows, columns, data: on.heap.slice(sides, sides + b.data.length) };
  });
}

/** LU factors with partial pivoting. */
export function lu(matrix: DenseMatrix): DenseFactors {
  checkSquare(matrix);
  const n = matrix.rows;
  const size = oneNorm(matrix);
  const { factors, pivots } = factorsOf(matrix);
  const triangles = [unitLower(0, n), upper(0, n)];
  const solve = (b: Float64Array): Float64Array => {
    checkLength(b, n);
    const x = b.slice();
    swapEntries(x, 0, pivots);
    for (const t of triangles) substitute(n, factors, t, x);
    return x;
  };
  const solveTransposed = (b: Float64Array): Float64Array => {
    const x = b.slice();
    for (const t of triangles.toReversed()) substitute(n, factors, transposed(t), x);
    unswapEntries(x, 0, pivots);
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
