import { isFourthOrder, type Model } from "@rbf/collocation";
import { conditionsOf, orderOf, invalid, type Schema } from "@rbf/core";
import { monomialCount, type Kernel } from "@rbf/kernels";
import { kernelSchema, smoothKernel } from "../collocation/kernel-option.js";

export interface RbfFdOptions {
  /** Of the polynomial on each stencil. The error falls with about this power of the spacing. */
  readonly degree?: number;
  /** Points in a stencil. */
  readonly neighbors?: number;
  readonly kernel?: Kernel | string;
  /** In the units of the domain. Without it, a kernel that has a shape is scaled to each stencil. */
  readonly epsilon?: number;
  /** With false, every refinement is even. */
  readonly adaptive?: boolean;
}

export const rbfFdSchemas: { readonly [Key in keyof RbfFdOptions]-?: Schema } = {
  degree: {
    type: "integer",
    min: 2,
    max: 12,
    about: "Degree of the polynomial on each stencil. By default 4, 6 or 8, by the tolerance.",
  },
  neighbors: {
    type: "integer",
    min: 3,
    max: 500,
    about: "Points in a stencil. By default twice the number of monomials, and one more in 1D.",
  },
  kernel: kernelSchema("r^5, or r^7 for a steady problem in 3D"),
  epsilon: {
    type: "number",
    above: 0,
    about: "The shape parameter, for kernels that have one. By default 1 over each stencil's radius.",
  },
  adaptive: { type: "boolean", about: "Refine where the error is, which is the default, or evenly." },
};

export interface Stencil {
  readonly degree: number;
  readonly neighbors: number;
  readonly kernel: Kernel;
  readonly epsilon: number | undefined;
}

export const usualNeighbors = (degree: number, dimension: number): number =>
  dimension === 1 ? 2 * degree + 3 : 2 * monomialCount(degree, dimension);

export function stencilOf(options: RbfFdOptions, degree: number, { dimension, problem }: Model): Stencil {
  // In 3D, where the degree must stay low, r⁷ halves the error. Time steps are only known to be stable with r⁵.
  const usual = dimension === 3 && degree >= 4 && !problem.time ? "polyharmonic7" : "quintic";
  const neighbors = options.neighbors ?? usualNeighbors(degree, dimension);
  const least = monomialCount(degree, dimension);
  if (neighbors < least) {
    throw invalid(`A polynomial of degree ${degree} needs at least ${least} neighbors, not ${neighbors}.`, {
      path: ["method", "neighbors"],
    });
  }
  return { degree, neighbors, kernel: smoothKernel(options.kernel ?? usual), epsilon: options.epsilon };
}

/** The same stencil at another degree, grown or shrunk in proportion. */
export function shifted(stencil: Stencil, by: number, dimension: number): Stencil {
  const degree = stencil.degree + by;
  const usual = usualNeighbors(degree, dimension);
  const share = stencil.neighbors / usualNeighbors(stencil.degree, dimension);
  return {
    ...stencil,
    degree,
    neighbors: by > 0 ? Math.ceil(usual * Math.max(1, share)) : Math.min(stencil.neighbors, usual),
  };
}

/** A high degree pays where the solution is smooth and the tolerance tight. It needs gentler grading at corners. */
export function degreeFor({ dimension, unknowns, bodies, problem }: Model, options: RbfFdOptions, tol: number): number {
  if (options.degree !== undefined) return options.degree;
  const isReentrant = bodies.some(({ shape }) => shape.corners.some(({ angle }) => angle > 3.32));
  const isLoose = unknowns.length === 1 && !problem.time && (tol >= 1e-3 || (tol >= 1e-4 && isReentrant));
  let degree = dimension === 3 ? (tol < 1e-6 ? 6 : 4) : tol < 1e-6 && !problem.time ? 8 : isLoose ? 4 : 6;
  if (unknowns.length > problem.unknowns.length && tol >= 1e-5) degree = 4;
  // The shear on a free edge is a third derivative.
  if (isFourthOrder({ unknowns }))
    degree = tol < 1e-6 || conditionsOf(problem).some(({ residual }) => orderOf(residual) > 2) ? 8 : 6;
  while (degree > 2 && options.neighbors !== undefined && 1.5 * monomialCount(degree, dimension) > options.neighbors)
    degree--;
  return degree;
}

/** The spacing may double over two stencil radii. With steeper grading, every stencil would reach the corner. */
export const slopeFor = ({ neighbors }: Stencil, dimension: number): number =>
  0.51 / (neighbors / [2, Math.PI, (4 * Math.PI) / 3][dimension - 1]) ** (1 / dimension);
