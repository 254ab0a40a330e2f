// What surrounds a plot: its title, axes and colour bar.
import type { ColourScale } from "./colours.js";
import { fitted, textWidth } from "./font.js";
import { ink, inks, loopOf, type Box, type Mark, type Polyline, type Text } from "./picture.js";
import type { Range } from "./range.js";
import { linearTicks, logTicks, type Tick } from "./ticks.js";

export const labelSize = 12;
export const margins = { top: 38, bottom: 46 };

export interface Axis {
  readonly range: Range;
  readonly label: string;
  readonly log?: boolean;
}

export interface Frame {
  readonly box: Box;
  readonly marks: Mark[];
  /** From data to pixels. */
  x(value: number): number;
  y(value: number): number;
  place(line: Polyline): number[];
}

export const label = (text: string, x: number, y: number, anchor: Text["anchor"] = "start"): Text => ({
  kind: "text",
  text,
  x,
  y,
  anchor,
  size: labelSize,
});

/** A single letter stays upright: on its side, a T or an N is another sign. */
const upwardLabel = (text: string, x: number, y: number): Text =>
  text.length === 1 ? label(text, x - 4, y + 4, "middle") : { ...label(text, x, y, "middle"), turned: true };

export function titleMark(title: string, width: number): Mark {
  const size = Math.max(11, Math.min(14, (width - 16) / textWidth(title, 1)));
  return { ...label(fitted(title, size, width - 15), width / 2, 22, "middle"), size };
}

const widest = (ticks: readonly Tick[]): number =>
  Math.max(0, ...ticks.map((tick) => textWidth(tick.label, labelSize)));
const ticksOf = ({ range, log }: Axis, count: number): Tick[] => (log ? logTicks : linearTicks)(range, count);
const verticalTicks = (axis: Axis, height: number): Tick[] => ticksOf(axis, Math.max(2, height / 50));

/** The room that a vertical axis needs on its left. */
export const axisWidth = (axis: Axis, height: number): number => Math.max(58, widest(verticalTicks(axis, height)) + 36);

function share({ range: [low, high], log }: Axis, value: number): number {
  return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

export function frame(box: Box, across: Axis, up: Axis, grid = false): Frame {
  const { left, top, width, height } = box;
  const bottom = top + height;
  const x = (value: number): number => left + width * share(across, value);
  const y = (value: number): number => bottom - height * share(up, value);
  const columns = ticksOf(across, Math.max(1.5, width / Math.max(70, 1.7 * widest(ticksOf(across, 5)))));
  const rows = verticalTicks(up, height);
  const rules = (from: number, to: (full: number) => number): number[][] => [
    ...columns.map(({ value }) => [x(value), bottom - from, x(value), bottom - to(height)]),
    ...rows.map(({ value }) => [left + from, y(value), left + to(width), y(value)]),
  ];
  const marks: Mark[] = [
    { kind: "lines", lines: grid ? rules(0, (full) => full) : [], colour: inks.grid, width: 1 },
    { kind: "lines", lines: [loopOf(box), ...rules(-4, () => 0)], colour: inks.axis, width: 1 },
    ...columns.map((tick) => label(tick.label, x(tick.value), bottom + 18, "middle")),
    ...rows.map((tick) => label(tick.label, left - 8, y(tick.value) + 4, "end")),
    label(fitted(across.label, labelSize, width + 80), left + width / 2, bottom + 37, "middle"),
    upwardLabel(fitted(up.label, labelSize, height + 60), left - widest(rows) - 18, top + height / 2),
  ];
  return { box, marks, x, y, place: (line) => Array.from(line, (value, i) => (i % 2 === 0 ? x(value) : y(value))) };
}

const barTicks = ({ range }: ColourScale, height: number): Tick[] => linearTicks(range, Math.max(3, height / 45));

/** The room that a colour bar needs, with its gap to the plot. */
export const barWidth = (scale: ColourScale, height: number): number =>
  Math.max(96, widest(barTicks(scale, height)) + 64);

export function colourBar(scale: ColourScale, name: string, plotRight: number, top: number, height: number): Mark[] {
  const [low, high] = scale.range;
  const box = { left: plotRight + 16, top, width: 14, height };
  const right = box.left + box.width;
  const colours = Array.from({ length: 256 }, (_, i) => [...scale.colourOf(high - ((high - low) * i) / 255), 255]);
  const ticks = barTicks(scale, height);
  const y = ({ value }: Tick): number => top + (height * (high - value)) / (high - low);
  const strokes = ticks.map((tick) => [right, y(tick), right + 4, y(tick)]);
  return [
    { kind: "image", bitmap: { width: 1, height: 256, data: Uint8Array.from(colours.flat()) }, box },
    { kind: "lines", lines: [loopOf(box), ...strokes], colour: ink, width: 0.75 },
    ...ticks.map((tick) => label(tick.label, right + 7, y(tick) + 4)),
    upwardLabel(fitted(name, labelSize, height + 40), right + widest(ticks) + 25, top + height / 2),
  ];
}
