import { RbfError } from "@rbf/core";
import { withScratch } from "../engine/engine.js";
import { checkLength, estimateNorm, type LinearSolver } from "../linear-solver.js";
import { norm, scaled } from "../vector.js";
import { applyReflectors, factorPivotedQr, factorQr } from "./householder.js";
import { denseMatrix, oneNorm, type DenseMatrix } from "./matrix.js";
import { substitute, transposed, upper } from "./triangular.js";

export interface LeastSquaresOptions {
  /**
   * Appends this multiple of the identity, which tames a nearly dependent basis at the full speed of blocked QR.
   * Without it, columns are pivoted and the dependent ones dropped.
   */
  readonly damping?: number;
  /** When pivoting, a column with less than this share of its length left is dependent. 1e-13 by default. */
  readonly rankTolerance?: number;
  /** Called now and then with the share of the work that is done. It may throw to stop. */
  readonly tick?: (fraction: number) => void;
}

export interface LeastSquares extends LinearSolver {
  /** The number of columns that were kept. */
  readonly rank: number;
}

/** Factors A for minimising ‖Ax − b‖. Columns are scaled to unit length first, so their units do not matter. */
export function leastSquares({ rows, columns, data }: DenseMatrix, options: LeastSquaresOptions = {}): LeastSquares {
  const { damping = 0, rankTolerance = 1e-13, tick } = options;
  const height = damping > 0 ? rows + columns : rows;
  const columnOf = (j: number): Float64Array => data.subarray(j * rows, (j + 1) * rows);
  const scales = Float64Array.from({ length: columns }, (_, j) => {
    const length = norm(columnOf(j));
    if (!Number.isFinite(length)) throw new RbfError("singular", `The matrix is not finite at column ${j + 1}.`);
    return 1 / (length || 1);
  });
  const first = withScratch(height * columns, (on, a) => {
    on.heap.fill(0, a, a + height * columns);
    for (let j = 0; j < columns; j++) {
      on.heap.set(scaled(columnOf(j), scales[j]), a + j * height);
      if (damping > 0) on.heap[a + j * height + rows + j] = damping;
    }
    const taus = factorQr(on, a, height, columns, rows, tick);
    return { taus, rows: height, factors: on.heap.slice(a, a + height * columns) };
  });

  // Pivoting cannot be blocked, so it is done on the small triangle R alone.
  const depth = first.taus.length;
  const triangle = (size: number, width: number, of: typeof first): DenseMatrix =>
    denseMatrix(size, width, (i, j) => (i <= j ? of.factors[i + j * of.rows] : 0));
  const second =
    damping > 0
      ? undefined
      : withScratch(depth * columns, (on, r) => {
          on.heap.set(triangle(depth, columns, first).data, r);
          const pivoted = factorPivotedQr(on, r, depth, columns, rankTolerance);
          return { ...pivoted, rows: depth, factors: on.heap.slice(r, r + depth * columns) };
        });
  const last = second ?? first;
  const rank = last.taus.length;
  const backward = (x: Float64Array, t = upper(0, last.rows)): Float64Array => {
    const solved = x.slice(0, rank);
    substitute(rank, last.factors, t, solved);
    return solved;
  };

  return {
    rank,
    solve(b) {
      checkLength(b, rows);
      const y = new Float64Array(height);
      y.set(b);
      for (const stage of second ? [first, second] : [first]) applyReflectors(stage.factors, stage.rows, stage.taus, y);
      const x = new Float64Array(columns);
      backward(y).forEach((value, k) => (x[second?.order[k] ?? k] = value));
      return scaled(x, scales);
    },
    condition: () =>
      oneNorm(triangle(rank, rank, last)) *
      estimateNorm(rank, backward, (x) => backward(x, transposed(upper(0, last.rows)))),
  };
}
