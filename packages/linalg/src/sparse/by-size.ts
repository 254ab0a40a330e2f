import { isRbfError } from "@rbf/core";
import type { LinearSolver } from "../linear-solver.js";
import { analyse, type SparseAnalysis } from "./analysis.js";
import { sparseLu } from "./direct.js";
import type { Places } from "./dissection.js";
import { iterativeSolver } from "./iterative.js";
import type { SparseMatrix } from "./matrix.js";

export interface SizingOptions {
  readonly places: Places;
  /** Of a system, the field that each unknown belongs to. */
  readonly kinds?: Uint8Array;
  /** How many right-hand sides each matrix gets. Few by default. */
  readonly solves?: "few" | "many";
}

/** By dimension, the rows above which iterations are quicker than factors. Measured on the matrices of RBF-FD. */
const mostDirect = { few: [Infinity, 25_000, 2500], many: [Infinity, 250_000, 25_000] };

/** In 3D, ILU(0) alone is as quick as multigrid up to this many rows. */
const mostIncomplete = 50_000;

const isSetback = (error: unknown): boolean =>
  isRbfError(error) && (error.code === "not-converged" || error.code === "singular");

/**
 * A function that makes matrices of one pattern ready to solve with: by sparse LU where they are small, and otherwise by
 * GMRES, with multigrid or ILU(0). Once an iteration fails, that matrix and all later ones are factored.
 */
export function sparseSolvers({
  places,
  kinds,
  solves = "few",
}: SizingOptions): (matrix: SparseMatrix, tick?: (fraction: number) => void) => LinearSolver {
  const { dimension, points } = places;
  // Multigrid needs several times the steps on a system.
  const isSystem = kinds?.some((kind) => kind > 0);
  let isIterative =
    points.length / dimension > mostDirect[isSystem && dimension === 2 ? "many" : solves][Math.min(3, dimension) - 1];
  let analysis: SparseAnalysis | undefined;
  return (matrix, tick) => {
    const direct = (): LinearSolver => {
      isIterative = false;
      return sparseLu(matrix, { analysis: (analysis ??= analyse(matrix, places)), tick });
    };
    let iterative: LinearSolver | undefined;
    try {
      const preconditioner =
        dimension === 2 || (!isSystem && matrix.rows > mostIncomplete) ? "multigrid" : "incomplete-lu";
      if (isIterative) iterative = iterativeSolver(matrix, { places, kinds, preconditioner, tick });
    } catch (error) {
      if (!isSetback(error)) throw error;
    }
    if (!iterative) return direct();
    let factors: LinearSolver | undefined;
    return {
      solve(b, accuracy) {
        try {
          if (iterative) return iterative.solve(b, accuracy ?? 1e-10);
        } catch (error) {
          if (!isSetback(error)) throw error;
          iterative = undefined;
        }
        return (factors ??= direct()).solve(b, accuracy);
      },
      condition: () => factors?.condition() ?? NaN,
    };
  };
}
