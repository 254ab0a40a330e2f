import type { Domain, Spacing } from "@rbf/core";
import { advanceFront } from "../nodes/front.js";
import type { NodeOptions, NodeSet } from "../nodes/nodes.js";
import { boundaryLoops, type BoundaryArc } from "../plane/boundary-loops.js";
import { asShape } from "../shape.js";
import { equalSteps, march } from "../steps.js";

/** Nodes whose first ones are the vertices of a polygon inscribed in the boundary, its corners among them. */
export interface PolygonNodes extends NodeSet {
  /** Edge i runs from node i to node `next[i]` with the domain on its left, along the piece `boundary.pieces[i]`. */
  readonly next: Int32Array;
}

/** A vertex, and the stretch of arc up to the next. */
export interface Chord {
  readonly arc: BoundaryArc;
  readonly from: number;
  readonly to: number;
}

/** Loops of chords about one spacing long. */
export function chordsOf(domain: Domain, spacing: Spacing): Chord[][] {
  return boundaryLoops(domain).map((loop) =>
    loop.flatMap((arc) => {
      const step = (u: number): number => {
        const [x, y, dx, dy] = arc.at(u);
        return spacing([x, y]) / Math.hypot(dx, dy);
      };
      const walk = march(0, 1, step, arc.straight ? 1 : 1 / 16);
      const least = arc.straight ? 1 : Math.ceil(8 / loop.length);
      const stops = equalSteps(walk, Math.max(least, Math.round(walk.total)));
      return stops.slice(1).map((to, i) => ({ arc, from: stops[i], to }));
    }),
  );
}

/** `pieces` has one entry for each edge. A vertex gets the mean of its edges' normals. */
export function nodesOnPolygon(
  points: Float64Array,
  next: Int32Array,
  pieces: Int32Array,
  spacings: Float64Array,
): PolygonNodes {
  const [weights, normals] = [new Float64Array(next.length), new Float64Array(2 * next.length)];
  next.forEach((j, i) => {
    const [dx, dy] = [points[2 * j] - points[2 * i], points[2 * j + 1] - points[2 * i + 1]];
    const length = Math.hypot(dx, dy);
    for (const end of [i, j]) {
      weights[end] += length / 2;
      normals[2 * end] += dy / length;
      normals[2 * end + 1] -= dx / length;
    }
  });
  const unit = normals.map((value, at) => value / (Math.hypot(normals[at & ~1], normals[at | 1]) || 1));
  const boundary = { points: points.slice(0, 2 * next.length), weights, normals: unit, pieces, corners: [] };
  return { dimension: 2, count: spacings.length, points, spacings, boundary, next };
}

export function polygonOf(loops: readonly (readonly Chord[])[]): PolygonNodes {
  const chords = loops.flat();
  const next: number[] = [];
  for (const { length } of loops) {
    for (let i = 0, first = next.length; i < length; i++) next.push(first + ((i + 1) % length));
  }
  return nodesOnPolygon(
    Float64Array.from(chords.flatMap(({ arc, from }) => [...arc.at(from).subarray(0, 2)])),
    Int32Array.from(next),
    Int32Array.from(chords, ({ arc }) => arc.piece),
    new Float64Array(chords.length),
  );
}

export function fillPolygon(
  domain: Domain,
  polygon: PolygonNodes,
  spacing: Spacing,
  { seed = 0, most = 5e6, tick }: NodeOptions,
): PolygonNodes {
  const filled = advanceFront(asShape(domain), polygon.boundary, spacing, { seed, most, tick });
  return { ...polygon, ...filled, count: filled.spacings.length };
}

/** Nodes for boundary elements in a 2D domain: the ends of the elements, and scattered points inside. */
export function polygonNodes(domain: Domain, spacing: Spacing, options: NodeOptions = {}): PolygonNodes {
  return fillPolygon(domain, polygonOf(chordsOf(domain, spacing)), spacing, options);
}
