import { findSwitch } from "@rbf/numerics";
import { between, halve, siteOn, widthOf, type Facet, type Vertex } from "./facet.js";
import type { Vector } from "./vector.js";

export interface Trimming {
  /** The names of a point of a facet, or undefined where it is cut away. */
  names(facet: Facet, point: Vector, normal: Vector): readonly string[] | undefined;
  /** Whether a change could hide between a facet's vertices. */
  mayHide(facet: Facet, width: number): boolean;
  /** The width of the facets along a cut, which is taken as straight across each. */
  readonly finest: number;
}

/** Just inside the vertices, for a vertex often lies exactly where the names change. */
const inset = 1e-4;
const probes = [
  [inset, inset],
  [1 - 2 * inset, inset],
  [inset, 1 - 2 * inset],
];

/** Cuts a facet along the lines where its names change. */
export function trim(facet: Facet, trimming: Trimming, depth = 0): Facet[] {
  const namesAt = (s: number, t: number): readonly string[] | undefined => {
    const { point, normal } = siteOn(facet, s, t);
    return trimming.names(facet, point, normal);
  };
  const keyOf = (names: readonly string[] | undefined): string | undefined => names?.join("\n");
  const part = (vertices: Facet["vertices"], names: readonly string[] | undefined): Facet[] =>
    names ? [{ ...facet, vertices, names }] : [];
  const [corners, middle] = [probes.map(([s, t]) => namesAt(s, t)), namesAt(1 / 3, 1 / 3)];
  const keys = corners.map(keyOf);
  const isEven = keys.every((key) => key === keyOf(middle));
  const width = widthOf(facet);
  if (isEven && !trimming.mayHide(facet, width)) return part(facet.vertices, middle);

  const odd = keys.findIndex((key, i) => key !== keys[(i + 1) % 3] && keys[(i + 1) % 3] === keys[(i + 2) % 3]);
  if (odd >= 0 && width <= trimming.finest) {
    const [second, third] = [(odd + 1) % 3, (odd + 2) % 3];
    const shareTo = (to: number): number => {
      const place = (share: number, axis: number): number =>
        probes[odd][axis] + share * (probes[to][axis] - probes[odd][axis]);
      return findSwitch((v) => keyOf(namesAt(place(v, 0), place(v, 1))) === keys[odd], 0, 1, 24);
    };
    const shares = [shareTo(second), shareTo(third)];
    // The line through the two points on the inset edges is carried on to the true ones.
    const cut = (to: number): Vertex => {
      const [own, other] = to === second ? shares : [shares[1], shares[0]];
      return between(
        facet,
        facet.vertices[odd],
        facet.vertices[to],
        Math.min(1, inset + own * (1 - 3 * inset) + (inset * own) / other),
      );
    };
    const [a, b, c, p, q] = [
      facet.vertices[odd],
      facet.vertices[second],
      facet.vertices[third],
      cut(second),
      cut(third),
    ];
    return [...part([a, p, q], corners[odd]), ...part([p, b, c], corners[second]), ...part([p, c, q], corners[second])];
  }
  if (width < trimming.finest / 8 || depth > 40) return part(facet.vertices, middle);
  const parts = halve(facet).map((half) => trim(half, trimming, depth + 1));
  // Halves that came back whole and alike need not stay apart.
  const isWhole =
    isEven && parts.every((list) => list.length === (middle ? 1 : 0) && keyOf(list[0]?.names) === keyOf(middle));
  return isWhole ? part(facet.vertices, middle) : parts.flat();
}
