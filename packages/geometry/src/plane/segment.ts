import { checkLimit, type Point } from "@rbf/core";
import { findRoot } from "@rbf/numerics";
import { jetOf, pointOf, tangentOf, turnBetween, type Arc, type Pair } from "./arc.js";

/** A short part of an arc that rises or falls throughout in x and in y, so that its ends bound it. */
export interface Segment {
  readonly arc: Arc;
  /** The index of its arc. */
  readonly piece: number;
  readonly from: number;
  readonly to: number;
  /** Neighbours share their end points to the last bit, so that no ray slips between them. */
  readonly start: Pair;
  readonly end: Pair;
}

const mostTurn = 0.25;
const narrowest = 1e-11;

/** The values of u that cut an arc into parts that turn little, and those among them at which it has a kink. */
export function bendsOf(arc: Arc): { cuts: number[]; kinks: number[] } {
  const [cuts, kinks]: number[][] = [[0], []];
  const divide = (a: number, b: number, before: Pair, after: Pair): void => {
    const middle = (a + b) / 2;
    const tangent = tangentOf(arc, middle);
    const turn = Math.abs(turnBetween(before, tangent)) + Math.abs(turnBetween(tangent, after));
    if (turn > mostTurn && b - a > narrowest) {
      divide(a, middle, before, tangent);
      return divide(middle, b, tangent, after);
    }
    if (turn > mostTurn && a > 1e-7 && b < 1 - 1e-7 && !(middle - kinks[kinks.length - 1] < 1e-7)) kinks.push(middle);
    checkLimit("bends", cuts.push(b), "The curve", { remedy: "Check its range and its formulas." });
  };
  const count = arc.curve.samples;
  for (let i = 0; i < count; i++)
    divide(i / count, (i + 1) / count, tangentOf(arc, i / count), tangentOf(arc, (i + 1) / count));
  return { cuts, kinks };
}

export function segmentsOf(arc: Arc, piece: number, start: Pair, end: Pair): Segment[] {
  if (arc.curve.straight) return [{ arc, piece, from: 0, to: 1, start, end }];
  const { cuts } = bendsOf(arc);
  const extremes = cuts.slice(1).flatMap((to, i) =>
    [0, 1].flatMap((axis) => {
      const slope = (u: number): number => tangentOf(arc, u)[axis];
      const [a, b] = [slope(cuts[i]), slope(to)];
      return a * b < 0 && Math.min(Math.abs(a), Math.abs(b)) > 1e-9 ? [findRoot(slope, cuts[i], to, a, b)] : [];
    }),
  );
  const all = [...cuts, ...extremes].sort((a, b) => a - b);
  const points = all.map((u, i) => (i === 0 ? start : i === all.length - 1 ? end : pointOf(arc, u)));
  return all.slice(1).map((to, i) => ({ arc, piece, from: all[i], to, start: points[i], end: points[i + 1] }));
}

/** The u of a segment's point that is nearest to `point`. */
export function footOn({ arc, from, to, start, end }: Segment, point: Point): number {
  const x = point[0];
  const y = point[1];
  if (arc.curve.straight) {
    const jet = jetOf(arc, 0);
    return Math.min(1, Math.max(0, ((x - jet[0]) * jet[2] + (y - jet[1]) * jet[3]) / (jet[2] ** 2 + jet[3] ** 2))) || 0;
  }
  const recession = (u: number): number => {
    const jet = jetOf(arc, u);
    return (jet[0] - x) * jet[2] + (jet[1] - y) * jet[3];
  };
  const [a, b] = [recession(from), recession(to)];
  if (a < 0 && b > 0) return findRoot(recession, from, to, a, b);
  return Math.hypot(start[0] - x, start[1] - y) <= Math.hypot(end[0] - x, end[1] - y) ? from : to;
}

/** The other coordinate of the point of a segment whose coordinate `axis` is `value`. */
export function across({ arc, from, to, start, end }: Segment, axis: number, value: number): number {
  const other = 1 - axis;
  const a = start[axis] - value;
  const b = end[axis] - value;
  if (a * b >= 0) return Math.abs(a) <= Math.abs(b) ? start[other] : end[other];
  if (arc.curve.straight) return start[other] + (a / (a - b)) * (end[other] - start[other]);
  return jetOf(
    arc,
    findRoot((u) => jetOf(arc, u)[axis] - value, from, to, a, b),
  )[other];
}

/** How far along a line it crosses a segment, outwards for `sense` 1 and inwards for −1. NaN where it does not. */
export function crossingOf(segment: Segment, origin: Point, direction: Point, sense: number): number {
  const { arc, from, to, start, end } = segment;
  const x = origin[0];
  const y = origin[1];
  const dx = direction[0];
  const dy = direction[1];
  // With the domain on its left, a boundary that the line leaves through runs from the line's right to its left.
  const a = sense * (dx * (start[1] - y) - dy * (start[0] - x));
  const b = sense * (dx * (end[1] - y) - dy * (end[0] - x));
  if (a > 0 && b <= 0) return NaN;
  if (arc.curve.straight) {
    if (a > 0 || b <= 0) return NaN;
    const share = a / (a - b);
    return (start[0] - x + share * (end[0] - start[0])) * dx + (start[1] - y + share * (end[1] - start[1])) * dy;
  }
  const side = (u: number): number => {
    const jet = jetOf(arc, u);
    return sense * (dx * (jet[1] - y) - dy * (jet[0] - x));
  };
  let root: number;
  if (a <= 0 && b > 0) root = findRoot(side, from, to, a, b);
  else {
    // Both ends lie on one side, but the bulge between them may cross twice.
    if (Math.min(Math.abs(a), Math.abs(b)) > mostTurn * (Math.abs(end[0] - start[0]) + Math.abs(end[1] - start[1])))
      return NaN;
    const slope = (u: number): number => {
      const jet = jetOf(arc, u);
      return dx * jet[3] - dy * jet[2];
    };
    if (slope(from) * slope(to) >= 0) return NaN;
    const top = findRoot(slope, from, to);
    const height = side(top);
    if (height > 0 === a > 0) return NaN;
    root = a > 0 ? findRoot(side, top, to, height, b) : findRoot(side, from, top, a, height);
  }
  const jet = jetOf(arc, root);
  return (jet[0] - x) * dx + (jet[1] - y) * dy;
}
