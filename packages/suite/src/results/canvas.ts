// For a domain of each dimension: the points that a picture needs values at, and how it draws them.
import type { Domain } from "@rbf/core";
import { outlineOf, surfaceOf } from "@rbf/geometry";
import { chartPicture, fieldPicture, gridPoints, surfacePicture, type Grid, type Picture, type Range } from "@rbf/plot";
import { formatNumber } from "./format.js";
import { evenly } from "./values.js";

export interface Caption {
  readonly title: string;
  readonly label: string;
  readonly range: Range;
  /** The levels of a plane's contours, where even ones will not do. */
  readonly contours?: readonly number[];
  /** The standard deviation, which a curve shows as a band. */
  readonly band?: Float64Array;
}

export interface Canvas {
  readonly points: Float64Array;
  draw(values: Float64Array, caption: Caption): Picture[];
}

const joined = (a: Float64Array, b: Float64Array): Float64Array => {
  const both = new Float64Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
};

/** About `count` points over a rectangle, in cells that are square unless it is very slender. */
function gridOver(from: readonly number[], to: readonly number[], count: number): Omit<Grid, "values"> {
  const aspect = Math.max(1 / 12, Math.min(12, (to[0] - from[0]) / (to[1] - from[1])));
  return { from, to, columns: Math.ceil(Math.sqrt(count * aspect)), rows: Math.ceil(Math.sqrt(count / aspect)) };
}

function lineCanvas({ bounds }: Domain): Canvas {
  const x = evenly(bounds.from[0], bounds.to[0], 801);
  return {
    points: x,
    draw: (y, { title, label, range, band }) => [
      chartPicture([{ x, y, band }], { title, x: { label: "x" }, y: { label, range: band ? undefined : range } }),
    ],
  };
}

function planeCanvas(domain: Domain, count: number): Canvas {
  const grid = gridOver(domain.bounds.from, domain.bounds.to, count);
  const outline = outlineOf(domain).map(({ points }) => points);
  // The extremes are mostly on the boundary, so some of its points count towards the colour bar.
  const rim = Float64Array.from(outline.flatMap((line) => [...line]));
  const stride = Math.ceil(rim.length / 1000);
  return {
    points: joined(
      gridPoints(grid),
      rim.filter((_, i) => (i >> 1) % stride === 0),
    ),
    draw: (values, caption) => [
      fieldPicture({ ...grid, values: values.subarray(0, grid.columns * grid.rows) }, { ...caption, outline }),
    ],
  };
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
function sectionOf({ vertices, triangles }: Skin, axis: number, level: number, plane: readonly number[]): number[][] {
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

function solidCanvas(domain: Domain, count: number): Canvas {
  const { from, to } = domain.bounds;
  const skin = skinOf(domain, domain.size / Math.sqrt(count / 16));
  // The slice is the middle plane that cuts the most area. Along y it is upright, which wins a tie.
  const [{ axis, level, plane, outline }] = [1, 2, 0]
    .map((axis) => {
      const unit = 10 ** Math.floor(Math.log10(to[axis] - from[axis]) - 3);
      const level = unit * Math.round((from[axis] + to[axis]) / 2 / unit);
      const plane = [0, 1, 2].filter((k) => k !== axis);
      // Just beside the plane, for a seam of the surface may lie in it.
      const outline = sectionOf(skin, axis, level + 1e-7 * domain.size, plane);
      const area = Math.abs(outline.reduce((sum, [x0, y0, x1, y1]) => sum + (x1 - x0) * (y0 + y1), 0));
      return { axis, level, plane, outline, area };
    })
    .sort((a, b) => (Math.abs(a.area - b.area) < 0.02 * a.area ? 0 : b.area - a.area));
  const grid = gridOver(
    plane.map((k) => from[k]),
    plane.map((k) => to[k]),
    count / 5,
  );
  const flat = gridPoints(grid);
  const slice = Float64Array.from({ length: 1.5 * flat.length }, (_, i) =>
    i % 3 === axis ? level : flat[2 * Math.floor(i / 3) + plane.indexOf(i % 3)],
  );
  const onSkin = skin.vertices.length / 3;
  return {
    points: joined(skin.vertices, slice),
    draw: (values, caption) => [
      surfacePicture({ ...skin, values: values.subarray(0, onSkin) }, caption),
      fieldPicture(
        { ...grid, values: values.subarray(onSkin) },
        {
          ...caption,
          title: `${caption.label} in the plane ${"xyz"[axis]} = ${formatNumber(level, 10)}`,
          axes: plane.map((k) => "xyz"[k]),
          outline,
        },
      ),
    ],
  };
}

/** `count` is about the number of points at which a plane is sampled. */
export function canvasOf(domain: Domain, count: number): Canvas {
  return [lineCanvas, planeCanvas, solidCanvas][domain.dimension - 1](domain, count);
}
