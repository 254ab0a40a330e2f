import { formatPoint, invalid, suggestName, type Point, type Problem, type Solution } from "@rbf/core";
import { readProbes } from "../files/points.js";
import type { ProblemFile } from "../files/problem-file.js";
import { readTable } from "../files/table.js";

export interface Measurements {
  /** In the problem's coordinates. Without its time, a point is read at the end. */
  readonly points: readonly Point[];
  /** By the name of an unknown or an output, one value for each point. NaN is a gap. */
  readonly values: Readonly<Record<string, ArrayLike<number>>>;
  /** Names a measurement in messages. */
  label?(index: number): string;
}

const namesIn = ({ unknowns, outputs }: Problem): string[] => [...unknowns, ...outputs.map(({ name }) => name)];

/** A table with the problem's coordinates, and columns named after its unknowns or outputs. */
export function readMeasurements(
  content: Uint8Array | string,
  source: string,
  file: Pick<ProblemFile, "problem" | "projection">,
): Measurements {
  const { problem } = file;
  const { points, times, count } = readProbes(content, source, file);
  const table = readTable(content, source, problem.coordinates);
  // Letter case is ignored only where that cannot take the column of another name, as T would that of t.
  const known = [...problem.coordinates, ...namesIn(problem)];
  const isTwin = (name: string): boolean =>
    known.some((other) => other !== name && other.toLowerCase() === name.toLowerCase());
  const names = namesIn(problem).filter((name) => (isTwin(name) ? table.names.includes(name) : table.has(name)));
  if (names.length === 0)
    throw invalid(`${source}: No column holds measurements.`, { remedy: `Name one ${namesIn(problem).join(" or ")}.` });
  const width = problem.domain?.dimension ?? 0;
  return {
    points: Array.from({ length: count }, (_, i) => [
      ...points.subarray(i * width, (i + 1) * width),
      ...(times ? [times[i]] : []),
    ]),
    values: Object.fromEntries(names.map((name) => [name, table.numbers(name, { gaps: true })])),
    label: (i) => `${source}:${table.lines[i]}`,
  };
}

export const timeOf = ({ coordinates, time }: Problem, point: Point): number | undefined =>
  time && (point[coordinates.length - 1] ?? time[1]);

export function checkMeasurements(problem: Problem, { points, values, label }: Measurements): void {
  const { domain, time } = problem;
  for (const [name, column] of Object.entries(values)) {
    if (!namesIn(problem).includes(name))
      throw invalid(`"${name}" is no unknown or output.`, { remedy: suggestName(name, namesIn(problem)) });
    if (column.length !== points.length)
      throw invalid(`There are ${points.length} points, but ${column.length} values of ${name}.`);
  }
  points.forEach((point, i) => {
    const now = timeOf(problem, point) ?? 0;
    const isAbroad = domain && !domain.contains(Array.from(point).slice(0, domain.dimension));
    if (!isAbroad && (!time || (now >= time[0] && now <= time[1]))) return;
    const cause = isAbroad ? "the domain" : `the time from ${time?.join(" to ")}`;
    throw invalid(`${label?.(i) ?? `Point ${i + 1}`}: The measurement at ${formatPoint(point)} lies outside ${cause}.`);
  });
}

/** What a solution gives for each column of measurements. */
export function predictions(solution: Solution, { points, values }: Measurements): Float64Array[] {
  const { problem } = solution;
  const known = new Map<number | undefined, ReturnType<Solution["outputs"]>>();
  return Object.keys(values).map((name) => {
    if ((problem.outputs.find((output) => output.name === name)?.kind ?? "pointwise") === "pointwise")
      return solution.evaluate(name, points);
    return Float64Array.from(points, (point) => {
      const time = timeOf(problem, point);
      const { totals, peaks } = known.get(time) ?? solution.outputs(time);
      known.set(time, { totals, peaks });
      return (totals.get(name) ?? peaks.get(name))?.value ?? NaN;
    });
  });
}
