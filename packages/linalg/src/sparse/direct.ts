import { RbfError } from "@rbf/core";
import { checkLength, estimateNorm, type LinearSolver } from "../linear-solver.js";
import { addScaled, maxNorm, scaled } from "../vector.js";
import { analyse, type SparseAnalysis } from "./analysis.js";
import type { Places } from "./dissection.js";
import { gmres } from "./gmres.js";
import { equilibrate, multiplySparse, type SparseMatrix } from "./matrix.js";
import { factorFronts, solveFronts, solveFrontsTransposed } from "./multifrontal.js";

export interface SparseOptions {
  /** Where the unknowns lie, which gives a better order than the pattern alone. */
  readonly places?: Places;
  /** That of an earlier matrix with the same pattern. */
  readonly analysis?: SparseAnalysis;
  /** Called now and then with the share of the work that is done. It may throw to stop. */
  readonly tick?: (fraction: number) => void;
}

/** 8 GB of factors. */
const mostFactorEntries = 1e9;
/** Backward errors: refinement stops at the first, and a solution is refused above the second. */
const [roundOff, acceptable] = [2e-15, 1e-10];

/** Sparse LU by nested dissection. Each solution is refined, and its residual checked. */
export function sparseLu(
  matrix: SparseMatrix,
  { places, analysis = analyse(matrix, places), tick }: SparseOptions = {},
): LinearSolver {
  if (analysis.entries > mostFactorEntries) {
    const reason = `The sparse factors would take ${((8 * analysis.entries) / 2 ** 30).toFixed(1)} GiB.`;
    throw new RbfError("too-large", reason, { remedy: "Use fewer nodes." });
  }
  const { order, placeOf } = analysis;
  const { rowScales, columnScales } = equilibrate(matrix);
  const factors = factorFronts(matrix, analysis, { rowScales, columnScales }, tick);

  // These three work on the equilibrated matrix, whose entries are at most 1.
  const permuted = (solve: typeof solveFronts) => (b: Float64Array) => {
    const x = new Float64Array(b.length);
    for (let place = 0; place < x.length; place++) x[place] = b[order[place]];
    solve(factors, x);
    return x.map((_, i) => x[placeOf[i]]);
  };
  const inverse = permuted(solveFronts);
  const apply = (x: Float64Array): Float64Array => scaled(multiplySparse(matrix, scaled(x, columnScales)), rowScales);

  return {
    solve(given, accuracy = 0) {
      checkLength(given, matrix.rows);
      const b = scaled(given, rowScales);
      const x = inverse(b);
      for (let step = 0, before = Infinity; ; step++) {
        const r = addScaled(b.slice(), -1, apply(x));
        const error = maxNorm(r) / (maxNorm(x) + maxNorm(b) || 1);
        const stalled = !(error < before / 2);
        if (error <= roundOff || maxNorm(r) <= accuracy * maxNorm(b) || (stalled && error <= acceptable)) break;
        if (step === 8 || Number.isNaN(error))
          throw new RbfError("singular", "The sparse matrix is singular to working precision.");
        addScaled(x, 1, stalled ? gmres(apply, r, { preconditioner: inverse, mostIterations: 20 }).x : inverse(r));
        before = error;
      }
      // A replaced pivot shows as a solution out of all proportion, whose backward error is small all the same.
      if (maxNorm(x) > 1e14 * maxNorm(b))
        throw new RbfError("singular", "The sparse matrix is singular to working precision.");
      return scaled(x, columnScales);
    },
    condition() {
      const sums = new Float64Array(matrix.columns);
      for (let i = 0; i < matrix.rows; i++) {
        for (let at = matrix.rowStart[i]; at < matrix.rowStart[i + 1]; at++)
          sums[matrix.columnIndex[at]] += Math.abs(matrix.values[at]);
      }
      const inverseTransposed = permuted(solveFrontsTransposed);
      const forward = (b: Float64Array): Float64Array => scaled(inverse(scaled(b, rowScales)), columnScales);
      const backward = (b: Float64Array): Float64Array => scaled(inverseTransposed(scaled(b, columnScales)), rowScales);
      return maxNorm(sums) * estimateNorm(matrix.rows, forward, backward);
    },
  };
}
