import { checkSchema, invalid, type Schema, type Warning } from "@rbf/core";
import type { InterpolateOptions } from "../types.js";
import { listed, rounded, warn } from "../warnings.js";
import { boxOf, centreOf, diagonal, evenSpacing, mapPoints, principalAxes, sidesOf, type Box } from "./axes.js";
import { spherePoint } from "./sphere.js";

/** The map from the user's coordinates to those in which distances are measured: a shift or the sphere, then a matrix. */
export interface Frame {
  readonly onSphere: boolean;
  /** Has the length of a shifted point: 3 on the sphere. */
  readonly origin: readonly number[];
  /** Row-major, with a row for each coordinate of the frame. */
  readonly matrix: readonly number[];
  /** Along each of these rows, a point beyond the box is far from the data. */
  readonly limits: Box & { readonly rows: readonly number[] };
}

/** Sides this many times apart are lopsided, and a thinner cloud of sites may be flat. */
const lopsided = 1000;
/** A query is far when it is outside the sites' box by this share of its diagonal. */
const farShare = 0.1;

export const frameDimension = ({ matrix, origin }: Frame): number => matrix.length / origin.length;

function shifted({ onSphere, origin }: Pick<Frame, "onSphere" | "origin">, points: Float64Array): Float64Array {
  if (!onSphere) {
    const moved = points.slice();
    for (let axis = 0; axis < origin.length; axis++) {
      for (let at = axis; at < moved.length; at += origin.length) moved[at] -= origin[axis];
    }
    return moved;
  }
  const placed = new Float64Array(1.5 * points.length);
  for (let i = 0; 2 * i < points.length; i++) placed.set(spherePoint(points[2 * i], points[2 * i + 1]), 3 * i);
  return placed;
}

/** The points in the frame. Those that are far from the data are marked in `outside`. */
export function toFrame(frame: Frame, points: Float64Array, outside?: Uint8Array): Float64Array {
  const placed = shifted(frame, points);
  const { rows, low, high } = frame.limits;
  if (outside) {
    const along = mapPoints(rows, frame.origin.length, placed);
    for (let row = 0; row < low.length; row++) {
      for (let i = 0, at = row; at < along.length; i++, at += low.length)
        if (along[at] < low[row] || along[at] > high[row]) outside[i] = 1;
    }
  }
  return mapPoints(frame.matrix, frame.origin.length, placed);
}

/** The derivative of the frame's coordinates at a user's point, once along each of the given axes. */
export function frameDerivative(
  { onSphere, matrix, origin }: Frame,
  point: ArrayLike<number>,
  ...axes: number[]
): number[] {
  if (!onSphere) return matrix.filter((_, i) => i % origin.length === axes[0]).map((x) => (axes.length > 1 ? 0 : x));
  const north = axes.reduce((sum, axis) => sum + axis, 0);
  return spherePoint(point[0], point[1], axes.length - north, north);
}

function statedMetric(anisotropy: NonNullable<InterpolateOptions["anisotropy"]>, length: number): number[] {
  const check = (schema: Schema): void => checkSchema(schema, anisotropy, ["anisotropy"]);
  const [number, positive]: Schema[] = [{ type: "number" }, { type: "number", above: 0 }];
  if (!Array.isArray(anisotropy)) {
    check({ type: "record", keys: { angle: number, ratio: positive }, required: ["angle", "ratio"] });
    if (length !== 2) throw invalid("An angle and a ratio need two coordinates.", { path: ["anisotropy"] });
    const { angle, ratio } = anisotropy as { angle: number; ratio: number };
    return [Math.cos(angle) / ratio, Math.sin(angle) / ratio, -Math.sin(angle), Math.cos(angle)];
  }
  const isMatrix = Array.isArray(anisotropy[0]);
  check({ type: "list", length, of: isMatrix ? { type: "list", length, of: number } : positive });
  return isMatrix ? anisotropy.flat() : diagonal(anisotropy.map((scale: number) => 1 / scale));
}

function balancingMetric(box: Box, mayRescale: boolean, warnings: Warning[]): number[] {
  // A side that is only rounding error is no side.
  const sides = sidesOf(box).map((side, axis) => (side > 1e-13 * Math.abs(box.high[axis]) ? side : 0));
  const longest = Math.max(...sides);
  if (!sides.some((side) => side > 0 && side * lopsided < longest)) return diagonal(sides.map(() => 1));
  const ranges = `The axes have very different ranges (${listed(sides.map((side) => rounded(side)))})`;
  const outcome = mayRescale ? "so each was rescaled to its own range" : "so distances all but ignore the short ones";
  warn(
    warnings,
    "lopsided-axes",
    `${ranges}, ${outcome}.`,
    "Give `anisotropy`, a length for each axis, to set the scales.",
  );
  return diagonal(sides.map((side) => (mayRescale && side > 0 ? longest / side : 1)));
}

const subspaceName = (rank: number): string =>
  ["at one point", "on a straight line", "on a plane"][rank] ?? `in a subspace of ${rank} dimensions`;

export function chooseFrame(
  sites: Float64Array,
  dimension: number,
  options: InterpolateOptions,
  mayProject: boolean,
  warnings: Warning[],
): Frame {
  const onSphere = options.coordinates === "lonlat";
  const isAutomatic = options.kernel === undefined;
  const box = boxOf(sites, dimension);
  const origin = onSphere ? [0, 0, 0] : centreOf(box);
  const width = origin.length;
  const metric = onSphere
    ? diagonal([1, 1, 1])
    : options.anisotropy
      ? statedMetric(options.anisotropy, dimension)
      : balancingMetric(box, isAutomatic, warnings);
  const placed = shifted({ onSphere, origin }, sites);
  const metricColumns = metric.map((_, i) => metric[(i % width) * width + Math.floor(i / width)]);
  const axes = Float64Array.from(principalAxes(mapPoints(metric, width, placed), width));
  const principal = [...mapPoints(metricColumns, width, axes)];
  const rows = [...principal, ...metric];
  const { low, high } = boxOf(mapPoints(rows, width, placed), 2 * width);
  const sides = sidesOf({ low, high }).slice(0, width);
  const margin = farShare * Math.hypot(...sidesOf({ low, high }).slice(width));
  const limits = { rows, low: low.map((x) => x - margin), high: high.map((x) => x + margin) };

  // Rounded coordinates leave a line a little thick. With a stated kernel, only what SciPy cannot fit is called flat.
  const thin = Math.min(sides[0] / lopsided, evenSpacing(sides, sites.length / dimension) / 2);
  const rankAbove = (thickness: number): number => sides.findLastIndex((side) => side > thickness) + 1;
  const rank = onSphere ? width : rankAbove(Math.max(1e-6 * sides[0], isAutomatic ? thin : 0));
  if (rank > 0 && rank < width && mayProject) {
    const where = subspaceName(rank);
    if (options.degree !== undefined && options.degree > 0) {
      throw invalid(
        `The sites lie ${where}, so they cannot fix a polynomial of degree ${options.degree} in ${width} dimensions.`,
        {
          remedy: "Leave `degree` out, or use fewer coordinates.",
        },
      );
    }
    warn(warnings, "flat-sites", `The sites lie ${where}. The fit is made there, and does not vary across it.`);
    return { onSphere, origin, matrix: principal.slice(0, rank * width), limits };
  }
  if (
    !onSphere &&
    mayProject &&
    rank > 0 &&
    rankAbove(thin) < width &&
    !warnings.some(({ code }) => code === "lopsided-axes")
  ) {
    const message = `The sites lie almost ${subspaceName(rankAbove(thin))}, so values away from it are poorly fixed.`;
    warn(warnings, "flat-sites", message, "Leave `kernel` out, or use fewer coordinates.");
  }
  return { onSphere, origin, matrix: metric, limits };
}
