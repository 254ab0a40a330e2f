// From a panel's numbers to a picture of a given size, and from the picture's pixels back to numbers.
import { chartPicture, fieldPicture, inks, surfacePicture, type Mark, type Picture } from "@rbf/plot";
import type { Panel } from "../protocol.js";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The last solid. It is costly to draw, and stays as it is while its slice moves. */
let solid: { readonly key: string; readonly picture: Picture } | undefined;

function solidPicture({ surface, options, trace }: Panel & { kind: "solid" }, size: Size, serial: number): Picture {
  const key = JSON.stringify([serial, options, size]);
  if (solid?.key !== key) solid = { key, picture: surfacePicture(surface, { ...options, ...size }) };
  const { projection = [], marks } = solid.picture;
  const lines = trace.map((line) =>
    [0, 3].flatMap((at) => projection.map(([a, b, c, d]) => a * line[at] + b * line[at + 1] + c * line[at + 2] + d)),
  );
  const traced: Mark[] = [
    { kind: "lines", lines, colour: inks.paper, width: 3, opacity: 0.6 },
    { kind: "lines", lines, colour: inks.text, width: 1.2 },
  ];
  return { ...solid.picture, marks: [...marks, ...traced] };
}

export function pictureOf(panel: Panel, size: Size, withNodes: boolean, serial: number): Picture {
  if (panel.kind === "solid") return solidPicture(panel, size, serial);
  const height = Math.min(size.height, 0.9 * size.width);
  if (panel.kind === "field") {
    const room = panel.options.stretch ? { ...size, height } : size;
    return fieldPicture(panel.grid, { ...panel.options, ...room, points: withNodes ? panel.nodes : undefined });
  }
  const curves = withNodes && panel.nodes ? [...panel.curves, panel.nodes] : panel.curves;
  const drawn = (height: number): Picture => chartPicture(curves, { ...panel.options, width: size.width, height });
  const picture = drawn(height);
  // The legend comes on top of the height that was asked for.
  return picture.height > size.height ? drawn(Math.max(200, height - picture.height + size.height)) : picture;
}

type Plot = NonNullable<Picture["plot"]>;

export const pixelOf = ({ box, x, y }: Plot, point: ArrayLike<number>): number[] => [
  box.left + (box.width * (point[0] - x[0])) / (x[1] - x[0]),
  box.top + (box.height * (y[1] - point[1])) / (y[1] - y[0]),
];

/** The roundest point within a pixel, if that is in the plot. */
export function pointAt({ box, x, y }: Plot, left: number, top: number): number[] | undefined {
  const shares = [(left - box.left) / box.width, 1 - (top - box.top) / box.height];
  if (shares.some((share) => share < 0 || share > 1)) return undefined;
  return [x, y].map(([low, high], k) => {
    const power = Math.floor(Math.log10((high - low) / [box.width, box.height][k]));
    return Number(`${Math.round((low + shares[k] * (high - low)) / 10 ** power)}e${power}`);
  });
}

/** What the picture itself shows at a point in all the coordinates, for when the solution cannot be asked. */
export function drawnValue(panel: Panel, point: readonly number[]): number {
  if (panel.kind !== "field" || !panel.pointsAt) return NaN;
  const { from, to, columns, rows, values } = panel.grid;
  const [[i, s], [j, t]] = panel.pointsAt.map((axis, k) => {
    const cells = [columns, rows][k] - 1;
    const at = (cells * (point[axis] - from[k])) / (to[k] - from[k]);
    const cell = Math.min(cells - 1, Math.floor(at));
    return at >= 0 && at <= cells ? [cell, at - cell] : [0, NaN];
  });
  const along = (row: number): number => (1 - s) * values[row * columns + i] + s * values[row * columns + i + 1];
  return (1 - t) * along(j) + t * along(j + 1);
}
