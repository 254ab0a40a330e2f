import type { Kernel } from "./kernel.js";
import { monomialCount } from "./polynomials.js";

export interface StencilBasis {
  readonly dimension: number;
  readonly degree: number;
  /** r⁵ by default. */
  readonly kernel?: Kernel;
  /** In the units of the points. Without it, a kernel that has a shape is scaled to each stencil's radius. */
  readonly epsilon?: number;
}

/** Stencils of one size. The first member of each is its centre. */
export interface Stencils {
  readonly points: Float64Array;
  readonly size: number;
  readonly members: Int32Array;
}

/** Keeps the system regular where a stencil lies on a few lines, as in a thin wedge, and cannot fix every monomial. */
export const slack = 1e-8;

/** The first monomials, which get no slack. */
export const firmCount = (kernel: Kernel, dimension: number): number =>
  monomialCount(Math.max(2, kernel.leastDegree), dimension);

/** Writes a stencil's coordinates, centred and scaled to radius 1, to rows `step` apart. It returns the radius. */
export function placeStencil(
  { points, size, members }: Stencils,
  dimension: number,
  stencil: number,
  out: Float64Array,
  at: number,
  step: number,
): number {
  const centre = members[stencil * size] * dimension;
  let farthest = 0;
  for (let j = 0; j < size; j++) {
    let squared = 0;
    for (let axis = 0, from = members[stencil * size + j] * dimension; axis < dimension; axis++) {
      const difference = points[from + axis] - points[centre + axis];
      out[at + axis * step + j] = difference;
      squared += difference * difference;
    }
    if (squared > farthest) farthest = squared;
  }
  const radius = Math.sqrt(farthest) || 1;
  const factor = 1 / radius;
  for (let axis = 0; axis < dimension; axis++) for (let j = 0; j < size; j++) out[at + axis * step + j] *= factor;
  return radius;
}
