import { RbfError } from "@rbf/core";
import { addScaled, denseMatrix, gmres, lu, multiplyVector, norm, toMlMatrix, type DenseMatrix } from "@rbf/linalg";
import { EigenvalueDecomposition } from "ml-matrix";
import type { BoundaryDomainSystem } from "./assemble.js";
import type { SolverName } from "./options.js";

export type SeriesSystem = Pick<BoundaryDomainSystem, "matrix" | "right" | "freeTerms">;

const mostTerms = 3000;
const settled = 1e-11;

/** What each row is multiplied by before the series is formed. */
const rowFactors = ({ freeTerms }: SeriesSystem, solver: SolverName): Float64Array =>
  freeTerms.map((share) => (solver === "scaled-series" ? 1 / share : solver === "damped-series" ? 0.25 : 1));

/** The terms F, KF, K²F and so on of the Neumann series, without end. */
export function* seriesTerms(system: SeriesSystem, solver: SolverName = "series"): Generator<Float64Array> {
  const factors = rowFactors(system, solver);
  for (let term = system.right.map((value, i) => value * factors[i]); ; ) {
    yield term;
    const image = multiplyVector(system.matrix, term);
    term = term.map((value, i) => value - factors[i] * image[i]);
  }
}

/** The series' K: I − A, with the rows of A scaled or damped where the solver does that. */
export function iterationMatrix(system: SeriesSystem, solver: SolverName = "series"): DenseMatrix {
  const { rows, data } = system.matrix;
  const factors = rowFactors(system, solver);
  return denseMatrix(rows, rows, (i, j) => Number(i === j) - factors[i] * data[i + j * rows]);
}

export interface Spectrum {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  /** The largest modulus. The series converges where it is below 1. */
  readonly radius: number;
}

export const mostSpectrumNodes = 1500;

export function spectrumOf(matrix: DenseMatrix): Spectrum {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(toMlMatrix(matrix));
  const [real, imaginary] = [Float64Array.from(realEigenvalues), Float64Array.from(imaginaryEigenvalues)];
  return { real, imaginary, radius: real.reduce((most, part, i) => Math.max(most, Math.hypot(part, imaginary[i])), 0) };
}

interface Solved {
  readonly solution: Float64Array;
  /** Terms of the series, or steps of GMRES. */
  readonly iterations?: number;
  readonly condition?: () => number;
}

/** `steepness` is the largest L|∇a|/a. Below 5, the series of the perturbed and united-all equations tend to converge. */
function sumSeries(system: SeriesSystem, solver: SolverName, steepness: number, tick: () => void): Solved {
  const solution = new Float64Array(system.right.length);
  const sizes: number[] = [];
  for (const term of seriesTerms(system, solver)) {
    tick();
    sizes.push(norm(term));
    if (norm(term) <= settled * norm(addScaled(solution, 1, term))) return { solution, iterations: sizes.length };
    if (sizes.length > mostTerms || !(norm(term) < 1e8 * sizes[0])) break;
  }
  const half = sizes.length >> 1;
  const growth = (sizes[sizes.length - 1] / sizes[half - 1]) ** (1 / (sizes.length - half));
  const cause =
    steepness >= 5
      ? `the coefficient is too steep (L|∇a|/a reaches ${steepness.toPrecision(3)}, and should stay below 5)`
      : "this formulation has eigenvalues on or outside the unit circle";
  throw new RbfError(
    "diverged",
    `The Neumann series diverges: each term is about ${growth.toPrecision(3)} times the last, because ${cause}.`,
    {
      remedy: "Use the solver gmres or lu.",
    },
  );
}

export function solveSystem(system: SeriesSystem, solver: SolverName, steepness: number, tick: () => void): Solved {
  const { matrix, right } = system;
  if (solver === "lu") {
    return { solution: lu(matrix).solve(right), condition: () => lu(matrix).condition() };
  }
  if (solver !== "gmres") return sumSeries(system, solver, steepness, tick);
  const { x, residual, iterations } = gmres((v) => multiplyVector(matrix, v), right, {
    tolerance: settled,
    restart: 400,
    tick,
  });
  if (!(residual > 100 * settled)) return { solution: x, iterations };
  throw new RbfError("not-converged", `GMRES stalled at a residual of ${residual.toExponential(1)}.`, {
    remedy: "Use the solver lu.",
  });
}
