import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Range } from "./range.js";

/** For curves: distinct in common colour blindness, as far as ten colours can be. */
const palette = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#6a3d9a",
  "#555555",
  "#8c564b",
  "#9a9a00",
];

export const curveColour = (index: number): string => palette[index % palette.length];

/** Red, green and blue of `#rrggbb` or `rgb(r, g, b)`. */
export function channelsOf(colour: string): number[] {
  if (!colour.startsWith("#")) return (colour.match(/\d+/g) ?? []).map(Number);
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

export interface ColourScale {
  readonly range: Range;
  /** Red, green and blue. */
  colourOf(value: number): readonly number[];
}

/** Viridis; or blue to red about a white zero, for values that reach about as far each way. */
export function colourScale([least, most]: Range): ColourScale {
  const reach = Math.max(-least, most);
  const diverges = Math.min(-least, most) > 0.5 * reach;
  const [low, high] = diverges ? [-reach, reach] : [least, most];
  const table = Array.from({ length: 256 }, (_, i) =>
    channelsOf(diverges ? interpolateRdBu(1 - i / 255) : interpolateViridis(i / 255)),
  );
  return {
    range: [low, high],
    colourOf: (value) => table[Math.max(0, Math.min(255, Math.round((255 * (value - low)) / (high - low)) || 0))],
  };
}
