// The flat pieces of a domain that pictures are drawn on: a 2D domain itself, and the skin and slices of a solid.
import type { Domain } from "@rbf/core";
import { outlineOf, surfaceOf } from "@rbf/geometry";
import { gridPoints, type Grid, type Polyline } from "@rbf/plot";

export interface Section {
  readonly grid: Omit<Grid, "values">;
  /** The two axes of the domain that the grid runs along. */
  readonly plane: readonly number[];
  readonly outline: readonly Polyline[];
  /** In the domain's own coordinates: the points of the grid, and then any that only count towards the colour bar. */
  readonly points: Float64Array;
}

/** A plane through a solid, on which the coordinate `axis` has the value `level`. */
export interface Cut {
  readonly axis: number;
  readonly level: number;
}

export const joined = (a: Float64Array, b: Float64Array): Float64Array => {
  const both = new Float64Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
};

export /** About `count` points over a rectangle, in cells that are square unless it is very slender. */
function gridOver(from: readonly number[], to: readonly number[], count: number): Omit<Grid, "values"> {
  const aspect = Math.max(1 / 12, Math.min(12, (to[0] - from[0]) / (to[1] - from[1])));
  return { from, to, columns: Math.ceil(Math.sqrt(count * aspect)), rows: Math.ceil(Math.sqrt(count / aspect)) };
}

/** A 2D domain, with about `count` points. */
export function planeOf(domain: Domain, count: number): Section {
  const grid = gridOver(domain.bounds.from, domain.bounds.to, count);
  const outline = outlineOf(domain).map(({ points }) => points);
  // The extremes are mostly on the boundary, so some of its points count towards the colour bar.
  const rim = Float64Array.from(outline.flatMap((line) => [...line]));
  const stride = Math.ceil(rim.length / 1000);
  const some = rim.filter((_, i) => (i >> 1) % stride === 0);
  return { grid, plane: [0, 1], outline, points: joined(gridPoints(grid), some) };
}

export interface Skin {
  readonly vertices: Float64Array;
  readonly triangles: Int32Array;
}

/** The triangles of a solid's surface, with every vertex at a point where the solution has a value. */
export function skinOf(domain: Domain, width?: number): Skin {
  const { vertices, triangles } = surfaceOf(domain, width);
  for (let i = 0; i < vertices.length; i += 3) {
    const vertex = vertices.subarray(i, i + 3);
    if (!domain.contains(vertex)) vertex.set(domain.nearestBoundary(vertex).point);
  }
  return { vertices, triangles };
}

/** Where a plane cuts a skin, as segments in the two axes of `plane` that all run the same way round. */
function crossingsOf({ vertices, triangles }: Skin, axis: number, level: number, plane: readonly number[]): number[][] {
  const segments: number[][] = [];
  for (let k = 0; k < triangles.length; k += 3) {
    const ends: number[][] = [];
    for (let side = 0; side < 3; side++) {
      const [a, b] = [3 * triangles[k + side], 3 * triangles[k + ((side + 1) % 3)]];
      const [from, to] = [vertices[a + axis] - level, vertices[b + axis] - level];
      if (from < 0 === to < 0) continue;
      ends[from < 0 ? 0 : 1] = plane.map(
        (j) => vertices[a + j] + (from / (from - to)) * (vertices[b + j] - vertices[a + j]),
      );
    }
    if (ends.length > 0) segments.push(ends.flat());
  }
  return segments;
}

const planeAcross = (axis: number): number[] => [0, 1, 2].filter((k) => k !== axis);

/** It is taken just beside the plane, towards the middle at the far end, for a seam or a face may lie in the plane. */
function outlineAt({ bounds, size }: Domain, skin: Skin, { axis, level }: Cut): number[][] {
  const aside = level + 1e-7 * size < bounds.to[axis] ? 1e-7 * size : -1e-7 * size;
  return crossingsOf(skin, axis, level + aside, planeAcross(axis));
}

/** The middle plane that cuts the most area. Along y it is upright, which wins a tie. */
export function widestCut(domain: Domain, skin: Skin): Cut {
  const { from, to } = domain.bounds;
  const cuts = [1, 2, 0].map((axis) => {
    const unit = 10 ** Math.floor(Math.log10(to[axis] - from[axis]) - 3);
    const cut = { axis, level: unit * Math.round((from[axis] + to[axis]) / 2 / unit) };
    const area = outlineAt(domain, skin, cut).reduce((sum, [x0, y0, x1, y1]) => sum + (x1 - x0) * (y0 + y1), 0);
    return { cut, area: Math.abs(area) };
  });
  return cuts.sort((a, b) => (Math.abs(a.area - b.area) < 0.02 * a.area ? 0 : b.area - a.area))[0].cut;
}

/** A slice of a solid, with about `count` points. */
export function sliceOf(domain: Domain, skin: Skin, cut: Cut, count: number): Section {
  const plane = planeAcross(cut.axis);
  const [from, to] = [domain.bounds.from, domain.bounds.to].map((corner) => plane.map((k) => corner[k]));
  const grid = gridOver(from, to, count);
  const flat = gridPoints(grid);
  const points = Float64Array.from({ length: 1.5 * flat.length }, (_, i) =>
    i % 3 === cut.axis ? cut.level : flat[2 * Math.floor(i / 3) + plane.indexOf(i % 3)],
  );
  return { grid, plane, outline: outlineAt(domain, skin, cut), points };
}
