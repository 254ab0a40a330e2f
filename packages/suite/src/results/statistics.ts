// What the summary of a random problem has besides its mean and deviation.
import { followsMean, type RandomResult, type Solution, type Warning } from "@rbf/core";

type Columns = Readonly<Record<string, number[]>>;

export interface Statistics {
  readonly samples?: number;
  /** The standard error of each sampled mean under `values`. */
  readonly samplingError?: Columns;
  readonly sobol?: RandomResult["sobol"];
  /** By probability, and then by unknown. */
  readonly quantiles?: Readonly<Record<string, Columns>>;
}

const probabilities = [0.05, 0.5, 0.95];
/** Each point costs a sort. */
const mostQuantilePoints = 2000;

function quantilesOf(
  result: RandomResult,
  deviation: Columns,
  rows: Float64Array,
  width: number,
): Statistics["quantiles"] {
  if (!result.quantiles || rows.length > mostQuantilePoints * width) return undefined;
  const each = Object.entries(deviation).map(([name, column]) => {
    const inside = rows.filter((_, at) => !Number.isNaN(column[Math.floor(at / width)]));
    const found = inside.length > 0 ? result.quantiles?.(name, probabilities, inside) : undefined;
    const spread = (p: number, next = 0): number[] =>
      column.map((value) => (Number.isNaN(value) ? NaN : (found?.[p][next++] ?? NaN)));
    return { name, spread };
  });
  return Object.fromEntries(
    probabilities.map((probability, p) => [
      probability,
      Object.fromEntries(each.map(({ name, spread }) => [name, spread(p)])),
    ]),
  );
}

export function statisticsOf(
  { result, problem }: Solution,
  { deviation }: { deviation?: Columns },
  rows: Float64Array | undefined,
): Statistics {
  if (result.kind !== "random") return {};
  const { samples, sobol } = result;
  const errors = (count: number): Columns | undefined =>
    deviation &&
    Object.fromEntries(
      Object.entries(deviation).map(([name, column]) => [name, column.map((value) => value / Math.sqrt(count))]),
    );
  return {
    samples,
    samplingError: samples === undefined ? undefined : errors(samples),
    sobol,
    quantiles: deviation && rows && quantilesOf(result, deviation, rows, problem.coordinates.length),
  };
}

export function statisticsWarnings({ result, problem }: Solution): Warning[] {
  if (result.kind !== "random" || result.ensemble?.samples === result.samples) return [];
  const names = problem.outputs.filter(({ formula }) => !followsMean(problem, formula)).map(({ name }) => name);
  if (names.length === 0) return [];
  const message = `The mean of ${names.join(", ")} does not follow from the mean of the solution, and is taken over the first ${result.ensemble?.samples} samples only.`;
  return [{ code: "fewer-samples", message }];
}
