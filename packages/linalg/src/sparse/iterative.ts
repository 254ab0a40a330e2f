import { RbfError } from "@rbf/core";
import { checkSquare } from "../dense/matrix.js";
import { checkLength, type LinearSolver } from "../linear-solver.js";
import { indexRange, scaled } from "../vector.js";
import type { SparseOptions } from "./direct.js";
import type { Places } from "./dissection.js";
import { gmres, type GmresOptions } from "./gmres.js";
import { incompleteLu } from "./incomplete-lu.js";
import { multiplySparse, rowScalesOf, type SparseMatrix } from "./matrix.js";
import { multigrid } from "./multigrid.js";

/** A residual of 1e-10 leaves errors near 1e-7 in large problems; round-off may keep GMRES above the target. */
const [target, acceptable] = [1e-12, 1e-9];

/** ILU(0) takes less than half the iterations when it sweeps along the body. */
function sweepOrder(rows: number, places: Places | undefined): Int32Array {
  const order = indexRange(rows);
  if (!places) return order;
  const { points, dimension } = places;
  const extents = Array.from({ length: dimension }, (_, axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (let at = axis; at < points.length; at += dimension) {
      low = Math.min(low, points[at]);
      high = Math.max(high, points[at]);
    }
    return high - low;
  });
  const axis = extents.indexOf(Math.max(...extents));
  return order.sort((i, j) => points[i * dimension + axis] - points[j * dimension + axis] || i - j);
}

export interface IterativeOptions extends Omit<SparseOptions, "analysis"> {
  /** ILU(0) by default. Multigrid suits elliptic problems, and takes as few steps on a million unknowns as on a thousand. */
  readonly preconditioner?: "incomplete-lu" | "multigrid";
  /** Of a system, the field that each unknown belongs to. Multigrid coarsens each apart. */
  readonly kinds?: Uint8Array;
}

/** Multigrid that has not converged by then does not suit the matrix. */
const mostCycles = 80;

/** Preconditioned GMRES, for matrices whose factors would be too dear. It throws where the true residual stays large. */
export function iterativeSolver(matrix: SparseMatrix, options: IterativeOptions = {}): LinearSolver {
  checkSquare(matrix);
  const { places, tick, kinds = new Uint8Array(matrix.rows) } = options;
  const isMultigrid = options.preconditioner === "multigrid";
  const rowScales = rowScalesOf(matrix);
  const rowSizes = rowScales.map((scale) => 1 / scale);
  const order = sweepOrder(matrix.rows, places);
  const correct = isMultigrid ? multigrid(matrix, kinds, order, tick) : incompleteLu(matrix, rowScales, order, tick);
  const preconditioner = (v: Float64Array): Float64Array => {
    const x = new Float64Array(v.length);
    correct(scaled(v, rowSizes), x);
    return x;
  };
  const apply = (v: Float64Array): Float64Array => scaled(multiplySparse(matrix, v), rowScales);
  const limits: GmresOptions = isMultigrid ? { restart: mostCycles / 2, mostIterations: mostCycles } : {};
  return {
    solve(b, accuracy = target) {
      checkLength(b, matrix.rows);
      const settings = { ...limits, preconditioner, tolerance: accuracy, tick: () => tick?.(1) };
      const { x, residual, iterations } = gmres(apply, scaled(b, rowScales), settings);
      if (residual <= Math.max(accuracy, acceptable)) return x;
      throw new RbfError(
        "not-converged",
        `GMRES left a residual of ${residual.toExponential(1)} after ${iterations} iterations.`,
      );
    },
    condition: () => NaN,
  };
}
