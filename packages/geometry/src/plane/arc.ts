/** A smooth curve in the plane. */
export interface Curve {
  readonly straight?: boolean;
  /** How many equal parts of its whole range are sure to show all its bends. */
  readonly samples: number;
  /** Writes x, y, their first derivatives and their second derivatives. */
  at(s: number, jet: Float64Array): void;
}

/** A smooth part of a boundary, with the domain on its left. `to` may be less than `from`. */
export interface Arc {
  readonly curve: Curve;
  readonly from: number;
  readonly to: number;
  readonly names: readonly string[];
}

export type Pair = readonly [number, number];

const shared = new Float64Array(6);

/** The point and derivatives of an arc at u in [0, 1]. Without `jet`, the next call overwrites the result. */
export function jetOf({ curve, from, to }: Arc, u: number, jet: Float64Array = shared): Float64Array {
  const span = to - from;
  curve.at(u === 1 ? to : from + u * span, jet);
  jet[2] *= span;
  jet[3] *= span;
  jet[4] *= span * span;
  jet[5] *= span * span;
  return jet;
}

export const speedOf = (jet: Float64Array): number => Math.sqrt(jet[2] * jet[2] + jet[3] * jet[3]);

export function pointOf(arc: Arc, u: number): Pair {
  const jet = jetOf(arc, u);
  return [jet[0], jet[1]];
}

export function tangentOf(arc: Arc, u: number): Pair {
  const jet = jetOf(arc, u);
  const speed = speedOf(jet);
  return [jet[2] / speed, jet[3] / speed];
}

export function normalOf(arc: Arc, u: number): Pair {
  const [x, y] = tangentOf(arc, u);
  return [y, -x];
}

/** Positive where the domain is convex. */
export const curvatureOf = (jet: Float64Array): number => (jet[2] * jet[5] - jet[3] * jet[4]) / speedOf(jet) ** 3;

/** The angle from one direction to another, positive to the left. */
export const turnBetween = (a: Pair, b: Pair): number =>
  Math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);

export const distanceBetween = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Math.hypot(a[0] - b[0], a[1] - b[1]);

export const reversed = (arc: Arc): Arc => ({ ...arc, from: arc.to, to: arc.from });

/** The parts of an arc between ascending values of u. */
export function cutArc(arc: Arc, cuts: readonly number[]): Arc[] {
  const ends = [arc.from, ...cuts.map((u) => arc.from + u * (arc.to - arc.from)), arc.to];
  return ends.slice(1).map((to, i) => ({ ...arc, from: ends[i], to }));
}

export function lineArc([x0, y0]: Pair, [x1, y1]: Pair, names: readonly string[] = []): Arc {
  const at = (s: number, jet: Float64Array): void => {
    jet[0] = s === 1 ? x1 : x0 + s * (x1 - x0);
    jet[1] = s === 1 ? y1 : y0 + s * (y1 - y0);
    jet[2] = x1 - x0;
    jet[3] = y1 - y0;
    jet[4] = jet[5] = 0;
  };
  return { curve: { straight: true, samples: 1, at }, from: 0, to: 1, names };
}

/** The curve centre + a·cos s + b·sin s. */
export function ellipseCurve([x, y]: Pair, a: Pair, b: Pair): Curve {
  const at = (s: number, jet: Float64Array): void => {
    const cos = Math.cos(s);
    const sin = Math.sin(s);
    jet[4] = -a[0] * cos - b[0] * sin;
    jet[5] = -a[1] * cos - b[1] * sin;
    jet[0] = x - jet[4];
    jet[1] = y - jet[5];
    jet[2] = b[0] * cos - a[0] * sin;
    jet[3] = b[1] * cos - a[1] * sin;
  };
  return { samples: 8, at };
}

/** Where a curve stands still or has no derivative, as at a cusp, takes the derivatives from just beside. */
export function regular(curve: Curve, from: number, to: number): Curve {
  const at = (s: number, jet: Float64Array): void => {
    curve.at(s, jet);
    if (
      Number.isFinite(jet[2] + jet[3] + jet[4] + jet[5]) &&
      speedOf(jet) > 1e-9 * Math.hypot(jet[4], jet[5]) * Math.abs(to - from)
    )
      return;
    const [x, y] = jet;
    curve.at(s + 1e-8 * Math.abs(to - from) * (s < (from + to) / 2 ? 1 : -1), jet);
    if (Number.isFinite(x + y)) jet.set([x, y]);
  };
  return { ...curve, at };
}
