// For a domain of each dimension: the points that a picture needs values at, and how it draws them.
import type { Domain } from "@rbf/core";
import { chartPicture, fieldPicture, surfacePicture, type Picture, type Range } from "@rbf/plot";
import { formatNumber } from "./format.js";
import { joined, planeOf, skinOf, sliceOf, widestCut } from "./sections.js";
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
  const { grid, outline, points } = planeOf(domain, count);
  return {
    points,
    draw: (values, caption) => [
      fieldPicture({ ...grid, values: values.subarray(0, grid.columns * grid.rows) }, { ...caption, outline }),
    ],
  };
}

function solidCanvas(domain: Domain, count: number): Canvas {
  const skin = skinOf(domain, domain.size / Math.sqrt(count / 16));
  const { axis, level } = widestCut(domain, skin);
  const { grid, plane, outline, points: slice } = sliceOf(domain, skin, { axis, level }, count / 5);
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
