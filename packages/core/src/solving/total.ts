import type { BoundaryQuadrature, Quadrature } from "../domain.js";
import type { Extent } from "./sampling.js";

/** The part of a boundary rule that lies on an extent's pieces. */
export function boundarySites({ domain, among, spacing }: Extent, order: number): Omit<BoundaryQuadrature, "pieces"> {
  const rule = domain.boundaryQuadrature(spacing, order);
  const wanted = domain.pieces.map((piece) => among?.(piece) ?? true);
  const keep = (width: number) => (_: number, i: number) => wanted[rule.pieces[Math.floor(i / width)]];
  return {
    points: rule.points.filter(keep(domain.dimension)),
    normals: rule.normals.filter(keep(domain.dimension)),
    weights: rule.weights.filter(keep(1)),
  };
}

/** The integral over the extents, with Gauss rules of `order` points each way. */
export const integrate = (extents: readonly Extent[], order: number): number => integrateWithSize(extents, order).value;

/** The integral, and that of the absolute value. */
export function integrateWithSize(extents: readonly Extent[], order: number): { value: number; size: number } {
  const sums = { value: 0, size: 0 };
  for (const extent of extents) {
    const rule: Quadrature = extent.among
      ? boundarySites(extent, order)
      : extent.domain.interiorQuadrature(extent.spacing, order);
    extent.values(rule).forEach((value, i) => {
      const weight = rule.weights[i] * (extent.isAxial ? 2 * Math.PI * rule.points[2 * i] : 1);
      if (weight === 0) return;
      sums.value += value * weight;
      sums.size += Math.abs(value) * weight;
    });
  }
  return sums;
}
