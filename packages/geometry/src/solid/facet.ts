import type { Point } from "@rbf/core";
import { along, cross, distanceOf, dot, lengthOf, minus, times, type Vector } from "./vector.js";

/** A smooth surface. It writes the point and its derivatives by u and by v. */
export type Patch = (u: number, v: number, jet: Float64Array) => void;

export interface Vertex {
  readonly point: Vector;
  /** The parameters on its patch. */
  readonly u: number;
  readonly v: number;
}

/** A triangle, flat or in the parameters of a patch. Seen from outside, its vertices run anticlockwise. */
export interface Facet {
  readonly vertices: readonly [Vertex, Vertex, Vertex];
  readonly patch?: Patch;
  readonly names: readonly string[];
}

/** A point of a facet, with the derivatives towards its second and third vertex. */
export interface Tangents {
  readonly point: Vector;
  readonly first: Vector;
  readonly second: Vector;
}

const jet = new Float64Array(9);

export function vertexOn(patch: Patch, u: number, v: number): Vertex {
  patch(u, v, jet);
  return { point: [jet[0], jet[1], jet[2]], u, v };
}

export const flatVertex = (point: Vector): Vertex => ({ point, u: 0, v: 0 });

/** The vertex a share of the way from one to another. */
export function between({ patch }: Facet, a: Vertex, b: Vertex, share: number): Vertex {
  if (patch) return vertexOn(patch, a.u + share * (b.u - a.u), a.v + share * (b.v - a.v));
  return flatVertex(along(a.point, minus(b.point, a.point), share));
}

/** At the shares s and t of the way to the second and the third vertex. */
export function tangentsAt({ vertices: [a, b, c], patch }: Facet, s: number, t: number): Tangents {
  if (!patch) {
    const [first, second] = [minus(b.point, a.point), minus(c.point, a.point)];
    return { point: along(along(a.point, first, s), second, t), first, second };
  }
  patch(a.u + s * (b.u - a.u) + t * (c.u - a.u), a.v + s * (b.v - a.v) + t * (c.v - a.v), jet);
  const toward = ({ u, v }: Vertex): Vector => [
    (u - a.u) * jet[3] + (v - a.v) * jet[6],
    (u - a.u) * jet[4] + (v - a.v) * jet[7],
    (u - a.u) * jet[5] + (v - a.v) * jet[8],
  ];
  return { point: [jet[0], jet[1], jet[2]], first: toward(b), second: toward(c) };
}

/** A point of a facet, its normal, and the area that the facet would have if it were everywhere as there. */
export function siteOn(facet: Facet, s = 1 / 3, t = 1 / 3): { point: Vector; normal: Vector; area: number } {
  const { point, first, second } = tangentsAt(facet, s, t);
  const product = cross(first, second);
  const length = lengthOf(product);
  // At a pole the parameters give no normal, and that of a point just beside serves.
  if (
    !(length > 1e-9 * (dot(first, first) + dot(second, second))) &&
    facet.patch &&
    Math.abs(s - 1 / 3) + Math.abs(t - 1 / 3) > 0.1
  ) {
    const beside = tangentsAt(facet, s + 1e-6 * (1 / 3 - s), t + 1e-6 * (1 / 3 - t));
    const other = cross(beside.first, beside.second);
    return { point, normal: times(other, 1 / lengthOf(other)), area: 0 };
  }
  return { point, normal: times(product, 1 / length), area: length / 2 };
}

const edgeLengths = ({ vertices }: Facet): number[] =>
  vertices.map(({ point }, i) => distanceOf(point, vertices[(i + 1) % 3].point));
export const widthOf = (facet: Facet): number => Math.max(...edgeLengths(facet));

/** Cuts a facet in two across its longest edge. */
export function halve(facet: Facet): [Facet, Facet] {
  const lengths = edgeLengths(facet);
  const first = lengths.indexOf(Math.max(...lengths));
  const [a, b, c] = [0, 1, 2].map((i) => facet.vertices[(first + i) % 3]);
  const middle = between(facet, a, b, 0.5);
  return [
    { ...facet, vertices: [a, middle, c] },
    { ...facet, vertices: [middle, b, c] },
  ];
}

/** Visits the parts of a facet, halved until each is no wider than `width` is at its middle. */
export function divide(
  facet: Facet,
  width: (point: Point) => number,
  visit: (part: Facet, wanted: number) => void,
): void {
  const wanted = width(tangentsAt(facet, 1 / 3, 1 / 3).point);
  if (!(widthOf(facet) > wanted)) return visit(facet, wanted);
  for (const half of halve(facet)) divide(half, width, visit);
}

export const flipped = (facet: Facet): Facet => ({
  ...facet,
  vertices: [facet.vertices[0], facet.vertices[2], facet.vertices[1]],
});

/** A bound on how far a facet lies from the flat triangle of its vertices. */
export function sagOf(facet: Facet): number {
  if (!facet.patch) return 0;
  const flat = { ...facet, patch: undefined };
  const gaps = [
    [0.5, 0],
    [0, 0.5],
    [0.5, 0.5],
  ].map(([s, t]) => distanceOf(tangentsAt(facet, s, t).point, tangentsAt(flat, s, t).point));
  return 1.5 * Math.max(...gaps);
}

/** The shares s and t of the point of a flat triangle that is nearest to `offset`, measured from its first vertex. */
function nearestShares(offset: Vector, first: Vector, second: Vector): [number, number] {
  const [aa, ab, bb, pa, pb] = [
    dot(first, first),
    dot(first, second),
    dot(second, second),
    dot(offset, first),
    dot(offset, second),
  ];
  const determinant = aa * bb - ab * ab;
  const [s, t] = [(bb * pa - ab * pb) / determinant, (aa * pb - ab * pa) / determinant];
  if (determinant > 1e-14 * aa * bb && s >= 0 && t >= 0 && s + t <= 1) return [s, t];
  const clamp = (share: number): number => Math.min(1, Math.max(0, share)) || 0;
  const far = clamp((pb - pa + aa - ab) / (aa - 2 * ab + bb));
  const gap = ([p, q]: [number, number]): number => distanceOf(along(times(first, p), second, q), offset);
  const choices: [number, number][] = [
    [clamp(pa / aa), 0],
    [0, clamp(pb / bb)],
    [1 - far, far],
  ];
  return choices.reduce((best, choice) => (gap(choice) < gap(best) ? choice : best));
}

/** The nearest point of a facet, unless the flat triangle is beyond `reach`. Each round takes the tangent triangle. */
export function nearestOn(
  facet: Facet,
  point: Point,
  reach: number,
): { s: number; t: number; distance: number } | undefined {
  const [a, b, c] = facet.vertices.map((vertex) => vertex.point);
  const [ab, ac] = [minus(b, a), minus(c, a)];
  let [s, t] = nearestShares(minus(point, a), ab, ac);
  const flat = distanceOf(along(along(a, ab, s), ac, t), point);
  if (flat > reach) return undefined;
  let best = { s, t, distance: facet.patch ? Infinity : flat };
  for (let round = 0; facet.patch && round < 8; round++) {
    const { point: here, first, second } = tangentsAt(facet, s, t);
    const distance = distanceOf(here, point);
    if (!(distance < best.distance * (1 - 1e-12))) break;
    best = { s, t, distance };
    [s, t] = nearestShares(along(along(minus(point, here), first, s), second, t), first, second);
  }
  return best;
}
