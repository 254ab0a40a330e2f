import { checkSchema, invalid, isRecord, type Schema } from "@rbf/core";
import type { Column, Gradients, InterpolateOptions, Points, Values } from "../types.js";
import { rowNames, type RowNames } from "../warnings.js";

/** The user's data as flat arrays, with NaN for what is missing. */
export interface Input {
  readonly dimension: number;
  readonly sites: Float64Array;
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
  readonly gradientSites: Float64Array;
  /** For each column that has them, `dimension` entries for each gradient site. */
  readonly gradients: readonly (Float64Array | undefined)[];
  readonly smoothing?: Float64Array;
  readonly nameRows: RowNames;
  readonly nameGradientRows: RowNames;
}

function optionsSchema(): Schema {
  const auto: Schema = { type: "text", choices: ["auto"] };
  const anything: Schema = { type: "anything" };
  return {
    type: "record",
    keys: {
      kernel: anything,
      epsilon: { type: "either", of: [{ type: "number", above: 0 }, auto] },
      degree: { type: "integer", min: -1, max: 30 },
      smoothing: { type: "either", of: [{ type: "number", min: 0 }, auto] },
      neighbors: { type: "integer", min: 1 },
      method: { type: "text", choices: ["auto", "global", "patches"] },
      gradients: anything,
      gradientSites: anything,
      anisotropy: anything,
      coordinates: { type: "text", choices: ["plane", "lonlat"] },
      dimension: { type: "integer", min: 1 },
      memoryLimit: { type: "number", above: 0 },
      rows: anything,
    },
  };
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);
const hasRows = (list: ArrayLike<unknown>): boolean => Array.isArray(list) && list.some(isList);

/** A copy of a flat list, or of rows of `width` numbers. */
function flatten(list: unknown, name: string, width?: number): Float64Array {
  if (!isList(list)) throw invalid("Expected a list of numbers, or of rows of numbers.", { path: [name] });
  if (ArrayBuffer.isView(list)) return new Float64Array(list as ArrayLike<number>);
  const numberAt = (entry: unknown, i: number): number => {
    if (typeof entry === "number" || entry === null || entry === undefined) return entry ?? NaN;
    throw invalid(`Expected a number, but found ${JSON.stringify(String(entry))}.`, { path: [name, i] });
  };
  if (!hasRows(list)) return Float64Array.from(list, numberAt);
  const length = width ?? (isList(list[0]) ? list[0].length : 1);
  const flat = new Float64Array(list.length * length);
  for (let i = 0; i < list.length; i++) {
    const row = list[i];
    if (!isList(row) || row.length !== length) {
      throw invalid(`Expected a row of ${length}, but found ${isList(row) ? `one of ${row.length}` : row}.`, {
        path: [name, i],
      });
    }
    for (let k = 0; k < length; k++) flat[i * length + k] = numberAt(row[k], i);
  }
  return flat;
}

export function flatPoints(points: Points | Gradients, dimension: number, name: string): Float64Array {
  const flat = flatten(points, name, dimension);
  if (flat.length % dimension === 0) return flat;
  throw invalid(`${flat.length} numbers do not make points with ${dimension} coordinates.`, { path: [name] });
}

function columnsOf(values: Values): [string, Float64Array][] {
  if (!isList(values) && isRecord(values)) {
    return Object.entries(values).map(([name, column]) => [name, flatten(column, `values.${name}`, 1)]);
  }
  const flat = flatten(values, "values");
  const { length } = values as Column;
  if (flat.length === length) return [["value", flat]];
  const width = flat.length / length;
  return Array.from({ length: width }, (_, c) => [
    String(c),
    Float64Array.from({ length }, (_, i) => flat[i * width + c]),
  ]);
}

function gradientsOf(
  { gradients }: InterpolateOptions,
  names: readonly string[],
  dimension: number,
  length: number,
): Input["gradients"] {
  if (gradients === undefined) return [];
  if (isList(gradients) && names.length > 1)
    throw invalid("With several columns, give gradients by column name.", { path: ["gradients"] });
  const byName = new Map(isList(gradients) ? [[names[0], gradients as Gradients]] : Object.entries(gradients));
  const stray = [...byName.keys()].find((name) => !names.includes(name));
  if (stray !== undefined) throw invalid(`There is no column "${stray}".`, { path: ["gradients"] });
  return names.map((name) => {
    const given = byName.get(name);
    const flat = given && flatPoints(given, dimension, "gradients");
    if (!flat || flat.length === length) return flat;
    throw invalid(`There are ${flat.length / dimension} gradients for ${length / dimension} sites.`, {
      path: ["gradients"],
    });
  });
}

export function readInput(points: Points, values: Values, options: InterpolateOptions): Input {
  const perSite = isList(options.smoothing) ? flatten(options.smoothing, "smoothing", 1) : undefined;
  const stated = Object.entries(options).filter(
    ([key, value]) => value !== undefined && !(key === "smoothing" && perSite),
  );
  checkSchema(optionsSchema(), Object.fromEntries(stated), []);

  const named = columnsOf(values);
  const sites = flatten(points, "sites");
  const count = named[0]?.[1].length ?? 0;
  if (count === 0 || sites.length === 0) throw invalid("There are too few sites: no data were given.");
  const dimension = hasRows(points)
    ? sites.length / points.length
    : (options.dimension ?? (Array.isArray(points) ? 1 : sites.length / count));
  for (const [name, { length }] of [...named, ...(perSite ? [["smoothing", perSite] as const] : [])]) {
    if (Number.isInteger(dimension) && length * dimension === sites.length) continue;
    const have = Number.isInteger(dimension) ? `${sites.length / dimension} sites` : `${sites.length} coordinates`;
    throw invalid(`There are ${have}, but "${name}" has ${length} entries.`);
  }
  const nameRows = rowNames(options.rows?.noun ?? "row", options.rows?.numbers);
  const bad = perSite?.findIndex((s) => !(s >= 0 && s < Infinity)) ?? -1;
  if (bad >= 0)
    throw invalid(`It must be a number of at least 0, and is not in ${nameRows([bad])}.`, { path: ["smoothing"] });
  const names = named.map(([name]) => name);
  const gradientSites = options.gradientSites ? flatPoints(options.gradientSites, dimension, "gradientSites") : sites;
  if (options.gradientSites && !options.gradients) throw invalid("They need `gradients`.", { path: ["gradientSites"] });
  return {
    dimension,
    sites,
    names,
    columns: named.map(([, column]) => column),
    gradientSites,
    gradients: gradientsOf(options, names, dimension, gradientSites.length),
    smoothing: perSite,
    nameRows,
    nameGradientRows: options.gradientSites ? rowNames("gradient row") : nameRows,
  };
}
