import { defaultTolerance, formatPoint, invalid, isRbfError, solve } from "@rbf/core";
import type { Method, Problem, Solution, SolveOptions, Warning } from "@rbf/core";
import { addScaled, norm } from "@rbf/linalg";
import { boundedFit, type BoundedFit } from "@rbf/numerics";
import { methodFor, methodNamed } from "../choose-method.js";
import { checkMeasurements, predictions, timeOf, type Measurements } from "./measurements.js";
import { uncertaintyOf } from "./uncertainty.js";

type ByName<T> = Readonly<Record<string, T>>;

export interface FitOptions extends Omit<SolveOptions, "frozen"> {
  /** Each constant's least and greatest value. */
  readonly vary: ByName<readonly [number, number]>;
  /** By default, and where it is out of bounds, the middle of each range. */
  readonly start?: ByName<number | undefined>;
  /** By default the problem's own. */
  readonly method?: Method;
}

export interface Fit {
  readonly fitted: ByName<number>;
  /** Infinite where the data do not determine the constant. */
  readonly standardErrors: ByName<number>;
  /** Computed minus seen, for each column of measurements. */
  readonly residuals: ByName<Float64Array>;
  /** At the fitted values. */
  readonly solution: Solution;
  /** Whether the search ended at a minimum. The solution has a verdict of its own. */
  readonly converged: boolean;
  readonly warnings: readonly Warning[];
  readonly solves: number;
}

/** A constant's range as the unit interval: by its logarithm where it spans a factor of ten. */
function scaleOf(
  name: string,
  [low, high]: readonly [number, number],
): Record<"value" | "slope" | "unit", (x: number) => number> & { place(given?: number): number } {
  if (!(Number.isFinite(high - low) && low < high))
    throw invalid(`The range of ${name} must run from a lower number to a higher one, not from ${low} to ${high}.`);
  const isWide = low > 0 && high >= 10 * low;
  const span = isWide ? Math.log(high / low) : high - low;
  const value = (x: number): number => (x >= 1 ? high : isWide ? low * Math.exp(span * x) : low + span * x);
  return {
    value,
    slope: (x: number): number => (isWide ? span * value(x) : span),
    place: (given = NaN): number =>
      given >= low && given <= high ? (isWide ? Math.log(given / low) : given - low) / span : 0.5,
    /** The step that changes the constant by about its own size. */
    unit: (x: number): number => Math.min(1, isWide ? 1 / span : Math.max(0.05, Math.abs(value(x)) / span)),
  };
}

/** The settings that repeat a solution's discretisation, so that results change smoothly with the constants. */
function frozenAt({ frozen, nodes, problem }: Solution, options: SolveOptions): SolveOptions {
  if (frozen !== undefined) return { ...options, frozen };
  if (options.nodes !== undefined) return options;
  return problem.domain ? { ...options, nodes } : { ...options, tol: (options.tol ?? defaultTolerance) / 100 };
}

/** The nodes that suit the start may not suit the answer, so they are chosen again, at most so often. */
const mostRounds = 4;

/** Finds the constants, within bounds, with the least sum of squares against measurements. It is a local search. */
export function fit(problemWith: (constants: ByName<number>) => Problem, seen: Measurements, options: FitOptions): Fit {
  const { vary, start, method: stated, ...rest } = options;
  const names = Object.keys(vary);
  if (names.length === 0) throw invalid("There is no constant to vary.");
  const scales = names.map((name) => scaleOf(name, vary[name]));
  const byName = <T>(value: (k: number) => T): ByName<T> =>
    Object.fromEntries(names.map((name, k) => [name, value(k)]));
  const problemAt = (x: Float64Array): Problem => problemWith(byName((k) => scales[k].value(x[k])));
  const origin = Float64Array.from(names, (name, k) => scales[k].place(start?.[name]));
  const first = problemAt(origin);
  if (first.eigen || first.random.length > 0)
    throw invalid("Only a steady or transient problem without random inputs can be fitted.");
  checkMeasurements(first, seen);
  const columns = Object.values(seen.values).map((column) => Array.from(column));
  const all = columns.flat();
  const kept = [...all.keys()].filter((i) => !Number.isNaN(all[i]));
  if (kept.length < names.length)
    throw invalid(`${names.length} constants need at least as many measurements, not ${kept.length}.`);

  const { tol = defaultTolerance } = rest;
  const times = [...seen.points.map((point) => timeOf(first, point) ?? 0), first.time?.[1] ?? 0];
  const keep = first.time &&
    rest.keep?.times && { times: Float64Array.from(new Set([...times, ...rest.keep.times])).sort() };
  const settings = { ...rest, keep };
  const spreads = columns.map((column) => {
    const values = column.filter((value) => !Number.isNaN(value));
    const mean = values.reduce((sum, value) => sum + value / values.length, 0);
    return norm(Float64Array.from(values, (value) => value - mean)) || Math.abs(mean);
  });
  const [accuracy, step] = [tol * Math.hypot(...spreads), 0.3 * Math.sqrt(Math.max(tol, 1e-9))];
  const method = stated ?? methodFor(first);
  let solves = 0;
  const run = (problem: Problem, by: Method, how: SolveOptions): Solution => (solves++, solve(problem, by, how));
  const misfit = (solution: Solution): Float64Array => {
    const computed = predictions(solution, seen).flatMap((column) => [...column]);
    return Float64Array.from(kept, (i) => computed[i] - all[i]);
  };

  let solution = run(first, method, settings);
  let found: BoundedFit = { x: origin, residuals: misfit(solution), slopes: [], converged: false };
  const lost = found.residuals.findIndex((value) => !Number.isFinite(value));
  if (lost >= 0) {
    const place = formatPoint(seen.points[kept[lost] % seen.points.length]);
    throw invalid(`The model has no finite value for the measurement at ${place}.`, {
      remedy: "At a well, measure at its radius.",
    });
  }
  for (let round = 0; round < mostRounds; round++) {
    const [own, how] = [solution.choice ? methodNamed(solution.method) : method, frozenAt(solution, settings)];
    const residualsAt = (x: Float64Array): Float64Array | undefined => {
      try {
        const residuals = misfit(run(problemAt(x), own, how));
        return residuals.every(Number.isFinite) ? residuals : undefined;
      } catch (error) {
        if (!isRbfError(error) || error.code === "cancelled") throw error;
        return undefined;
      }
    };
    const { x } = found;
    const steps = (at: Float64Array): number[] => scales.map(({ unit }, k) => step * unit(at[k]));
    found = boundedFit(
      residualsAt,
      { x, residuals: residualsAt(x) ?? misfit(solution) },
      { steps, noise: 0.1 * accuracy },
    );
    solution = run(problemAt(found.x), method, settings);
    const drift = norm(addScaled(misfit(solution), -1, found.residuals));
    if (drift <= Math.max(2 * accuracy, (0.05 * norm(found.residuals)) / Math.sqrt(kept.length))) break;
  }

  const { x, converged } = found;
  const { errors, warnings } = uncertaintyOf(names, found, accuracy, step / 3);
  const computed = predictions(solution, seen);
  return {
    fitted: byName((k) => scales[k].value(x[k])),
    standardErrors: byName((k) => errors[k] * scales[k].slope(x[k])),
    residuals: Object.fromEntries(
      Object.keys(seen.values).map((name, c) => [name, computed[c].map((value, i) => value - columns[c][i])]),
    ),
    solution,
    converged,
    warnings,
    solves,
  };
}
