// A model's values at the points that were asked for, as named columns.
import { checkLimit, invalid, type Warning } from "@rbf/core";
import type { Bounds, CrossValidation } from "@rbf/interpolate";
import type { ModelChoices } from "./choices.js";
import type { Model } from "./model.js";

export type Columns = [name: string, values: Float64Array][];

export interface Results {
  readonly points: Float64Array;
  readonly coordinates: Columns;
  /** The values, then any derivatives and uncertainty. */
  readonly values: Columns;
  /** 1 where a point is far outside the data. */
  readonly outside: Uint8Array;
  readonly warnings: readonly Warning[];
}

export function boundsOf({ fit }: Model, { bounds }: ModelChoices): Bounds {
  if (!bounds) return fit.bounds;
  const [from, to] = [bounds.slice(0, fit.dimension), bounds.slice(fit.dimension)];
  if (to.length === fit.dimension && from.every((low, axis) => low < to[axis])) return { from, to };
  throw invalid("--bounds: Expected the least of each coordinate and then the largest, such as 0,0,100,50.");
}

/** The counts of --grid. One count serves every axis. */
export function countsOf({ fit: { dimension } }: Model, { grid }: ModelChoices): number[] | undefined {
  if (!grid) return undefined;
  const counts = grid.length === 1 ? new Array<number>(dimension).fill(grid[0]) : grid;
  if (counts.length !== dimension)
    throw invalid(`--grid: There are ${grid.length} counts for ${dimension} coordinates.`);
  checkLimit(
    "resultPoints",
    counts.reduce((product, count) => product * count),
    `--grid: ${counts.join("x")}`,
  );
  return counts;
}

const everyNth = (data: Float64Array, first: number, step: number): Float64Array =>
  new Float64Array(data.length / step).map((_, i) => data[i * step + first]);

/** At the given points, or else on the grid, or else at the sites. */
export function resultsOf(model: Model, choices: ModelChoices, at: Float64Array | undefined): Results {
  const { fit, coords, columns } = model;
  const { derivatives = 0, uncertainty } = choices;
  const options = { gradients: derivatives > 0, hessians: derivatives > 1, uncertainty };
  const counts = countsOf(model, choices);
  const grid = at || !counts ? undefined : fit.grid(counts, { ...options, ...boundsOf(model, choices) });
  const points = at ?? grid?.points ?? fit.sites(columns[0][1]);
  const found = grid ?? fit.evaluate(points, options);
  const { length } = coords;
  const extras = columns.flatMap(([name, c]): Columns => {
    const [gradients, hessians, deviation] = [found.gradients?.[c], found.hessians?.[c], found.uncertainty?.[c]];
    const own: Columns = deviation ? [[`uncertainty(${name})`, deviation]] : [];
    for (let a = 0; gradients && a < length; a++)
      own.push([`d(${name})/d(${coords[a]})`, everyNth(gradients, a, length)]);
    for (let a = 0; hessians && a < length; a++) {
      for (let b = a; b < length; b++)
        own.push([`d2(${name})/d(${coords[a]})d(${coords[b]})`, everyNth(hessians, a * length + b, length ** 2)]);
    }
    return own;
  });
  return {
    points,
    coordinates: coords.map((name, axis) => [name, everyNth(points, axis, length)]),
    values: [...columns.map(([name, c]): Columns[number] => [name, found.values[c]]), ...extras],
    outside: found.outside,
    warnings: found.warnings,
  };
}

/** The object of --json and of a .json file. */
export function reportOf(
  model: Model,
  results: Results | undefined,
  checks: readonly CrossValidation[],
  warnings: readonly string[],
): object {
  const lists = (columns: Columns = []): object =>
    Object.fromEntries(columns.map(([name, values]) => [name, Array.from(values)]));
  return {
    values: lists(results?.values),
    points: lists(results?.coordinates),
    outside: Array.from(results?.outside ?? [], Boolean),
    options: Object.fromEntries(model.columns.map(([name, c]) => [name, model.fit.settings[c]])),
    crossValidation: Object.fromEntries(
      checks.map(({ rms, max, rows }, k) => [model.columns[k][0], { rms, max, sites: rows.length }]),
    ),
    warnings,
  };
}
