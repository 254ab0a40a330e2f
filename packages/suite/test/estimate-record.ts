// Every method on every problem of the family that it accepts.
import { isRbfError, pose, solve } from "@rbf/core";
import { methodNamed, methods } from "../src/index.js";
import { familyOf } from "./estimate-family.js";
import { specialisedTrials, type Trial } from "./estimate-kinds.js";

export interface Entry {
  readonly method: string;
  readonly trial: string;
  readonly tol: number;
  readonly converged: boolean;
  /** Absent where there was no answer. */
  readonly estimate?: number;
  readonly error?: number;
  readonly seconds?: number;
}

export const trialsOf = (seed: number): Trial[] => [...familyOf(seed), ...specialisedTrials(seed)];

/** The error of `monte-carlo` is that of sampling, which is outside the tolerance. Its own tests judge that. */
export const judgedMethods = methods.map(({ about }) => about.name).filter((name) => name !== "monte-carlo");

export const accepts = (method: string, { problem }: Trial): boolean =>
  methodNamed(method).accepts(pose(problem)) === true;

export function entryOf(method: string, trial: Trial, timeLimit?: number): Entry {
  const { name, problem, tol } = trial;
  try {
    const solution = solve(problem, methodNamed(method), { tol, timeLimit });
    const { converged, errorEstimate: estimate, seconds } = solution;
    return {
      method,
      trial: name,
      tol,
      converged,
      estimate,
      seconds,
      error: trial.error?.(solution) ?? solution.error()?.rms,
    };
  } catch (error) {
    if (!isRbfError(error)) throw error;
    return { method, trial: name, tol, converged: false };
  }
}

export const isFalseSuccess = ({ converged, error = NaN, tol }: Entry): boolean => converged && !(error <= 3 * tol);
