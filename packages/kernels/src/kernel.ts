import type { RadialForm } from "@rbf/linalg";

/** A radial function φ(εr), with the facts that methods need of it. */
export interface Kernel {
  readonly name: string;
  /** Whether ε changes more than its size. */
  readonly hasShape: boolean;
  /** The degree of polynomial that makes interpolation well posed; −1 if none is needed. */
  readonly leastDegree: number;
  /** `sign`·φ is conditionally positive definite. */
  readonly sign: 1 | -1;
  /** How many derivatives it has at its centre. */
  readonly smoothness: number;
  /**
   * Writes (d / r dr)ᵏ φ(εr) to `out[k]`, for k up to `order`, which is at most 4. At r = 0 those that are unbounded
   * are written as 0, the limit of every term that they stand in.
   */
  radial(squaredDistance: number, epsilon: number, order: number, out: Float64Array): void;
  /** Replaces the squared distances from `from` up to `to` by the kernel's values. */
  values(data: Float64Array, from: number, to: number, epsilon: number): void;
  /** The same values as a function of (εr)², where they have a form that runs on SIMD. */
  readonly form?: RadialForm;
}

/** The reduced derivatives of φ at ε = 1. */
export type Radial = (squaredDistance: number, order: number, out: Float64Array) => void;

export function valuesBy(radial: Kernel["radial"]): Kernel["values"] {
  const out = new Float64Array(5);
  return (data, from, to, epsilon) => {
    for (let i = from; i < to; i++) {
      radial(data[i], epsilon, 0, out);
      data[i] = out[0];
    }
  };
}

/** A kernel from its reduced derivatives at ε = 1. Unless stated, it is smooth and positive definite. */
export function defineKernel(name: string, unit: Radial, facts: Partial<Omit<Kernel, "name" | "radial">> = {}): Kernel {
  const radial: Kernel["radial"] = (squaredDistance, epsilon, order, out) => {
    const squared = epsilon * epsilon;
    unit(squaredDistance * squared, order, out);
    for (let k = 1, factor = squared; k <= order; k++, factor *= squared) out[k] *= factor;
  };
  return {
    name,
    hasShape: true,
    leastDegree: -1,
    sign: 1,
    smoothness: Infinity,
    radial,
    values: valuesBy(radial),
    ...facts,
  };
}
