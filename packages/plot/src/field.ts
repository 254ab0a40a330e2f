import { colourScale, type ColourScale } from "./colours.js";
import { contourLines } from "./contours.js";
import { axisWidth, barWidth, colourBar, frame, margins, titleMark } from "./frame.js";
import { extended, type Grid } from "./grid.js";
import { ink, inks, loopOf, ring, type Bitmap, type Mark, type Picture, type Polyline } from "./picture.js";
import { rangeOf, type Range } from "./range.js";
import { linearTicks } from "./ticks.js";

export interface FieldOptions {
  readonly title?: string;
  /** The name of the values, beside the colour bar. */
  readonly label?: string;
  /** The names of the axes; x and y by default. */
  readonly axes?: readonly string[];
  /** The boundary and its holes, as lines that join into loops with the domain on their left. Nothing shows outside. */
  readonly outline?: readonly Polyline[];
  /** Points to mark, such as nodes or measurements, with x and y interleaved. */
  readonly points?: Polyline;
  /** The ends of the colour bar; those of the values by default. */
  readonly range?: Range;
  /** The levels to draw contours at, or about how many; 10 by default. */
  readonly contours?: number | readonly number[];
  /** The axes have different units, so their scales need not be equal. */
  readonly stretch?: boolean;
  readonly width?: number;
  /** The most that it may take. */
  readonly height?: number;
}

/** Beyond this ratio of its sides, a domain drawn to scale would be a sliver. */
const mostSlender = 12;

/** Joins each line to the one that starts nearest its end, until that is its own start. */
function closedLoops(lines: readonly Polyline[]): number[][] {
  const left = lines.map((line) => Array.from(line));
  const loops: number[][] = [];
  for (let loop = left.pop(); loop; loop = left.pop()) {
    for (;;) {
      const [x, y] = loop.slice(-2);
      const gaps = left.map((line) => Math.hypot(line[0] - x, line[1] - y));
      const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
      if (Math.hypot(loop[0] - x, loop[1] - y) <= least) break;
      for (const value of left.splice(gaps.indexOf(least), 1)[0]) loop.push(value);
    }
    loops.push(loop);
  }
  return loops;
}

function bitmapOf({ columns, rows, values }: Grid, scale: ColourScale): Bitmap {
  const data = new Uint8Array(4 * columns * rows);
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) continue;
    const at = 4 * ((rows - 1 - Math.floor(k / columns)) * columns + (k % columns));
    data.set(scale.colourOf(values[k]), at);
    data[at + 3] = 255;
  }
  return { width: columns, height: rows, data };
}

function levelsOf(contours: NonNullable<FieldOptions["contours"]>, [low, high]: Range): readonly number[] {
  if (typeof contours !== "number") return contours;
  // A level at the very end of the range would trace the noise along a wall that is held there.
  const margin = 0.01 * (high - low);
  return contours > 0 ? linearTicks([low + margin, high - margin], contours).map(({ value }) => value) : [];
}

/** A field in colour, with axes, contours, its outline and a colour bar. */
export function fieldPicture(given: Grid, options: FieldOptions = {}): Picture {
  const { title = "", label = "", axes = ["x", "y"], outline, points = [], contours = 10, width = 640 } = options;
  const { from, to, columns, rows } = given;
  const range = options.range ?? rangeOf(given.values);
  const scale = colourScale(range);
  const [spanX, spanY] = [to[0] - from[0], to[1] - from[1]];
  const slenderness = Math.max(spanX / spanY, spanY / spanX);
  const tallest = options.height ? options.height - margins.top - margins.bottom : 0.65 * width;
  // Stretched to a given height, it fills the room that the axis and the colour bar leave, about.
  const stretched = options.height ? (width - 165) / tallest : 1.4;
  const aspect = options.stretch ? stretched : slenderness > mostSlender ? (spanX > spanY ? 3 : 0.5) : spanX / spanY;
  const pad = outline ? 0.025 : 0;
  const [padX, padY] = [(pad * spanX) / Math.min(1, aspect), pad * spanY * Math.max(1, aspect)];
  const across = { range: [from[0] - padX, to[0] + padX] as const, label: axes[0] };
  const up = { range: [from[1] - padY, to[1] + padY] as const, label: axes[1] };
  const shape = (aspect * (1 + (2 * padX) / spanX)) / (1 + (2 * padY) / spanY);

  const [left, right] = [axisWidth(up, tallest), barWidth(scale, tallest)];
  const boxWidth = Math.min(width - left - right, tallest * shape);
  const barHeight = Math.max(140, boxWidth / shape);
  const box = {
    left: left + (width - left - right - boxWidth) / 2,
    top: margins.top + (barHeight - boxWidth / shape) / 2,
    width: boxWidth,
    height: boxWidth / shape,
  };
  const { marks: border, x, y, place } = frame(box, across, up);

  const grid = outline ? extended(given, 3) : given;
  const loops = outline && closedLoops(outline).map(place);
  const clip = loops ?? [loopOf(box)];
  // Each value sits at the centre of its pixel.
  const [cellX, cellY] = [(x(to[0]) - x(from[0])) / (columns - 1), (y(from[1]) - y(to[1])) / (rows - 1)];
  const cover = {
    left: x(from[0]) - cellX / 2,
    top: y(to[1]) - cellY / 2,
    width: cellX * columns,
    height: cellY * rows,
  };
  const lines = levelsOf(contours, range).flatMap((level) => contourLines(grid, level).map(place));
  const radius = points.length > 4000 ? 0.7 : points.length > 600 ? 1.2 : 2;
  const dots = (size: number): number[][] =>
    Array.from({ length: points.length / 2 }, (_, i) => ring(x(points[2 * i]), y(points[2 * i + 1]), size, 8));
  const marks: Mark[] = [
    { kind: "image", bitmap: bitmapOf(grid, scale), box: cover, clip },
    { kind: "lines", lines, colour: "#000000", opacity: 0.4, width: 0.7, clip },
    { kind: "lines", lines: loops ?? [], colour: ink, width: 1.2 },
    { kind: "area", loops: dots(1.5 * radius), colour: inks.paper, opacity: 0.8 },
    { kind: "area", loops: dots(radius), colour: ink },
    ...border,
    ...colourBar(scale, label, box.left + box.width, margins.top, barHeight),
    titleMark(title, width),
  ];
  const height = Math.ceil(margins.top + barHeight + margins.bottom);
  return { width, height, title: title || label, marks, plot: { box, x: across.range, y: up.range } };
}
