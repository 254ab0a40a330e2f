import { roundOffOf, sizeOf, toleranceOf } from "../shape.js";
import { cutArc, distanceBetween, jetOf, normalOf, pointOf, type Arc, type Pair } from "./arc.js";
import type { Border } from "./border.js";
import { footOn, type Segment } from "./segment.js";

export interface Closeness {
  /** Curves nearer than this coincide. */
  readonly tolerance: number;
  /** Points nearer than this are one. Where curves touch, round-off moves the point by its square root. */
  readonly snap: number;
}

export function closenessOf(border: Border): Closeness {
  const bounds = border.tree.extent;
  const size = sizeOf(bounds);
  return { tolerance: toleranceOf(bounds), snap: Math.max(1e-7 * size, 4 * Math.sqrt(roundOffOf(bounds) * size)) };
}

/** Where Newton's method, from a point of one segment, finds the other. It finds a touch too, though slowly. */
function meeting(own: Segment, other: Segment, u: number, tolerance: number): number | undefined {
  let least = Infinity;
  let best = u;
  for (let round = 0; round < 60; round++) {
    const point = pointOf(own.arc, u);
    const foot = footOn(other, point);
    const target = pointOf(other.arc, foot);
    const distance = distanceBetween(point, target);
    if (distance < least) [least, best] = [distance, u];
    else if (round > 3) break;
    const [nx, ny] = normalOf(other.arc, foot);
    const jet = jetOf(own.arc, u);
    const step = ((point[0] - target[0]) * nx + (point[1] - target[1]) * ny) / (jet[2] * nx + jet[3] * ny);
    const next = Math.min(own.to, Math.max(own.from, u - step));
    if (next === u || Number.isNaN(next)) break;
    u = next;
  }
  return least <= tolerance ? best : undefined;
}

/** Cuts the arcs of one border wherever another meets them. The two may be the same. */
export function cutAtMeetings(
  arcs: readonly Arc[],
  own: Border,
  other: Border,
  { tolerance, snap }: Closeness,
): { arcs: Arc[]; places: Pair[] } {
  const atVertices: number[][] = arcs.map(() => []);
  const atCrossings: number[][] = arcs.map(() => []);
  own.segments.forEach((segment, i) => {
    const { arc, piece, from, to } = segment;
    other.tree.overlapping(own.tree.boxOf(i), tolerance, (j) => {
      const met = other.segments[j];
      if (
        met === segment ||
        (own === other && met.piece === piece && (met.start === segment.end || met.end === segment.start))
      )
        return;
      if (met.from === 0) {
        const u = footOn(segment, met.start);
        if (distanceBetween(pointOf(arc, u), met.start) <= tolerance) atVertices[piece].push(u);
      }
      const areLines = arc.curve.straight && met.arc.curve.straight;
      const [n, m] = [normalOf(arc, from), normalOf(met.arc, met.from)];
      if (areLines && Math.abs(n[0] * m[1] - n[1] * m[0]) < 1e-9) return;
      const starts = areLines
        ? [0.5]
        : [from, to, (from + to) / 2, footOn(segment, met.start), footOn(segment, met.end)];
      for (const start of starts) {
        const u = meeting(segment, met, start, tolerance);
        if (u !== undefined) atCrossings[piece].push(u);
      }
    });
  });

  const places: Pair[] = [];
  const parts = arcs.flatMap((arc, piece) => {
    const taken = [0, 1].map((u) => ({ u, point: pointOf(arc, u) }));
    for (const u of [...atVertices[piece], ...atCrossings[piece]]) {
      const point = pointOf(arc, u);
      // A closed or self-crossing arc comes back to a point at another u.
      const isSame = (cut: { u: number; point: Pair }): boolean =>
        distanceBetween(cut.point, point) <= snap && distanceBetween(pointOf(arc, (u + cut.u) / 2), point) <= snap;
      if (!taken.some(isSame)) taken.push({ u, point });
    }
    const cuts = taken.slice(2);
    places.push(...cuts.map(({ point }) => point));
    return cutArc(
      arc,
      cuts.map(({ u }) => u).sort((a, b) => a - b),
    );
  });
  return { arcs: parts, places };
}
