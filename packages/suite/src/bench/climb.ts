// One method on one problem, over a ladder of tolerances or of resolutions.
import {
  isRbfError,
  noDerivative,
  refine,
  samplesFor,
  spacingFor,
  type Field,
  type Method,
  type Problem,
  type RbfError,
  type Solution,
  type SolveOptions,
} from "@rbf/core";

export interface Run {
  readonly options: Readonly<Record<string, unknown>>;
  /** The tolerance that was asked for, unless the nodes were. */
  readonly tol?: number;
  readonly nodes: number;
  /** The spacing of that many nodes spread evenly through the domain or, without one, the time span. */
  readonly spacing: number;
  /** From the start, with every coarser solve. */
  readonly seconds: number;
  readonly errorEstimate: number;
  readonly error?: number;
  readonly errorMax?: number;
  /** The slope of the error against the spacing since the run before. */
  readonly order?: number;
  readonly condition?: number;
}

/** A solution as plain numbers that every method gives alike, for a problem without an exact solution. */
export type Imprint =
  | { readonly eigenvalues: Float64Array }
  /** For each field, a column for each unknown. */
  | { readonly weights: Float64Array; readonly fields: readonly (readonly Float64Array[])[] };

export interface Rung {
  readonly run: Run;
  readonly imprint?: Imprint;
}

export interface ClimbOptions {
  /** Seconds for all the rungs. */
  readonly budget: number;
  /** Fixed resolutions, in place of the tolerances. */
  readonly nodes?: readonly number[];
  readonly signal?: SolveOptions["signal"];
}

const tolerances = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10];
/** A refinement on the way to a tolerance counts once its estimate is this share of the last. */
const leastGain = 0.5;
/** The first rung may overrun the budget by this factor, so that a slow method still shows. */
export const firstRungGrace = 3;

function imprintOf({ problem, result }: Solution): Imprint {
  if (result.kind === "modes") return { eigenvalues: result.eigenvalues };
  const anyField: Field = { values: () => [] };
  const { points, weights } = samplesFor(problem, anyField);
  const quantities = problem.unknowns.map((name) => ({ name, derivative: noDerivative }));
  const fields = result.kind === "field" ? [result.field] : [result.mean, result.deviation];
  return { weights, fields: fields.map((field) => field.values(quantities, { points })) };
}

function rungOf(solution: Solution, tol: number | undefined): Rung {
  const { problem, result, options, nodes, seconds, errorEstimate } = solution;
  const { domain, time = [0, 1] } = problem;
  const distance = solution.error();
  const run = {
    // Options may hold functions, which cannot leave a worker.
    options: JSON.parse(JSON.stringify(options)),
    tol,
    nodes,
    spacing: domain ? spacingFor(domain, nodes) : (time[1] - time[0]) / nodes,
    seconds,
    // A sampled run must not pass for the most accurate, and so become the reference.
    errorEstimate: errorEstimate + (result.kind === "random" && result.samples ? 1 / Math.sqrt(result.samples) : 0),
    error: distance?.rms,
    errorMax: distance?.max,
    condition: solution.condition(),
  };
  return { run, imprint: distance ? undefined : imprintOf(solution) };
}

/** The solutions on the way to one request, each with the time up to it, and what cut them short. */
function attempt(problem: Problem, method: Method, options: SolveOptions): { found: Solution[]; failure?: RbfError } {
  const found: Solution[] = [];
  try {
    for (const solution of refine(problem, method, options)) found.push(solution);
    return { found: options.nodes ? found.slice(-1) : found };
  } catch (failure) {
    if (!isRbfError(failure)) throw failure;
    return { found: options.nodes ? [] : found, failure };
  }
}

/**
 * Solves afresh for each tolerance, as a user would, until the ladder or the budget ends, and yields each refinement
 * that improves on all before it. A failure is thrown after the rungs before it, and so is running out of time with
 * nothing to show or at a stated resolution.
 */
export function* climb(
  problem: Problem,
  method: Method,
  { budget, nodes, signal }: ClimbOptions,
): Generator<Rung & { readonly solution: Solution }> {
  const started = performance.now();
  const left = (): number => budget - (performance.now() - started) / 1000;
  const requests: SolveOptions[] = nodes?.map((count) => ({ nodes: count })) ?? tolerances.map((tol) => ({ tol }));
  let last: Solution | undefined;
  for (const request of requests) {
    if (last && request.tol && last.errorEstimate <= request.tol) continue;
    if (last && request.tol && 1.5 * last.seconds > left()) return;
    const options = { ...request, signal, timeLimit: nodes ? budget : last ? left() : firstRungGrace * budget };
    let { found, failure } = attempt(problem, method, options);
    // The first solve also warms the code up, so a quick one is timed again.
    if (!last && !failure && left() > (2 * budget) / 3) ({ found, failure } = attempt(problem, method, options));
    for (const solution of found) {
      const isBetter =
        solution.errorEstimate < (solution.converged ? 1 : leastGain) * (last?.errorEstimate ?? Infinity);
      if (nodes || isBetter || (!last && solution === found.at(-1)))
        yield { ...rungOf(solution, request.tol), solution: (last = solution) };
    }
    if (failure && !(failure.code === "out-of-time" && last && !nodes)) throw failure;
    if (failure || (!nodes && !found.at(-1)?.converged)) return;
  }
}
