// A solution as columns of numbers: at the user's points, or else at its nodes.
import { checkLimit, spacingFor, type Domain, type FieldView, type Problem, type Solution } from "@rbf/core";
import type { Probes } from "../files/points.js";

export type Columns = Map<string, Float64Array>;

/** Where and when results are wanted. */
export interface Sampling {
  readonly at?: Probes;
  readonly times?: Float64Array;
}

/** The unknowns, and the outputs that have a value at each point. */
export const pointwiseNames = ({ unknowns, outputs }: Problem): string[] => [
  ...unknowns,
  ...outputs.filter(({ kind }) => kind === "pointwise").map(({ name }) => name),
];

export function evenly(from: number, to: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) =>
    i === count - 1 ? to : from + ((to - from) * i) / (count - 1),
  );
}

/**
 * Every point of space at the first time, then at the next; without times, the points themselves. A field gives many
 * times at once for little more than the cost of one.
 */
export function atTimes(points: Float64Array, dimension: number, times: ArrayLike<number> | undefined): Float64Array {
  if (!times) return points;
  const count = dimension === 0 ? 1 : points.length / dimension;
  return withTimes(points, dimension, count * times.length, (row) => times[Math.floor(row / count)]);
}

/** The part of a column, computed by `atTimes` for `count` times, that belongs to one of them. */
export const shareOf = (column: Float64Array, index: number, count: number): Float64Array =>
  column.subarray((index * column.length) / count, ((index + 1) * column.length) / count);

/** `count` rows that go round and round the points, each with its own time. */
function withTimes(
  points: Float64Array,
  dimension: number,
  count: number,
  time: (row: number) => number,
): Float64Array {
  checkLimit("resultPoints", count, "The result at every point and time", { remedy: "Ask for fewer of either." });
  const rows = new Float64Array(count * (dimension + 1));
  for (let row = 0; row < count; row++) {
    for (let k = 0; k < dimension; k++) rows[row * (dimension + 1) + k] = points[(row * dimension + k) % points.length];
    rows[row * (dimension + 1) + dimension] = time(row);
  }
  return rows;
}

/** The nodes of a solution that lie in the domain. A method without nodes gets evenly spread points. */
export function nodesOf(solution: Solution, domain: Domain): Float64Array {
  const { dimension } = domain;
  const { nodes, materials = [] } = solution.field;
  const all = nodes ?? Float64Array.from(materials.flatMap(({ field }) => [...(field.nodes ?? [])]));
  const points = Array.from({ length: all.length / dimension }, (_, i) =>
    all.subarray(i * dimension, (i + 1) * dimension),
  );
  const inside = points.filter((point) => domain.contains(point));
  if (dimension === 1) inside.sort((a, b) => a[0] - b[0]);
  return inside.length > 0 ? Float64Array.from(inside.flatMap((point) => [...point])) : spreadPoints(domain);
}

/** About a thousand points, evenly spread through the inside of a domain. */
export function spreadPoints(domain: Domain): Float64Array {
  const spacing = spacingFor(domain, domain.dimension === 1 ? 200 : 1000);
  return domain.interiorQuadrature(() => spacing / 3, 1).points;
}

/** The times at which an equation in t alone is written when none are asked for: its steps. */
export function stepsOf(solution: Solution, [start, end]: readonly number[]): Float64Array {
  return solution.field.times?.filter((t) => t >= start && t <= end) ?? evenly(start, end, 201);
}

/** The rows of the results, in all the problem's coordinates: every point at the first time, then at the next. */
export function rowsOf(solution: Solution, { at, times }: Sampling, stated = false): Float64Array {
  const { domain, time } = solution.problem;
  const dimension = domain?.dimension ?? 0;
  const points = at ? (stated && at.stated) || at.points : domain ? nodesOf(solution, domain) : new Float64Array(0);
  if (!time) return points;
  const own = at?.times;
  if (own) return withTimes(points, dimension, own.length, (row) => own[row]);
  return atTimes(points, dimension, times ?? (domain ? [time[1]] : stepsOf(solution, time)));
}

export function columnsOf(view: FieldView, names: readonly string[], rows: Float64Array): Columns {
  return new Map(view.evaluateAll(names, rows).map((column, k) => [names[k], column]));
}

/** Everything that a solution has at some rows, each column under the name that files give it. */
export function allColumns(solution: Solution, rows: Float64Array): Columns {
  const { problem, modes, deviation } = solution;
  const names = pointwiseNames(problem);
  const suffixed = (columns: Columns, suffix: string): [string, Float64Array][] =>
    [...columns].map(([name, column]) => [`${name}_${suffix}`, column]);
  if (modes) return new Map(modes.flatMap((mode, i) => suffixed(columnsOf(mode, names, rows), `mode${i + 1}`)));
  const spread = deviation ? suffixed(columnsOf(deviation, problem.unknowns, rows), "deviation") : [];
  return new Map([...columnsOf(solution, names, rows), ...spread]);
}

/** The times of a series of fields: those asked for, or 20 even steps. */
export const seriesTimes = ([start, end]: readonly number[], { times }: Sampling): Float64Array =>
  times ?? evenly(start, end, 21).map((time) => Math.max(start, Math.min(end, Number(time.toPrecision(15)))));
