import type { BoundaryQuadrature, Point, Quadrature, Spacing } from "@rbf/core";
import { findSwitch, gaussLegendre } from "@rbf/numerics";
import { divide, halve, siteOn, widthOf, type Facet } from "./facet.js";
import type { Skin } from "./skin.js";
import { along, dot, lengthOf, minus, times, type Vector } from "./vector.js";

export interface Site {
  readonly point: Vector;
  readonly normal: Vector;
  readonly weight: number;
}

/** A Gauss rule on the square, with one side collapsed to a vertex. */
export function sitesOf(facet: Facet, order: number): Site[] {
  if (order === 1) {
    const { point, normal, area } = siteOn(facet);
    return area > 0 ? [{ point, normal, weight: area }] : [];
  }
  const { points, weights } = gaussLegendre(order);
  const sites: Site[] = [];
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) {
      const { point, normal, area } = siteOn(facet, points[i] * (1 - points[j]), points[i] * points[j]);
      if (area > 0) sites.push({ point, normal, weight: 2 * area * points[i] * weights[i] * weights[j] });
    }
  }
  return sites;
}

/** A facet much smaller than its cell needs fewer points. */
function orderFor(facet: Facet, cell: number, order: number): number {
  const share = widthOf(facet) / cell;
  return Math.min(
    order,
    share < 0.1 && !facet.patch ? 1 : Math.max(2, facet.patch ? order - 1 : Math.ceil(order * Math.sqrt(share))),
  );
}

export function skinQuadrature(
  facets: readonly Facet[],
  pieceOf: Int32Array,
  spacing: Spacing,
  order: number,
): BoundaryQuadrature {
  const [points, normals, weights, pieces]: number[][] = [[], [], [], []];
  facets.forEach((facet, i) =>
    divide(
      facet,
      (point) => 3 * spacing(point),
      (part, cell) => {
        for (const { point, normal, weight } of sitesOf(part, orderFor(part, cell, order))) {
          points.push(...point);
          normals.push(...normal);
          weights.push(weight);
          pieces.push(pieceOf[i]);
        }
      },
    ),
  );
  return {
    points: Float64Array.from(points),
    normals: Float64Array.from(normals),
    weights: Float64Array.from(weights),
    pieces: Int32Array.from(pieces),
  };
}

/**
 * Each point of the skin that faces away from a centre takes the ray back towards it, as far as the solid reaches.
 * The rule is of high order where the centre sees the whole skin, and facets are halved along the edges of shadows.
 */
export function rayQuadrature(
  { skin, measure, encloses }: { skin: Skin; measure: number; encloses: (point: Point) => boolean },
  centre: Vector,
  spacing: Spacing,
  order: number,
): Quadrature {
  const [points, weights]: number[][] = [[], []];
  const radial = gaussLegendre(order);
  const raysOf = (facet: Facet, count: number): { offset: Vector; flux: number; inner: number }[] =>
    sitesOf(facet, count).flatMap(({ point, normal, weight }) => {
      const offset = minus(point, centre);
      const [flux, length] = [weight * dot(offset, normal), lengthOf(offset)];
      if (!(flux > 1e-12 * weight * length)) return [];
      const direction = times(offset, -1 / length);
      const strike = skin.cast(point, direction, 1, length);
      const inner = strike ? Math.max(0, 1 - skin.sharpen(point, direction, strike) / length) : 0;
      // A ray that grazes a curved surface can miss its flat triangles.
      const holds = (share: number): boolean => encloses(along(centre, offset, share));
      const stray = [0.8, 0.5, 0.03].map((share) => inner + share * (1 - inner)).find((share) => !holds(share));
      return [{ offset, flux, inner: stray === undefined ? inner : findSwitch(holds, 1, stray, 20) }];
    });
  const volumeOf = (rays: ReturnType<typeof raysOf>): number =>
    rays.reduce((sum, { flux, inner }) => sum + (flux * (1 - inner ** 3)) / 3, 0);

  const fill = (facet: Facet, cell: number, depth: number): void => {
    const count = orderFor(facet, cell, order);
    const rays = raysOf(facet, count);
    if (
      order > 2 &&
      depth < 2 * order - 2 &&
      Math.abs(volumeOf(rays) - volumeOf(raysOf(facet, count + 1))) > measure * 10 ** (-2 - order)
    ) {
      for (const half of halve(facet)) fill(half, cell, depth + 1);
      return;
    }
    for (const { offset, flux, inner } of rays) {
      const length = lengthOf(offset);
      for (let from = inner; from < 1; ) {
        const left = 1 - from;
        const width = left / Math.ceil((left * length) / (4 * spacing(along(centre, offset, from))));
        for (let k = 0; k < order; k++) {
          const share = from + width * radial.points[k];
          points.push(...along(centre, offset, share));
          weights.push(flux * share * share * width * radial.weights[k]);
        }
        from = width < left ? from + width : 1;
      }
    }
  };
  for (const facet of skin.facets)
    divide(
      facet,
      (point) => 4 * spacing(point),
      (part, cell) => fill(part, cell, 0),
    );
  return { points: Float64Array.from(points), weights: Float64Array.from(weights) };
}
