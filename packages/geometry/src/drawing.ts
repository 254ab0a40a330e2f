import { invalid, type Domain } from "@rbf/core";
import { pointOf } from "./plane/arc.js";
import type { Region } from "./plane/region.js";
import { asShape } from "./shape.js";
import { divide } from "./solid/facet.js";
import type { Solid } from "./solid/solid.js";

function ofDimension(domain: Domain, dimension: number): Domain {
  if (asShape(domain).dimension !== dimension) throw invalid(`This needs a ${dimension}D domain.`);
  return domain;
}

export const regionOf = (domain: Domain): Region => ofDimension(domain, 2) as Region;

/** A line through each piece of a 2D boundary, close enough to draw. The domain lies on its left. */
export function outlineOf(domain: Domain): { points: Float64Array; piece: number }[] {
  return regionOf(domain)
    .edges.flat()
    .map(({ arc, piece, segments }) => {
      const shares = arc.curve.straight ? [] : [0.25, 0.5, 0.75];
      const points = segments.flatMap(({ from, to, end }) => [
        ...shares.flatMap((share) => pointOf(arc, from + share * (to - from))),
        ...end,
      ]);
      return { points: Float64Array.from([...segments[0].start, ...points]), piece };
    });
}

/** Triangles on a 3D boundary, none wider than `width`, anticlockwise as seen from outside. */
export function surfaceOf(domain: Domain, width = domain.size / 40): { vertices: Float64Array; triangles: Int32Array } {
  const [vertices, triangles]: number[][] = [[], []];
  const known = new Map<string, number>();
  for (const facet of (ofDimension(domain, 3) as Solid).facets) {
    divide(
      facet,
      () => width,
      (part) => {
        for (const { point } of part.vertices) {
          const index = known.get(point.join()) ?? vertices.push(...point) / 3 - 1;
          known.set(point.join(), index);
          triangles.push(index);
        }
      },
    );
  }
  return { vertices: Float64Array.from(vertices), triangles: Int32Array.from(triangles) };
}
