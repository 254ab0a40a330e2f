import { curveColour } from "./colours.js";
import { fitted, textWidth } from "./font.js";
import { axisWidth, frame, label, labelSize, margins, titleMark, type Axis, type Frame } from "./frame.js";
import { loopOf, ring, type Mark, type Picture } from "./picture.js";
import { rangeOf, type Range } from "./range.js";

export interface Curve {
  /** Its entry in the legend. */
  readonly name?: string;
  readonly x: ArrayLike<number>;
  /** A value that is not finite leaves a gap. */
  readonly y: ArrayLike<number>;
  /** The half-width of a shaded band about it, such as a standard deviation. */
  readonly band?: ArrayLike<number>;
  /** A line by default. */
  readonly style?: "line" | "points" | "both";
  /** Picks its colour and marker; its position among the curves by default. */
  readonly index?: number;
}

export interface AxisOptions {
  readonly label?: string;
  readonly log?: boolean;
  readonly range?: Range;
}

export interface ChartOptions {
  readonly title?: string;
  readonly x?: AxisOptions;
  readonly y?: AxisOptions;
  readonly width?: number;
  /** Without the legend. */
  readonly height?: number;
}

function axisFor({ label = "", log, range }: AxisOptions = {}, columns: ArrayLike<number>[], pad: number): Axis {
  const [low, high] = range
    ? range.map((end) => (log ? Math.log10(end) : end))
    : rangeOf(...columns.map((column) => (log ? Array.from(column, Math.log10) : column)));
  // Less than a decade would make much of a small difference.
  const margin = Math.max(pad * (high - low), log && !range ? (1 - (high - low)) / 2 : 0);
  const [from, to] = [low - margin, high + margin];
  return { label, log, range: log ? [10 ** from, 10 ** to] : [from, to] };
}

const edge = ({ y, band }: Curve, sign: number): number[] => Array.from(y, (v, i) => v + sign * (band?.[i] ?? 0));

/** The stretches of a curve between its gaps, in pixels. */
function stretches({ x, y }: Frame, xs: ArrayLike<number>, ys: ArrayLike<number>): number[][] {
  const lines: number[][] = [[]];
  for (let i = 0; i < xs.length; i++) {
    const point = [x(xs[i]), y(ys[i])];
    if (point.every(Number.isFinite)) lines[lines.length - 1].push(...point);
    else lines.push([]);
  }
  return lines.filter((line) => line.length > 0);
}

function strokes({ style = "line" }: Curve, index: number, lines: number[][], points: number[]): Mark[] {
  const colour = curveColour(index);
  const corners = [12, 4, 3][index % 3];
  const radius = (points.length > 400 ? 1.2 : 3.2) * (corners === 12 ? 1 : 1.35);
  const loops = Array.from({ length: points.length / 2 }, (_, i) =>
    ring(points[2 * i], points[2 * i + 1], radius, corners),
  );
  return [
    { kind: "lines", lines: style === "points" ? [] : lines, colour, width: 1.8 },
    { kind: "area", loops: style === "line" ? [] : loops, colour },
  ];
}

function curveMarks(plot: Frame, curve: Curve, index: number): Mark[] {
  const lines = stretches(plot, curve.x, curve.y);
  const marks = strokes(curve, index, lines, lines.flat());
  if (!curve.band) return marks;
  const upper = stretches(plot, curve.x, edge(curve, 1));
  const lower = stretches(plot, Array.from(curve.x).reverse(), edge(curve, -1).reverse()).reverse();
  const loops = upper.map((line, i) => line.concat(lower[i] ?? []));
  return [{ kind: "area", loops, colour: curveColour(index), opacity: 0.2 }, ...marks];
}

/** Entries in rows under the plot, and the height that they take. */
function legend(curves: readonly Curve[], left: number, right: number, top: number): { marks: Mark[]; height: number } {
  const marks: Mark[] = [];
  let [x, y] = [left, top];
  curves.forEach((curve, position) => {
    if (!curve.name) return;
    const name = fitted(curve.name, labelSize, right - left - 30);
    const width = 28 + textWidth(name, labelSize);
    if (x + width > right && x > left) [x, y] = [left, y + 18];
    marks.push(...strokes(curve, curve.index ?? position, [[x, y + 6, x + 22, y + 6]], [x + 11, y + 6]));
    marks.push(label(name, x + 28, y + 10));
    x += width + 18;
  });
  return { marks, height: marks.length > 0 ? y - top + 20 : 0 };
}

/** Curves on shared axes, with a legend. */
export function chartPicture(curves: readonly Curve[], options: ChartOptions = {}): Picture {
  const { title = "", width = 640 } = options;
  const xs = curves.map(({ x }) => x);
  const turnsBack = xs.some((x) => Array.from(x).some((value, i) => value < x[i - 1]));
  const isLoose = turnsBack || curves.some(({ style = "line" }) => style !== "line");
  const across = axisFor(options.x, xs, isLoose ? 0.05 : 0);
  const up = axisFor(
    options.y,
    curves.flatMap((curve) => [edge(curve, -1), edge(curve, 1)]),
    0.05,
  );
  const height = options.height
    ? options.height - margins.top - margins.bottom
    : Math.round(Math.max(260, 0.47 * width));
  const left = axisWidth(up, height);
  const plot = frame({ left, top: margins.top, width: width - left - 24, height }, across, up, true);
  const bottom = margins.top + height + margins.bottom;
  const key = legend(curves, left, width - 8, bottom);
  const clip = [loopOf(plot.box)];
  const drawn = curves.flatMap((curve, position) => curveMarks(plot, curve, curve.index ?? position));
  const marks = [...plot.marks, ...drawn.map((mark) => ({ ...mark, clip })), ...key.marks, titleMark(title, width)];
  return {
    width,
    height: bottom + key.height,
    title: title || up.label,
    marks,
    plot: { box: plot.box, x: across.range, y: up.range },
  };
}

export interface Effort {
  readonly name: string;
  /** Seconds, nodes or any other measure of work, with the error that each bought. */
  readonly work: ArrayLike<number>;
  readonly errors: ArrayLike<number>;
  readonly index?: number;
}

/** Error against work on logarithmic axes. An error of zero is drawn at round-off. */
export function workPrecisionPicture(
  efforts: readonly Effort[],
  { work = "seconds", ...options }: Pick<ChartOptions, "title" | "width" | "height"> & { readonly work?: string } = {},
): Picture {
  const curves = efforts.map(({ name, index, work: x, errors }): Curve => {
    return { name, index, x, y: Array.from(errors, (error) => Math.max(error, 1e-16)), style: "both" };
  });
  return chartPicture(curves, { ...options, x: { label: work, log: true }, y: { label: "error", log: true } });
}
