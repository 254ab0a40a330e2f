import { invalid, type Warning } from "@rbf/core";
import type { InterpolateOptions } from "../types.js";
import { listed, rounded, warn, type RowNames } from "../warnings.js";
import { boxOf, evenSpacing, sidesOf } from "./axes.js";
import { chooseFrame, frameDerivative, frameDimension, toFrame, type Frame } from "./frame.js";
import type { Input } from "./input.js";
import { findRepeats, mergeRepeats } from "./repeats.js";
import { allIndices, columnOf, gather, those, valueScale, type Samples } from "./samples.js";

/** Columns with values at the same sites, ready to fit. */
export interface Prepared {
  readonly columns: readonly number[];
  readonly frame: Frame;
  /** The values come first, and any slopes after them. */
  readonly samples: Samples;
  /** For each value, its position in the input. */
  readonly rows: Int32Array;
  /** For each value, its site in the user's coordinates. */
  readonly sites: Float64Array;
}

/** Sites this many times nearer to each other than to the rest are one site. On a line, close pairs are more common. */
const repeatGap = (dimension: number): number => (dimension > 1 ? 1e-3 : 1e-4);
/** With a stated kernel, only pairs that would ruin the solve are merged, so that the numbers stay SciPy's. */
const strictGap = 1e-6;

function join(parts: readonly Float64Array[], into: Float64Array): Float64Array {
  parts.reduce((at, part) => (into.set(part, at), at + part.length), 0);
  return into;
}
const joined = (parts: readonly Float64Array[]): Float64Array =>
  parts.length === 1 ? parts[0] : join(parts, new Float64Array(parts.reduce((sum, part) => sum + part.length, 0)));

function usableRows(
  sites: Float64Array,
  dimension: number,
  nameRows: RowNames,
  onSphere: boolean,
  warnings: Warning[],
): Int32Array {
  const all = allIndices(sites.length / dimension);
  const isPlaced = new Uint8Array(all.length).fill(1);
  for (let i = 0; i < sites.length; i++) if (!Number.isFinite(sites[i])) isPlaced[Math.floor(i / dimension)] = 0;
  const unplaced = [...all.filter((i) => isPlaced[i] === 0)];
  if (unplaced.length > 0)
    warn(
      warnings,
      "missing-coordinates",
      `A coordinate is missing or not finite in ${nameRows(unplaced)}, which the fit leaves out.`,
    );
  const beyond = onSphere ? [...all.filter((i) => isPlaced[i] === 1 && Math.abs(sites[2 * i + 1]) > 90)] : [];
  if (beyond.length > 0)
    throw invalid(`The latitude is beyond 90 degrees in ${nameRows(beyond)}.`, { remedy: "Longitude comes first." });
  return those(all, (i) => isPlaced[i] === 1);
}

/** The rows with a value, then those with a derivative along each axis. */
interface Pattern {
  readonly columns: number[];
  readonly rows: Int32Array[];
}

function patternsOf(input: Input, onSphere: boolean, warnings: Warning[]): Pattern[] {
  const { dimension, sites, gradientSites, nameRows } = input;
  const placed = usableRows(sites, dimension, nameRows, onSphere, warnings);
  const sloped =
    gradientSites === sites ? placed : usableRows(gradientSites, dimension, input.nameGradientRows, onSphere, warnings);
  const patterns: Pattern[] = [];
  input.columns.forEach((column, c) => {
    const gradients = input.gradients[c];
    const rows = [those(placed, (i) => Number.isFinite(column[i]))];
    for (let axis = 0; gradients && axis < dimension; axis++) {
      // At a pole, longitude has no direction.
      const isVoid = (i: number): boolean => onSphere && axis === 0 && Math.abs(gradientSites[2 * i + 1]) === 90;
      rows.push(those(sloped, (i) => Number.isFinite(gradients[i * dimension + axis]) && !isVoid(i)));
    }
    const hasSlope = (i: number): boolean =>
      gradientSites === sites && !!gradients?.subarray(i * dimension, (i + 1) * dimension).some(Number.isFinite);
    const missing = [...placed.filter((i) => !Number.isFinite(column[i]) && !hasSlope(i))];
    if (rows[0].length === 0) throw invalid(`There are too few sites: "${input.names[c]}" has no values.`);
    if (missing.length > 0) {
      warn(
        warnings,
        "missing-values",
        `"${input.names[c]}" is missing or not finite in ${nameRows(missing)}, which its fit leaves out.`,
      );
    }
    const isSame = (other: Int32Array, k: number): boolean =>
      other.length === rows[k].length && other.every((row, i) => row === rows[k][i]);
    const same = patterns.find((pattern) => pattern.rows.length === rows.length && pattern.rows.every(isSame));
    if (same) same.columns.push(c);
    else patterns.push({ columns: [c], rows });
  });
  return patterns;
}

/** The largest difference between the values of a group, as it is and as a share of its column's range. */
function disagreement(samples: Samples, groups: readonly number[][]): { size: number; share: number } {
  let worst = { size: 0, share: 0 };
  for (let c = 0; c < samples.columns; c++) {
    const [column, scale] = [columnOf(samples, c), valueScale(samples, c)];
    for (const group of groups) {
      const [size] = sidesOf(boxOf(gather(column, 1, group), 1));
      if (size / scale > worst.share) worst = { size, share: size / scale };
    }
  }
  return worst;
}

/** Merges the repeated sites of one kind of data, and says so. */
function distinct(
  samples: Samples,
  rows: Int32Array,
  nameRows: RowNames,
  options: InterpolateOptions,
  warnings: Warning[],
): [Samples, Int32Array] {
  const { smoothing = 0, kernel, neighbors } = options;
  const isSmoothed = samples.smoothing
    ? samples.smoothing.every((s) => s > 0)
    : smoothing !== "auto" && smoothing !== 0;
  if (isSmoothed && neighbors !== undefined) return [samples, rows];
  const usual = repeatGap(samples.dimension);
  const gap = isSmoothed ? 0 : kernel === undefined ? usual : strictGap;
  const merged = mergeRepeats(samples, gap);
  const keptRows = merged.kept.map((i) => rows[i]);
  const named = (groups: number[][], of: Int32Array): string =>
    listed(
      groups.map((group) => nameRows(group.map((i) => of[i]).sort((a, b) => a - b))),
      "; ",
      5,
    );
  if (merged.groups.length > 0 && !isSmoothed) {
    const { size } = disagreement(samples, merged.groups);
    const outcome = size > 0 ? `at their mean; the values differ by up to ${rounded(size)}` : "and their values agree";
    warn(
      warnings,
      "repeated-sites",
      `Some sites are repeated, or nearly so (${named(merged.groups, rows)}). They were merged, ${outcome}.`,
    );
  }
  if (gap === strictGap && smoothing === 0) {
    const close = findRepeats(merged.samples, usual);
    if (disagreement(merged.samples, close).share > 10 * usual) {
      const message = `Some sites are nearly repeated with different values (${named(close, keptRows)}), so the fit swings near them.`;
      warn(warnings, "close-sites", message, "Set `smoothing`, or leave `kernel` out to have them merged.");
    }
  }
  return [merged.samples, keptRows];
}

function withSlopes(values: Samples, slopes: readonly { samples: Samples; directions: Float64Array }[]): Samples {
  const all = [values, ...slopes.map(({ samples }) => samples)];
  const points = joined(all.map((part) => part.points));
  const count = points.length / values.dimension;
  // A slope times the spacing is of the size of a change in value, which keeps the matrices balanced.
  const spacing = evenSpacing(sidesOf(boxOf(points, values.dimension)), count);
  const sized = (data: Float64Array): Float64Array => data.map((x) => x * spacing);
  const columns = Array.from({ length: values.columns }, (_, c) =>
    all.map((part, k) => (k > 0 ? sized(columnOf(part, c)) : columnOf(part, c))),
  );
  return {
    ...values,
    count,
    points,
    directions: joined([new Float64Array(values.points.length), ...slopes.map(({ directions }) => sized(directions))]),
    values: joined(columns.flat()),
    smoothing: join([values.smoothing ?? new Float64Array(values.count).fill(1)], new Float64Array(count)),
  };
}

/** Drops what is missing, chooses coordinates and merges repeated sites. `mayProject` lets flat sites lose dimensions. */
export function prepare(
  input: Input,
  options: InterpolateOptions,
  mayProject: boolean,
  warnings: Warning[],
): Prepared[] {
  const { dimension, gradientSites } = input;
  const onSphere = options.coordinates === "lonlat";
  if (onSphere && (dimension !== 2 || options.anisotropy)) {
    throw invalid("Longitude and latitude need exactly two coordinates, and take no anisotropy.", {
      path: ["coordinates"],
    });
  }
  return patternsOf(input, onSphere, warnings).map(({ columns, rows }) => {
    const places = rows.map((some, kind) => gather(kind > 0 ? gradientSites : input.sites, dimension, some));
    const hasSlopes = rows.slice(1).some((some) => some.length > 0);
    const frame = chooseFrame(joined(places), dimension, options, mayProject && !hasSlopes, warnings);
    const samplesOf = (kind: number, values: Float64Array[], smoothing?: Float64Array): Samples => ({
      dimension: frameDimension(frame),
      count: rows[kind].length,
      points: toFrame(frame, places[kind]),
      columns: columns.length,
      values: joined(values),
      smoothing,
    });
    const given = samplesOf(
      0,
      columns.map((c) => gather(input.columns[c], 1, rows[0])),
      input.smoothing && gather(input.smoothing, 1, rows[0]),
    );
    const [values, valueRows] = distinct(given, rows[0], input.nameRows, options, warnings);
    const slopes = rows.slice(1).flatMap((some, axis) => {
      if (some.length === 0) return [];
      const along = columns.map((c) =>
        Float64Array.from(some, (i) => input.gradients[c]?.[i * dimension + axis] ?? NaN),
      );
      const [samples, kept] = distinct(
        samplesOf(axis + 1, along),
        some,
        input.nameGradientRows,
        { ...options, smoothing: 0 },
        warnings,
      );
      const directions = [...kept].flatMap((i) => frameDerivative(frame, gather(gradientSites, dimension, [i]), axis));
      return [{ samples, directions: Float64Array.from(directions) }];
    });
    const samples = hasSlopes ? withSlopes(values, slopes) : values;
    return { columns, frame, samples, rows: valueRows, sites: gather(input.sites, dimension, valueRows) };
  });
}
