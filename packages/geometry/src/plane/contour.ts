import type { Domain } from "@rbf/core";
import { findRoot, findSwitch } from "@rbf/numerics";
import type { Level } from "../level.js";
import { distanceBetween, lineArc, type Arc, type Pair } from "./arc.js";
import { Region } from "./region.js";

/** Cells across the domain. A patch smaller than one can be missed. */
const cells = 240;

/** The curve with given places and tangents at s = 0, 1/2 and 1. */
function quinticThrough(start: number[], middle: number[], end: number[]): (s: number, jet: Float64Array) => void {
  // In r = 2s − 1, the even and the odd powers are fitted apart.
  const coefficients = [0, 1].map((axis) => {
    const [c0, c1] = [middle[axis], middle[axis + 2] / 2];
    const [even, evenSlope] = [(end[axis] - c0 + (start[axis] - c0)) / 2, (end[axis + 2] - start[axis + 2]) / 4];
    const [odd, oddSlope] = [(end[axis] - start[axis]) / 2 - c1, (end[axis + 2] + start[axis + 2]) / 4 - c1];
    const [c4, c5] = [evenSlope / 2 - even, (oddSlope - 3 * odd) / 2];
    return Float64Array.of(c0, c1, even - c4, odd - c5, c4, c5);
  });
  return (s, jet) => {
    const r = 2 * s - 1;
    for (let axis = 0; axis < 2; axis++) {
      const c = coefficients[axis];
      jet[axis] = c[0] + r * (c[1] + r * (c[2] + r * (c[3] + r * (c[4] + r * c[5]))));
      jet[axis + 2] = 2 * (c[1] + r * (2 * c[2] + r * (3 * c[3] + r * (4 * c[4] + r * 5 * c[5]))));
      jet[axis + 4] = 4 * (2 * c[2] + r * (6 * c[3] + r * (12 * c[4] + r * 20 * c[5])));
    }
  };
}

/** The level curve between two of its points, as an offset from their chord. The negative side is on its left. */
function levelArc(level: Level, from: Pair, to: Pair): Arc {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const jetAt = (s: number): number[] => {
    const place = (offset: number): Pair => [from[0] + s * dx + offset * dy, from[1] + s * dy - offset * dx];
    const value = (offset: number): number => level(place(offset))[0];
    const reach = [0.05, 0.3, 1].find((offset) => value(-offset) < 0 && value(offset) >= 0);
    if (reach === undefined) return [...place(0), dx, dy];
    const point = place(findRoot(value, -reach, reach));
    const slope = level(point);
    const rise = -(slope[1] * dx + slope[2] * dy) / (slope[1] * dy - slope[2] * dx);
    return [...point, dx + rise * dy, dy - rise * dx];
  };
  const [start, end] = [jetAt(0), jetAt(1)];
  const bend = [end[2] - start[2], end[3] - start[3]];
  const chord = Math.hypot(dx, dy);
  if (!(Math.hypot(...bend) > 1e-9 * chord)) return lineArc(from, to);

  // A root at every look is dear, and a polynomial is as good except beside a kink.
  const [fitted, jet] = [quinticThrough(start, jetAt(0.5), end), new Float64Array(6)];
  const fits = [0.2, 0.8].every((s) => {
    fitted(s, jet);
    const [x, y] = jetAt(s);
    return Math.hypot(jet[0] - x, jet[1] - y) < 1e-9 * chord + 4 * Number.EPSILON * Math.hypot(x, y);
  });
  const at = fits ? fitted : (s: number, into: Float64Array): void => into.set([...jetAt(s), ...bend]);
  return { curve: { samples: 1, at }, from: 0, to: 1, names: [] };
}

/** Where the tangents at two points of the curve meet, if the curve has a kink there. */
function kinkBetween(level: Level, from: Pair, to: Pair): Pair | undefined {
  const [a, b] = [level(from), level(to)].map((jet) => [jet[1], jet[2]].map((v) => v / Math.hypot(jet[1], jet[2])));
  const sine = a[0] * b[1] - a[1] * b[0];
  if (!(Math.abs(sine) > 0.05)) return undefined;
  const reach = (b[0] * (to[0] - from[0]) + b[1] * (to[1] - from[1])) / sine;
  const kink: Pair = [from[0] - reach * a[1], from[1] + reach * a[0]];
  const there = level(kink);
  return Math.abs(there[0]) < 1e-3 * Math.abs(sine * reach) * Math.hypot(there[1], there[2]) ? kink : undefined;
}

/** The region where a function is negative, by marching squares on a grid a little larger than the domain. */
export function traceLevel({ bounds: { from, to } }: Domain, level: Level): Region | undefined {
  const last = cells + 6;
  // The odd shift keeps grid lines off round numbers, where joints like to lie.
  const place = (i: number, j: number): Pair =>
    [i, j].map((k, axis) => from[axis] + ((to[axis] - from[axis]) * (k - 3.137)) / cells) as unknown as Pair;
  const isRim = (i: number, j: number): boolean => i === 0 || j === 0 || i === last || j === last;
  const isBelow = Array.from({ length: last + 1 }, (_, i) =>
    Array.from({ length: last + 1 }, (_, j) => !isRim(i, j) && level(place(i, j))[0] < 0),
  );

  /** From each crossed grid edge, named by its two ends, to the next along the curve. */
  const next = new Map<string, string>();
  for (let i = 0; i < last; i++) {
    for (let j = 0; j < last; j++) {
      const corners = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ];
      const below = (k: number): boolean => isBelow[corners[k % 4][0]][corners[k % 4][1]];
      for (let k = 0; k < 4; k++) {
        if (!below(k) || below(k + 1)) continue;
        const back = [k + 1, k + 2, k + 3].find((m) => below(m + 1)) as number;
        next.set([corners[k], corners[(k + 1) % 4]].join(), [corners[(back + 1) % 4], corners[back % 4]].join());
      }
    }
  }
  const crossingOf = (edge: string): { point: Pair; isOnLevel: boolean } => {
    const [i, j, k, l] = edge.split(",").map(Number);
    const between = (s: number): Pair => place(i + s * (k - i), j + s * (l - j));
    if (isRim(k, l)) return { point: between(0.5), isOnLevel: false };
    return { point: between(findSwitch((s) => level(between(s))[0] < 0, 0, 1)), isOnLevel: true };
  };

  const shortest = distanceBetween(place(0, 0), place(0.3, 0.3));
  const loops: Arc[][] = [];
  for (const first of next.keys()) {
    const crossings: ReturnType<typeof crossingOf>[] = [];
    for (let edge = first, after = next.get(edge); after !== undefined; edge = after, after = next.get(edge)) {
      next.delete(edge);
      const crossing = crossingOf(edge);
      const isApart = (other: typeof crossing | undefined): boolean =>
        !other || distanceBetween(other.point, crossing.point) > shortest;
      if (isApart(crossings[0]) && isApart(crossings[crossings.length - 1])) crossings.push(crossing);
    }
    if (crossings.length < 3) continue;
    loops.push(
      crossings.flatMap(({ point, isOnLevel }, i) => {
        const end = crossings[(i + 1) % crossings.length];
        if (!isOnLevel || !end.isOnLevel) return [lineArc(point, end.point)];
        const kink = kinkBetween(level, point, end.point);
        return kink ? [lineArc(point, kink), lineArc(kink, end.point)] : [levelArc(level, point, end.point)];
      }),
    );
  }
  return loops.length > 0 ? new Region(loops) : undefined;
}
