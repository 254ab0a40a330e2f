import type { BoundaryQuadrature, Spacing } from "@rbf/core";
import { gaussIntegral, gaussLegendre } from "@rbf/numerics";
import { sameNames, type BoundaryNodes, type Corner } from "../shape.js";
import { equalSteps, march, stopAt, type Walk } from "../steps.js";
import { distanceBetween, jetOf, normalOf, pointOf, speedOf, type Arc } from "./arc.js";
import type { Loop } from "./border.js";
import { angleBetween } from "./loops.js";
import type { Segment } from "./segment.js";

/** An arc with its place in a loop. */
export interface Edge {
  readonly arc: Arc;
  readonly piece: number;
  readonly length: number;
  readonly segments: readonly Segment[];
  /** What lies at its start, unless the boundary runs smoothly on. */
  readonly corner: Corner | undefined;
  /** Whether that corner counts at every spacing. The kinks of a traced outline count only once they are resolved. */
  readonly isFirm: boolean;
}

/** An outline with more kinks than this was traced, from a map or a drawing. */
const mostKinks = 64;

export function edgesOf(loops: readonly Loop[], segments: readonly Segment[]): Edge[][] {
  const byPiece: Segment[][] = [];
  for (const segment of segments) (byPiece[segment.piece] ??= []).push(segment);
  const angles = loops.map((loop) => loop.map((arc, i) => angleBetween(loop[(i || loop.length) - 1], arc)));
  const isKink = (angle: number): boolean => Math.abs(angle - Math.PI) > 1e-5;
  const isTraced = angles.flat().filter(isKink).length > mostKinks;
  let count = 0;
  return loops.map((loop, l) => {
    const first = count;
    count += loop.length;
    return loop.map((arc, i) => {
      const [piece, before, angle] = [first + i, (i || loop.length) - 1, angles[l][i]];
      const isJunction = !sameNames(loop[before].names, arc.names);
      const speed = (u: number): number => speedOf(jetOf(arc, u));
      return {
        arc,
        piece,
        segments: byPiece[piece],
        length: byPiece[piece].reduce((sum, { from, to }) => sum + gaussIntegral(speed, from, to, 4), 0),
        corner:
          isJunction || isKink(angle)
            ? { point: byPiece[piece][0].start, angle, pieces: [first + before, piece] }
            : undefined,
        isFirm: isJunction || (isKink(angle) && !isTraced),
      };
    });
  });
}

/** A loop cut into runs, each beginning at an edge that passes the test. With no such edge it is one run. */
export function runsOf(loop: readonly Edge[], begins: (edge: Edge) => boolean): Edge[][] {
  const first = Math.max(0, loop.findIndex(begins));
  const runs: Edge[][] = [];
  loop.forEach((_, i) => {
    const edge = loop[(first + i) % loop.length];
    if (i === 0 || begins(edge)) runs.push([]);
    runs[runs.length - 1].push(edge);
  });
  return runs;
}

function walkAlong({ arc, segments, length }: Edge, spacing: Spacing): Walk {
  const jet = new Float64Array(6);
  // The floor keeps the step finite where the parameter stands still.
  const step = (u: number): number => spacing(jetOf(arc, u, jet)) / Math.max(speedOf(jet), 1e-3 * length);
  return march(0, 1, step, 1 / segments.length);
}

class Collected {
  readonly points: number[] = [];
  readonly normals: number[] = [];
  readonly weights: number[] = [];
  readonly pieces: number[] = [];

  add({ arc, piece }: Edge, u: number, weight: number, normal = normalOf(arc, u)): void {
    this.points.push(...pointOf(arc, u));
    this.normals.push(...normal);
    this.weights.push(weight);
    this.pieces.push(piece);
  }

  get rule(): BoundaryQuadrature {
    const [points, normals, weights] = [this.points, this.normals, this.weights].map((list) => Float64Array.from(list));
    return { points, normals, weights, pieces: Int32Array.from(this.pieces) };
  }
}

export function edgeQuadrature(edges: readonly Edge[], spacing: Spacing, order: number): BoundaryQuadrature {
  const { points, weights } = gaussLegendre(order);
  const found = new Collected();
  for (const edge of edges) {
    const walk = walkAlong(edge, spacing);
    const steps = equalSteps(walk, Math.max(Math.ceil(edge.segments.length / 4), Math.round(walk.total)));
    for (let i = 1; i < steps.length; i++) {
      const width = steps[i] - steps[i - 1];
      for (let k = 0; k < order; k++) {
        const u = steps[i - 1] + width * points[k];
        found.add(edge, u, width * weights[k] * speedOf(jetOf(edge.arc, u)));
      }
    }
  }
  return found.rule;
}

/** Puts nodes at the middles of equal steps of ∫ds/h along a stretch. */
function addNodes(
  stretch: readonly Edge[],
  walks: ReadonlyMap<Edge, Walk>,
  least: number,
  spacing: Spacing,
  found: Collected,
): void {
  const walkOf = (i: number): Walk => walks.get(stretch[i]) as Walk;
  const total = stretch.reduce((sum, _, i) => sum + walkOf(i).total, 0);
  const count = Math.max(least, Math.round(total));
  let [index, passed] = [0, 0];
  const locate = (steps: number): { index: number; u: number } => {
    const wanted = (total * steps) / count;
    while (index < stretch.length - 1 && passed + walkOf(index).total < wanted) passed += walkOf(index++).total;
    return { index, u: stopAt(walkOf(index), wanted - passed) };
  };
  let from = locate(0);
  for (let i = 0; i < count; i++) {
    const [middle, to] = [locate(i + 0.5), locate(i + 1)];
    const edge = stretch[middle.index];
    const [a, b] = [from, to].map((end) => pointOf(stretch[end.index].arc, end.u));
    const chord = distanceBetween(a, b);
    const [nx, ny] = normalOf(edge.arc, middle.u);
    const mean = [(b[1] - a[1]) / chord, (a[0] - b[0]) / chord] as const;
    // Over kinks too fine for this spacing, the mean normal is the one that carries the same flux.
    const isJagged =
      stretch.slice(from.index + 1, to.index + 1).some(({ corner }) => corner) && nx * mean[0] + ny * mean[1] > 0.5;
    const weight = (spacing(pointOf(edge.arc, middle.u)) * total) / count;
    found.add(edge, middle.u, weight, isJagged ? mean : [nx, ny]);
    from = to;
  }
}

export function edgeNodes(loops: readonly (readonly Edge[])[], spacing: Spacing): BoundaryNodes {
  const found = new Collected();
  const corners = loops.flatMap((loop) => {
    const walks = new Map(loop.map((edge) => [edge, walkAlong(edge, spacing)]));
    const smooth = runsOf(loop, ({ corner }) => corner !== undefined);
    const isLong = smooth.map((run) => run.reduce((sum, edge) => sum + (walks.get(edge) as Walk).total, 0) >= 1.5);
    const breaks = new Set(
      smooth
        .filter(([edge], i) => edge.isFirm || (edge.corner && (isLong[i] || isLong.at(i - 1))))
        .map(([edge]) => edge),
    );
    const stretches = runsOf(loop, (edge) => breaks.has(edge));
    const firsts = stretches.map((stretch) => {
      const first = found.weights.length;
      addNodes(stretch, walks, Math.ceil(3 / stretches.length), spacing, found);
      return first;
    });
    return stretches.flatMap(([edge], i) =>
      breaks.has(edge)
        ? [{ ...(edge.corner as Corner), ends: [(i > 0 ? firsts[i] : found.weights.length) - 1, firsts[i]] as const }]
        : [],
    );
  });
  return { ...found.rule, corners };
}
