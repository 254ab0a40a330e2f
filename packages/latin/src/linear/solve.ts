import { checkSchema } from "@rbf/core";
import {
  addScaled,
  columnOf,
  denseMatrix,
  dot,
  lu,
  multiply,
  multiplySparse,
  multiplyVector,
  norm,
  scaled,
  toMlMatrix,
  transpose,
  type DenseMatrix,
} from "@rbf/linalg";
import { SingularValueDecomposition } from "ml-matrix";
import type { Operators } from "../spaces/space.js";
import { gapOf } from "./bounds.js";
import { LinearSystem, type LinearProblem } from "./system.js";

export const strategies = ["march", "growing-basis", "svd-corrector"] as const;
export type Strategy = (typeof strategies)[number];

export interface LinearOptions {
  /** Marching by default, which is the fastest. */
  readonly strategy?: Strategy;
  /** The singular vectors that the SVD corrector takes, by default all. */
  readonly rank?: number;
  /** Where the SVD corrector starts, with the steps counted from 0. Zero by default. */
  readonly guess?: (node: number, step: number) => number;
  /** It stops when the root of the gap, or without one the residual, has fallen to this share. 1e-8 by default. */
  readonly tol?: number;
  readonly mostIterations?: number;
  readonly tick?: (fraction: number) => void;
}

export interface LinearResult {
  readonly operators: Operators;
  /** For each level from the start on, or for the steady state. */
  readonly values: readonly Float64Array[];
  /** What each step leaves unbalanced, as a column. */
  readonly residual: DenseMatrix;
  /** For the guess and each iterate: the Frobenius norm of the residual, and the duality gap where it is a bound. */
  readonly residuals: readonly number[];
  readonly gaps?: readonly number[];
  /** The size of the reduced basis at the end. */
  readonly modes: number;
  readonly converged: boolean;
  readonly failure?: string;
  readonly factorisations: number;
}

/** Improves a history in place, and returns the size of the basis that it used. */
type Iteration = (history: DenseMatrix, residual: DenseMatrix) => number;

const matrixOf = (columns: readonly Float64Array[]): DenseMatrix =>
  denseMatrix(columns[0].length, columns.length, (i, j) => columns[j][i]);

const projected = ({ matrix }: LinearSystem, basis: readonly Float64Array[]): DenseMatrix =>
  multiply(matrixOf(basis), matrixOf(basis.map((mode) => multiplySparse(matrix, mode))), { a: true });

function marching(system: LinearSystem): Iteration {
  const solver = system.factors();
  return (history) => {
    for (let k = 0; k < history.columns; k++) columnOf(history, k).set(solver.solve(system.sideOf(history, k)));
    return 0;
  };
}

/** The thesis's corrector. The past is lagged, so even at full rank an iteration settles just one level. */
function svdCorrector(system: LinearSystem, rank: number): Iteration {
  const free = [...system.start.keys()].filter((node) => !system.space.fixed.has(node));
  return (history, residual) => {
    const freeRows = denseMatrix(free.length, residual.columns, (i, k) => residual.data[free[i] + k * residual.rows]);
    const { leftSingularVectors } = new SingularValueDecomposition(toMlMatrix(freeRows), { autoTranspose: true });
    const count = Math.min(rank, freeRows.rows, freeRows.columns);
    const modes = Array.from({ length: count }, () => new Float64Array(residual.rows));
    modes.forEach((mode, j) => free.forEach((node, i) => (mode[node] = leftSingularVectors.get(i, j))));
    const basis = matrixOf(modes);
    const amounts = lu(projected(system, modes)).solveMany(multiply(basis, residual, { a: true }));
    addScaled(history.data, -1, multiply(basis, amounts).data);
    return count;
  };
}

/** A few power steps from the largest column. A rough leading vector enriches the basis as well as an exact one. */
function leadingVector(residual: DenseMatrix): Float64Array {
  const columns = Array.from({ length: residual.columns }, (_, k) => columnOf(residual, k));
  let vector = columns.reduce((best, column) => (norm(column) > norm(best) ? column : best));
  for (let round = 0; round < 8; round++) {
    const unit = scaled(vector, 1 / norm(vector));
    vector = multiplyVector(
      residual,
      Float64Array.from(columns, (column) => dot(column, unit)),
    );
  }
  return vector;
}

/** Keeps its modes, adds one each time, and marches the projected system. */
function growingBasis(system: LinearSystem): Iteration {
  const solver = system.factors();
  const modes: Float64Array[] = [];
  const lift = system.admissible(() => 0);
  return (history, residual) => {
    const mode = solver.solve(leadingVector(residual));
    for (const node of system.space.fixed.keys()) mode[node] = 0;
    const size = norm(mode);
    for (const other of [...modes, ...modes]) addScaled(mode, -dot(other, mode), other);
    if (norm(mode) > 1e-14 * size) modes.push(scaled(mode, 1 / norm(mode)));
    const basis = matrixOf(modes);
    const [tests, reduced] = [transpose(basis), lu(projected(system, modes))];
    history.data.set(lift.data);
    for (let k = 0; k < history.columns; k++)
      addScaled(
        columnOf(history, k),
        -1,
        multiplyVector(basis, reduced.solve(multiplyVector(tests, system.residualAt(history, k)))),
      );
    return modes.length;
  };
}

/** The whole backward-Euler history of a linear diffusion problem. */
export function solveLinear(problem: LinearProblem & LinearOptions): LinearResult {
  const {
    strategy = "march",
    rank = Number.MAX_SAFE_INTEGER,
    guess = () => 0,
    tol = 1e-8,
    mostIterations = 500,
    tick,
  } = problem;
  checkSchema({ type: "text", choices: strategies }, strategy, ["strategy"]);
  checkSchema({ type: "integer", min: 1 }, rank, ["rank"]);
  const system = new LinearSystem(problem);
  const iterate =
    strategy === "march"
      ? marching(system)
      : strategy === "growing-basis"
        ? growingBasis(system)
        : svdCorrector(system, rank);
  const history = system.admissible(guess);
  const [residuals, gaps]: number[][] = [[], []];
  for (let modes = 0; ; ) {
    const residual = system.residual(history);
    residuals.push(norm(residual.data));
    if (system.isCertifiable) gaps.push(gapOf(system, residual));
    const [first, last] = [0, residuals.length - 1].map((k) =>
      system.isCertifiable ? Math.sqrt(gaps[k]) : residuals[k],
    );
    const converged = last <= tol * first || (strategy === "march" && residuals.length > 1);
    if (converged || residuals.length > mostIterations || !Number.isFinite(last)) {
      const steps = Array.from({ length: history.columns }, (_, k) => columnOf(history, k));
      return {
        operators: system.space,
        values: problem.time ? [system.start, ...steps] : steps,
        residual,
        residuals,
        gaps: system.isCertifiable ? gaps : undefined,
        modes,
        converged,
        failure: converged
          ? undefined
          : `The ${strategy} iteration stalled: after ${residuals.length - 1} iterations, ${(last / first).toExponential(1)} of the first residual is left. Marching needs no iteration.`,
        factorisations: system.factorisations,
      };
    }
    tick?.(residuals.length / mostIterations);
    modes = iterate(history, residual);
  }
}
