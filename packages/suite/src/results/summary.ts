// The object that `rbf solve --json` prints.
import { isRecord } from "@rbf/core";
import type { Balance, Solution, Warning } from "@rbf/core";
import { statisticsOf, statisticsWarnings, type Statistics } from "./statistics.js";
import { placedWarning } from "./format.js";
import { columnsOf, pointwiseNames, rowsOf, type Columns, type Sampling } from "./values.js";

type ByName<T> = Readonly<Record<string, T>>;

/** In JSON, a value that is not finite, such as one outside the domain, is null. */
export interface Summary extends Statistics {
  readonly title?: string;
  readonly method: string;
  /** Why `auto` chose the method. */
  readonly choice?: string;
  readonly options: ByName<unknown>;
  readonly nodes: number;
  readonly seconds: number;
  readonly converged: boolean;
  readonly failure?: string;
  readonly errorEstimate: number;
  readonly error?: number;
  /** Of the linear system, where it was asked for. */
  readonly condition?: number;
  readonly warnings: readonly string[];
  /** The coordinates of the values. */
  readonly points?: ByName<number[]>;
  readonly values?: ByName<number[]>;
  readonly deviation?: ByName<number[]>;
  readonly eigenvalues?: number[];
  /** The values of each mode. `values` are those of the first. */
  readonly modes?: ByName<number[]>[];
  readonly totals: ByName<number>;
  /** An estimate of each total's absolute error. */
  readonly totalErrors: ByName<number>;
  readonly peaks: ByName<{ value: number; at: readonly number[]; errorEstimate: number }>;
  /** Boundary fluxes against sources, for each steady equation in divergence form. */
  readonly balances?: readonly Balance[];
  /** When each of an integrator's events happened. `event` is its place in the option, from 0. */
  readonly events?: readonly { readonly event: number; readonly t: number }[];
  /** Each total and peak at the times asked for. */
  readonly series?: { readonly t: number[]; readonly values: ByName<number[]> };
}

export interface SummaryOptions extends Sampling {
  /** Names the place in the problem file that a warning is about. */
  readonly place?: (path: NonNullable<Warning["path"]>) => string;
}

const byName = <T, U>(entries: Iterable<[string, T]>, change: (value: T) => U): ByName<U> =>
  Object.fromEntries(Array.from(entries, ([name, value]) => [name, change(value)]));
const lists = (columns: Columns): ByName<number[]> => byName(columns, (column) => [...column]);

export function coordinateColumns({ problem: { coordinates } }: Solution, rows: Float64Array): Columns {
  return new Map(coordinates.map((axis, k) => [axis, rows.filter((_, i) => i % coordinates.length === k)]));
}

/** A series is costly, and each file of one run asks for the same. */
const knownSeries = new WeakMap<Solution, { times: Float64Array; series: Columns }>();

/** Each total and peak at each time. */
export function outputSeries(solution: Solution, times: Float64Array): Columns {
  const known = knownSeries.get(solution);
  const series = known?.times === times ? known.series : computeSeries(solution, times);
  knownSeries.set(solution, { times, series });
  return series;
}

function computeSeries(solution: Solution, times: Float64Array): Columns {
  const outputs = Array.from(times, (time) => solution.outputs(time));
  const names = solution.problem.outputs.filter(({ kind }) => kind !== "pointwise").map(({ name }) => name);
  return new Map(
    names.map((name) => [
      name,
      Float64Array.from(outputs, ({ totals, peaks }) => (totals.get(name) ?? peaks.get(name))?.value ?? NaN),
    ]),
  );
}

export function valuesOf(solution: Solution, options: Sampling & { readonly withNodes?: boolean }): Partial<Summary> {
  const { problem, modes, deviation } = solution;
  const { at, times, withNodes } = options;
  if (!at && !withNodes && !(times && !problem.domain)) return {};
  const [rows, names] = [rowsOf(solution, options), pointwiseNames(problem)];
  return {
    points: lists(coordinateColumns(solution, rowsOf(solution, options, true))),
    values: lists(columnsOf(solution, names, rows)),
    deviation: deviation && lists(columnsOf(deviation, problem.unknowns, rows)),
    modes: modes?.map((mode) => lists(columnsOf(mode, names, rows))),
  };
}

function outsideWarnings({ problem }: Solution, { values }: Partial<Summary>): Warning[] {
  const column = values?.[problem.unknowns[0]] ?? [];
  const count = column.filter(Number.isNaN).length;
  if (count === 0) return [];
  const where = [problem.domain && "the domain", problem.time && "the time solved for"].filter(Boolean).join(" or ");
  const first = column.findIndex(Number.isNaN) + 1;
  const message = `${count} of ${column.length} points have no value, being outside ${where}; the first is point ${first}.`;
  return [{ code: "outside", message }];
}

function eventsOf({ details }: Solution): Summary["events"] {
  const events = isRecord(details) && Array.isArray(details.events) ? (details.events as Summary["events"]) : undefined;
  return events?.length ? events.map(({ event, t }) => ({ event, t })) : undefined;
}

export function summarise(solution: Solution, options: SummaryOptions = {}): Summary {
  const { problem, method, choice, nodes, seconds, converged, failure, errorEstimate, eigenvalues } = solution;
  const { times, place } = options;
  const { totals, peaks } = solution.outputs();
  const values = valuesOf(solution, options);
  const balances = solution.balances();
  const warnings = [
    ...solution.warnings,
    ...[...peaks.values()].flatMap((peak) => peak.warnings),
    ...outsideWarnings(solution, values),
    ...statisticsWarnings(solution),
  ];
  return {
    title: problem.title,
    method,
    choice,
    options: solution.options,
    nodes,
    seconds,
    converged,
    failure,
    errorEstimate,
    error: solution.error()?.rms,
    warnings: warnings.map((warning) => placedWarning(warning, place)),
    ...values,
    ...statisticsOf(solution, values, values.values && rowsOf(solution, options)),
    eigenvalues: eigenvalues && [...eigenvalues],
    totals: byName(totals, ({ value }) => value),
    totalErrors: byName(totals, (total) => total.errorEstimate),
    peaks: byName(peaks, ({ value, at, errorEstimate }) => ({ value, at, errorEstimate })),
    balances: balances.length > 0 ? balances : undefined,
    events: eventsOf(solution),
    series:
      times && totals.size + peaks.size > 0
        ? { t: [...times], values: lists(outputSeries(solution, times)) }
        : undefined,
  };
}
