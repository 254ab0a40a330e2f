import { RbfError } from "@rbf/core";
import { checkLength, type LinearSolver } from "../linear-solver.js";
import { scaled } from "../vector.js";
import type { SparseOptions } from "./direct.js";
import type { Places } from "./dissection.js";
import { gmres } from "./gmres.js";
import { incompleteLu } from "./incomplete-lu.js";
import { equilibrate, multiplySparse, type SparseMatrix } from "./matrix.js";

/** A residual of 1e-10 leaves errors near 1e-7 in large problems; round-off may keep GMRES above the target. */
const [target, acceptable] = [1e-12, 1e-9];

/** ILU(0) takes less than half the iterations when it sweeps along the body. */
function alongLongestAxis(rows: number, places: Places | undefined): Int32Array {
  const order = Int32Array.from({ length: rows }, (_, i) => i);
  if (!places) return order;
  const { points, dimension } = places;
  const extents = Array.from({ length: dimension }, (_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += dimension)
      [low, high] = [Math.min(low, points[at]), Math.max(high, points[at])];
    return high - low;
  });
  const axis = extents.indexOf(Math.max(...extents));
  return order.sort((i, j) => points[i * dimension + axis] - points[j * dimension + axis] || i - j);
}

/** GMRES with ILU(0), for matrices whose factors would not fit. It throws where the residual stays large. */
export function iterativeSolver(matrix: SparseMatrix, { places, tick }: SparseOptions = {}): LinearSolver {
  const { rowScales } = equilibrate(matrix);
  const rowSizes = rowScales.map((scale) => 1 / scale);
  const inverse = incompleteLu(matrix, alongLongestAxis(matrix.rows, places), tick);
  return {
    solve(b, accuracy = target) {
      checkLength(b, matrix.rows);
      const { x, residual, iterations } = gmres(
        (v) => scaled(multiplySparse(matrix, v), rowScales),
        scaled(b, rowScales),
        {
          preconditioner: (v) => inverse(scaled(v, rowSizes)),
          tolerance: accuracy,
          tick: () => tick?.(1),
        },
      );
      if (residual <= Math.max(accuracy, acceptable)) return x;
      throw new RbfError(
        "not-converged",
        `GMRES left a residual of ${residual.toExponential(1)} after ${iterations} iterations.`,
      );
    },
    condition: () => NaN,
  };
}
