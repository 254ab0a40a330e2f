import type { Contents, View } from "./protocol.js";

/** What was asked for as far as the result has it, and otherwise its usual view. */
export function viewWithin({ usual, quantities, modes }: Contents, wanted: Partial<View>): View {
  const { quantity, mode, ...rest } = { ...usual, ...wanted };
  return {
    ...rest,
    quantity: quantities.includes(quantity) ? quantity : usual.quantity,
    mode: mode < modes.length ? mode : 0,
  };
}

/** The value at a share of a span, to some digits beyond the span's first. The ends are exact. */
export function valueAtShare({ from, to }: Contents["coordinates"][number], share: number, digits = 4): number {
  if (share <= 0 || share >= 1) return share <= 0 ? from : to;
  const power = Math.floor(Math.log10(to - from)) - digits;
  return Number(`${Math.round((from + share * (to - from)) / 10 ** power)}e${power}`);
}

/** The point with its time and its slice's level taken from a view. */
export function pointInView(
  { coordinates, timeAxis, isSolid }: Contents,
  view: View,
  point: readonly number[],
): number[] {
  return coordinates.map((span, k) =>
    k === timeAxis
      ? valueAtShare(span, view.time)
      : isSolid && k === view.axis
        ? valueAtShare(span, view.level)
        : point[k],
  );
}
