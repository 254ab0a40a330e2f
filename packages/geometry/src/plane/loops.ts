import { formatPoint, invalid } from "@rbf/core";
import { gaussIntegral } from "@rbf/numerics";
import { PointTree } from "../search/point-tree.js";
import { sameNames, unique, type Operation } from "../shape.js";
import {
  distanceBetween,
  jetOf,
  normalOf,
  pointOf,
  reversed,
  speedOf,
  tangentOf,
  turnBetween,
  type Arc,
  type Pair,
} from "./arc.js";
import { Border, segmentsOfLoops, type Loop } from "./border.js";
import { closenessOf, cutAtMeetings } from "./crossings.js";
import type { Segment } from "./segment.js";

/** Positive for loops that run anticlockwise. */
export function areaOf(segments: readonly Segment[]): number {
  const [x, y] = segments[0].start;
  return segments.reduce((sum, { arc, from, to }) => {
    const swept = (u: number): number => {
      const jet = jetOf(arc, u);
      return ((jet[0] - x) * jet[3] - (jet[1] - y) * jet[2]) / 2;
    };
    return sum + gaussIntegral(swept, from, to, arc.curve.straight ? 1 : 6);
  }, 0);
}

/** The angle inside the domain where one arc follows another. */
export function angleBetween(before: Arc, after: Arc): number {
  const turn = turnBetween(tangentOf(before, 1), tangentOf(after, 0));
  if (Math.abs(turn) < Math.PI - 1e-6) return Math.PI - turn;
  // The boundary doubles back. It is a cusp if the way back lies to the left, and otherwise the tip of a crack.
  const [a, b] = [speedOf(jetOf(before, 1)), speedOf(jetOf(after, 0))];
  const reach = 1e-3 * Math.min(a, b);
  return turnBetween(tangentOf(before, 1 - reach / a), tangentOf(reversed(after), 1 - reach / b)) < -1e-9
    ? 0
    : 2 * Math.PI;
}

/** Joins arcs into loops. Where several meet, each keeps to the domain on its left. */
function link(arcs: readonly Arc[], snap: number): Loop[] {
  const starts = new PointTree(Float64Array.from(arcs.flatMap((arc) => pointOf(arc, 0))), 2);
  const used = new Set<number>();
  const loops: Loop[] = [];
  for (let first = 0; first < arcs.length; first++) {
    const loop: Arc[] = [];
    for (let i = first, wasAlone = false; !used.has(i); ) {
      used.add(i);
      const [arc, last] = [arcs[i], loop[loop.length - 1]];
      const continues =
        wasAlone && last.curve === arc.curve && last.to === arc.from && sameNames(last.names, arc.names);
      if (continues) loop[loop.length - 1] = { ...last, to: arc.to };
      else loop.push(arc);
      const end = pointOf(arc, 1);
      const near = [1, 30].map((scale) => starts.within(end, scale * snap)).find((found) => found.length > 0) ?? [];
      const open = near.filter((j) => j === first || !used.has(j));
      if (open.length === 0) {
        throw invalid(`The shapes graze each other at ${formatPoint(end)}, too closely to tell what is inside.`, {
          remedy: "Move one so that they clearly cross or clearly miss.",
        });
      }
      wasAlone = near.length === 1;
      [i] = open.length === 1 ? open : open.sort((j, k) => angleBetween(arc, arcs[j]) - angleBetween(arc, arcs[k]));
    }
    if (loop.length > 0) loops.push(loop);
  }
  return loops;
}

/** Uneven, so that they do not all fall on points where symmetric shapes touch. */
const probes = [0.5, 0.273, 0.781];

export function combineLoops(
  operation: Operation,
  [first, second]: readonly { readonly arcs: readonly Arc[]; readonly border: Border }[],
): Loop[] {
  const closeness = closenessOf(first.border);
  const classified = (own: typeof first, other: typeof first): { arc: Arc; place: string }[] =>
    cutAtMeetings(own.arcs, own.border, other.border, closeness).arcs.map((arc) => {
      const clear = probes.find((u) => !other.border.nearest(pointOf(arc, u), closeness.tolerance));
      if (clear !== undefined) return { arc, place: other.border.winding(pointOf(arc, clear)) > 0 ? "in" : "out" };
      const shared = other.border.nearest(pointOf(arc, 0.5)) as NonNullable<ReturnType<Border["nearest"]>>;
      const [nx, ny] = normalOf(arc, 0.5);
      if (nx * shared.normal[0] + ny * shared.normal[1] < 0) return { arc, place: "against" };
      return { arc: { ...arc, names: unique([...arc.names, ...other.arcs[shared.piece].names]) }, place: "along" };
    });
  const kept = { union: ["out", "along"], intersection: ["in", "along"], difference: ["out", "against"] }[operation];
  const own = classified(first, second).filter(({ place }) => kept.includes(place));
  const added = classified(second, first).filter(({ place }) => place === (operation === "union" ? "out" : "in"));
  return link(
    [...own.map(({ arc }) => arc), ...added.map(({ arc }) => (operation === "difference" ? reversed(arc) : arc))],
    closeness.snap,
  );
}

/** The loop turned to run anticlockwise, or clockwise for a hole. */
export function oriented(loop: Loop, isHole = false): Loop {
  return areaOf(segmentsOfLoops([loop])) < 0 === isHole ? loop : loop.map(reversed).reverse();
}

/** Throws, with the place, unless each loop closes and has the domain once on its left. A crack may double back. */
export function checkLoops(loops: readonly Loop[]): void {
  const border = new Border(segmentsOfLoops(loops));
  const closeness = closenessOf(border);
  for (const loop of loops) {
    loop.forEach((arc, i) => {
      const [end, start] = [pointOf(arc, 1), pointOf(loop[(i + 1) % loop.length], 0)];
      if (distanceBetween(end, start) <= 30 * closeness.snap) return;
      throw invalid(`The outline is open: it breaks off at ${formatPoint(end)} and goes on at ${formatPoint(start)}.`, {
        remedy: "Each piece must start where the one before it ends, and the last must end where the first starts.",
      });
    });
  }
  const { arcs, places } = cutAtMeetings(loops.flat(), border, border, closeness);
  const isWrong = (arc: Arc, u: number): boolean => {
    const [[x, y], [nx, ny]] = [pointOf(arc, u), normalOf(arc, u)];
    const [left, right] = [-10, 10].map((side) =>
      border.winding([x + side * closeness.tolerance * nx, y + side * closeness.tolerance * ny]),
    );
    return left !== 1 || right < 0;
  };
  const wrong = arcs.find((arc) => probes.every((u) => isWrong(arc, u)));
  if (!wrong) return;
  if (Math.abs(areaOf(border.segments)) <= closeness.snap ** 2 && places.length === 0)
    throw invalid("The shape is empty: it has no area.");
  const start = pointOf(wrong, 0);
  const [place = start]: Pair[] = places.sort((a, b) => distanceBetween(a, start) - distanceBetween(b, start));
  throw invalid(`The outline crosses itself, or encloses nothing, at ${formatPoint(place)}.`, {
    remedy: "List its points in their order round the boundary.",
  });
}
