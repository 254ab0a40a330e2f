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

/** The value at a share of a span. Rounding keeps 0.3 of 1 at 0.3. */
export function valueAtShare({ from, to }: Contents["coordinates"][number], share: number): number {
  return Math.max(from, Math.min(to, Number((from + share * (to - from)).toPrecision(14))));
}

/** The same, with only the digits that a span of its size calls for. */
export function roundAtShare(span: Contents["coordinates"][number], share: number): number {
  const power = Math.floor(Math.log10(span.to - span.from)) - 2;
  return Number(`${Math.round(valueAtShare(span, share) / 10 ** power)}e${power}`);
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
