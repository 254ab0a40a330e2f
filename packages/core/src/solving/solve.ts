import type { Point } from "../domain.js";
import { blamesInput, invalid, isRbfError, RbfError } from "../errors.js";
import { checkLimit } from "../input/limits.js";
import { checkSchema, type Schema } from "../input/schema.js";
import { isProblem, pose } from "../problem/problem.js";
import type { Problem } from "../problem/types.js";
import { assess } from "./assess.js";
import type { Method, Progress, Request } from "./method.js";
import { checkOwnNodes, type OwnNodes } from "./own-nodes.js";
import { solutionOf, type Solution } from "./solution.js";

export interface SolveOptions {
  /** The target error, relative to each unknown's spread. 1e-4 by default. */
  readonly tol?: number;
  /** One fixed resolution, with its estimate but no tolerance to meet: a count, or the nodes themselves. */
  readonly nodes?: number | OwnNodes | readonly Point[];
  /** The `frozen` of a solution by the same method: its nodes are used again, and no error is estimated. */
  readonly frozen?: unknown;
  readonly seed?: number;
  /** How many samples to draw, for a method that samples random inputs. */
  readonly samples?: number;
  /** The times that will be asked for. */
  readonly keep?: Request["keep"];
  /** Seconds after which the best solution so far is returned. */
  readonly timeLimit?: number;
  /** Polled during the solve, which throws `cancelled` once it is aborted. An `AbortSignal` fits. */
  readonly signal?: { readonly aborted: boolean };
  /** `errorEstimate` is the best so far. */
  readonly onProgress?: (progress: Progress & { readonly errorEstimate: number }) => void;
}

export const defaultTolerance = 1e-4;

const optionsSchema: Schema = {
  type: "record",
  keys: {
    tol: { type: "number", above: 0, max: 1 },
    nodes: { type: "integer", min: 2 },
    seed: { type: "integer" },
    samples: { type: "integer", min: 2 },
    keep: { type: "anything" },
    frozen: { type: "anything" },
    timeLimit: { type: "number", above: 0 },
    signal: { type: "anything" },
    onProgress: { type: "anything" },
  },
};

/** Yields a solution for each approximation, until one meets the tolerance. A method's failure is thrown. */
export function* refine<Details>(
  problem: Problem,
  method: Method<Details>,
  options: SolveOptions = {},
): Generator<Solution<Details>> {
  if (!isProblem(problem))
    throw invalid("The first argument is not a problem.", { remedy: "Make one with problem({ ... })." });
  if (typeof method?.approximations !== "function") {
    throw invalid("The second argument is not a method.", { remedy: "Call the method's function, as in rbfFd()." });
  }
  const posed = pose(problem);
  const ownNodes = typeof options?.nodes === "object" ? checkOwnNodes(posed, method, options.nodes) : undefined;
  checkSchema(optionsSchema, ownNodes ? { ...options, nodes: undefined } : options);
  const nodes = ownNodes?.points.length ?? (options.nodes as number | undefined);
  checkLimit("nodes", nodes ?? 0, `nodes: ${nodes}`);
  checkLimit("samples", options.samples ?? 0, `samples: ${options.samples}`);
  const verdict = method.accepts(posed);
  if (verdict !== true) {
    throw new RbfError("not-applicable", `${method.name} does not apply: ${verdict.reason}.`, {
      remedy: verdict.remedy,
    });
  }

  const { tol = defaultTolerance, frozen, seed = 0, samples, keep, timeLimit = Infinity, signal, onProgress } = options;
  let [started, errorEstimate] = [performance.now(), Infinity];
  const elapsed = (): number => (performance.now() - started) / 1000;
  const tick = (progress: Progress): void => {
    onProgress?.({ ...progress, errorEstimate });
    if (signal?.aborted) throw new RbfError("cancelled", "The solve was cancelled.");
    if (elapsed() > timeLimit)
      throw new RbfError("out-of-time", `The time limit of ${Number(timeLimit.toPrecision(3))} s ran out.`);
  };
  tick({ stage: "start" });
  for (const approximation of assess(
    posed,
    method.approximations(posed, { tol, nodes, ownNodes, frozen, seed, samples, keep, tick }),
  )) {
    errorEstimate = Math.min(errorEstimate, approximation.errorEstimate);
    const converged =
      nodes === undefined ? approximation.errorEstimate <= tol : Number.isFinite(approximation.errorEstimate);
    const paused = performance.now();
    yield solutionOf(problem, approximation, { method: method.name, seconds: elapsed(), converged });
    // The caller's time between solutions is not the method's.
    started += performance.now() - paused;
    if (converged && nodes === undefined) return;
  }
}

function shortfall(best: Solution, tol: number, failure: RbfError | undefined): string {
  const reached = Number.isFinite(best.errorEstimate)
    ? `The error estimate is ${best.errorEstimate.toExponential(1)} with ${best.nodes} nodes, against a tolerance of ${tol.toExponential(1)}.`
    : `The error of the result with ${best.nodes} nodes could not be estimated.`;
  const remedy = "Loosen the tolerance, or try another method.";
  return `${reached} ${failure?.message ?? `${best.method} did not converge further within its limits. ${remedy}`}`;
}

/** `solve` in steps: it yields each solution that is the best so far, and returns what `solve` does. */
export function* solveInSteps<Details>(
  problem: Problem,
  method: Method<Details>,
  options: SolveOptions = {},
): Generator<Solution<Details>, Solution<Details>> {
  let started = performance.now();
  let best: Solution<Details> | undefined;
  let failure: RbfError | undefined;
  try {
    for (const solution of refine(problem, method, options)) {
      if (best && options.nodes === undefined && !(solution.errorEstimate <= best.errorEstimate)) continue;
      const paused = performance.now();
      yield (best = solution);
      started += performance.now() - paused;
    }
  } catch (error) {
    if (!best || !isRbfError(error) || blamesInput(error) || error.code === "cancelled") throw error;
    failure = error;
  }
  if (!best) throw new RbfError("not-converged", `${method.name} gave no approximation.`);
  const converged = best.converged && !failure;
  return Object.assign(best, {
    seconds: (performance.now() - started) / 1000,
    converged,
    failure: converged ? undefined : shortfall(best, options.tol ?? defaultTolerance, failure),
  });
}

/**
 * The best solution that the method reaches. Where that falls short of the tolerance, `converged` is false and
 * `failure` says why. Wrong input, a cancellation and a failure with nothing to show are thrown.
 */
export function solve<Details>(
  problem: Problem,
  method: Method<Details>,
  options: SolveOptions = {},
): Solution<Details> {
  const steps = solveInSteps(problem, method, options);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}
