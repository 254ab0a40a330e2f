import { node, type Expression, type Opaque } from "./expression.js";

/** Where and when a JavaScript function is asked for its value. Coordinates that the problem lacks are 0. */
export interface Place {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly t: number;
}

export type PlaceFunction = (place: Place) => number;

/** A JavaScript function of stated arguments, such as a material law of `T` or a measured series of `t`. */
export interface StatedFunction {
  /** Its arguments, as formulas. */
  readonly of: readonly string[];
  value(...args: number[]): number;
  /** A derivative, with one order for each argument. Where it is absent or gives undefined, differences are taken. */
  derivative?(orders: readonly number[], ...args: number[]): number | undefined;
  /** Values of its only argument at which it or its slope jumps. */
  readonly breakpoints?: readonly number[];
  /** It is known to have no jump. */
  readonly smooth?: boolean;
}

let functionsSeen = 0;

/** `scales` are the lengths over which each argument varies; where unknown, the argument's own size stands in. */
export function opaqueCall(
  name: string,
  stated: Omit<StatedFunction, "of">,
  args: readonly Expression[],
  scales: readonly (number | undefined)[],
): Expression {
  const evaluate = (point: Float64Array, orders: readonly number[], total: number): number => {
    const by = orders.findIndex((order) => order > 0);
    if (by < 0) return stated.value(...point);
    const supplied = stated.derivative?.(orders, ...point);
    if (supplied !== undefined) return supplied;
    // Central differences of order 4, with the step that balances truncation against round-off.
    const centre = point[by];
    const step = 2 ** Math.round(Math.log2((scales[by] ?? (Math.abs(centre) || 1)) * 1e-18 ** (1 / (total + 4))));
    const lower = orders.map((order, i) => (i === by ? order - 1 : order));
    const at = (steps: number): number => {
      point[by] = centre + steps * step;
      return evaluate(point, lower, total);
    };
    const slope = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
    point[by] = centre;
    return slope;
  };
  const source: Opaque = {
    name,
    breakpoints: stated.breakpoints,
    smooth: stated.smooth,
    evaluate: (point, orders) =>
      evaluate(
        point,
        orders,
        orders.reduce((a, b) => a + b, 0),
      ),
  };
  return node({ kind: "opaque", source, id: functionsSeen++, orders: args.map(() => 0) }, args);
}
