// What a problem file takes from other files: series, fields, point sources and lines.
import {
  checkLimit,
  checkSchema,
  invalid,
  isRecord,
  parseJson,
  type Definition,
  type Domain,
  type Schema,
  type Warning,
} from "@rbf/core";
import type { Projection } from "@rbf/geometry";
import { interpolate } from "@rbf/interpolate";
import { timeSeries, type Between } from "./series.js";
import { interleave, readTable, type Table } from "./table.js";
import { textOf, type ReadFile } from "./text.js";

export interface DataContext {
  readonly readFile: ReadFile;
  readonly domain: Domain | undefined;
  /** The problem's coordinates of space. */
  readonly axes: readonly string[];
  readonly time: readonly number[] | undefined;
  readonly projection: Projection | undefined;
  warn(warning: Warning): void;
}

const text: Schema = { type: "text" };

/** The forms of a definition that reads a table. */
export const dataSchemas = {
  data: {
    type: "record",
    keys: {
      data: { ...text, about: "a table with the columns x, y, z for a field, or t for a time series" },
      column: { ...text, about: "the column of values" },
      between: { type: "text", choices: ["linear", "step", "smooth"], about: "how a series runs between its rows" },
    },
    required: ["data", "column"],
    about: "a field or a time series, from measurements",
  },
  points: {
    type: "record",
    keys: {
      points: { ...text, about: "a table with the coordinates of each source" },
      column: { ...text, about: "the column of strengths" },
    },
    required: ["points", "column"],
    about: "a sum of point sources",
  },
} satisfies Record<string, Schema>;

export const lineSchema: Schema = { ...text, about: "a line, as GeoJSON or a table of x, y" };

/** Columns of coordinates, with x and y turned from degrees to metres where there is a projection. */
export function projected(columns: readonly Float64Array[], projection: Projection | undefined): Float64Array[] {
  const result = columns.map((column) => column.slice());
  if (projection) columns[0].forEach((x, i) => ([result[0][i], result[1][i]] = projection(x, columns[1][i])));
  return result;
}

const placesIn = (table: Table, { axes, projection }: DataContext): Float64Array[] =>
  projected(
    axes.map((axis) => table.numbers(axis)),
    projection,
  );

/** A smooth field through measurements, in those coordinates of the problem that the table has. */
function scatteredField(table: Table, column: string, context: DataContext): Definition {
  const { domain, projection, warn } = context;
  const present = context.axes.filter((axis) => table.has(axis) && axis !== column);
  const axes = present.length === 0 || projection ? context.axes : present;
  const say = (warning: Warning): void => warn({ ...warning, message: `${table.source}: ${warning.message}` });
  const absent = context.axes.filter((axis) => !axes.includes(axis)).join(" or ");
  if (absent)
    say({ code: "fewer-coordinates", message: `There is no column ${absent}, so ${column} does not vary that way.` });
  const [sites, values] = [interleave(placesIn(table, { ...context, axes })), table.numbers(column, { gaps: true })];
  const fit = interpolate(
    sites,
    { [column]: values },
    { dimension: axes.length, rows: { noun: "line", numbers: table.lines } },
  );
  const rim = domain?.pieces.map(({ middle }) => axes.map((axis) => middle[context.axes.indexOf(axis)])) ?? [];
  [...fit.warnings, ...fit.evaluate(rim).warnings].forEach(say);
  return {
    of: axes,
    smooth: true,
    value: (...point) => fit.at(point),
    derivative(orders, ...point) {
      const [first, second, third] = orders.flatMap((order, axis) => Array<number>(order).fill(axis));
      if (third !== undefined) return undefined;
      return second === undefined ? fit.gradientAt(point)[first] : fit.hessianAt(point)[first][second];
    },
  };
}

function measurements(entry: Record<string, unknown>, context: DataContext): Definition {
  checkSchema(dataSchemas.data, entry);
  const { data, column, between: rule } = entry as { data: string; column: string; between?: Between };
  const table = readTable(context.readFile(data), data, [column, "t", ...context.axes]);
  // A column of temperatures, T, is not a column of times.
  const hasTime = table.names.includes("t") || (table.has("t") && column.toLowerCase() !== "t");
  const hasSpace = context.axes.some((axis) => table.has(axis) && axis !== column);
  if (hasTime && hasSpace && table.names.includes("t")) {
    throw invalid(`${data} has columns of both space and time.`, {
      remedy: "Give a field in x, y, z or a series in t, and combine them in a formula.",
    });
  }
  if (hasSpace || (!hasTime && !rule && context.axes.length > 0)) {
    if (rule) throw invalid("between applies only to a series in t.", { path: ["between"] });
    return scatteredField(table, column, context);
  }
  if (!context.time) throw invalid(`${data} is a series in t, but the problem has no time.`);
  return timeSeries(table, column, rule ?? "linear", context.time);
}

/** A sum in halves, so that a long table makes a shallow formula. */
function sumOf(terms: readonly string[]): string {
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : `(${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))})`;
}

function pointSources(entry: Record<string, unknown>, context: DataContext): Definition {
  checkSchema(dataSchemas.points, entry);
  const { points, column } = entry as { points: string; column: string };
  if (context.axes.length === 0) throw invalid("Point sources need a domain.");
  const table = readTable(context.readFile(points), points, [column, ...context.axes]);
  checkLimit("pointSources", table.lines.length, `${points}: The table`);
  const places = placesIn(table, context);
  const offsets = (i: number): string => context.axes.map((axis, k) => `${axis} - (${places[k][i]})`).join(", ");
  return sumOf(Array.from(table.numbers(column), (strength, i) => `(${strength}) * delta(${offsets(i)})`));
}

/** The definition that `{ data: ... }` or `{ points: ... }` stands for. */
export const readData = (entry: Record<string, unknown>, context: DataContext): Definition =>
  Object.keys(entry).some((key) => key.toLowerCase() === "points")
    ? pointSources(entry, context)
    : measurements(entry, context);

function geoJsonLines(value: unknown): number[][][] {
  if (isRecord(value)) return geoJsonLines(value.features ?? value.geometry ?? value.geometries ?? value.coordinates);
  if (!Array.isArray(value) || value.length === 0) return [];
  const isPosition = (entry: unknown): entry is unknown[] =>
    Array.isArray(entry) && entry.some((part) => typeof part === "number" || typeof part === "string");
  const positions = isPosition(value) ? [value] : value.some(isPosition) ? value : undefined;
  if (!positions) return value.flatMap(geoJsonLines);
  const wrong = positions.find((entry) => !(isPosition(entry) && entry.length >= 2 && entry.every(Number.isFinite)));
  if (wrong !== undefined)
    throw invalid(`The position ${JSON.stringify(wrong).slice(0, 60)} is not a pair of numbers.`);
  return [positions];
}

/** The lines of a GeoJSON file, or the one line through the rows of a table. */
export function readLines(along: unknown, context: DataContext): number[][][] {
  checkSchema(lineSchema, along);
  const path = along as string;
  const bytes = context.readFile(path);
  const content = textOf(bytes);
  const { axes, projection } = context;
  if (!/json$/i.test(path) && !content.trimStart().startsWith("{")) {
    const places = placesIn(readTable(bytes, path, axes), context);
    return [Array.from(places[0], (_, i) => places.map((column) => column[i]))];
  }
  const lines = geoJsonLines(parseJson(content, path));
  if (lines.length === 0) throw invalid(`${path} holds no line.`);
  return lines.map((line) => line.map((point) => projection?.(point[0], point[1]) ?? point.slice(0, axes.length)));
}
