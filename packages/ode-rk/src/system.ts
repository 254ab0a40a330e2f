/**
 * Derivatives of f at (t, u), along the line (t + σ, u + σf) with f held fixed. Matrices are stored row by row.
 * Three stages read `f2`, `f3`, `j` and `j1`; four stages, which take one equation only, read them all.
 */
export interface HigherDerivatives {
  /** The second, third and fourth derivatives of f by σ. */
  readonly f2: Float64Array;
  readonly f3: Float64Array;
  readonly f4: Float64Array;
  /** ∂f/∂u, and its first and second derivatives by σ. */
  readonly j: Float64Array;
  readonly j1: Float64Array;
  readonly j2: Float64Array;
  /** ∂²f/∂u². */
  readonly k: Float64Array;
}

/** u′ = f(t, u). Each function writes to its last argument. Derivatives that are not given are taken by differences. */
export interface OdeSystem {
  rate(t: number, u: Float64Array, rate: Float64Array): void;
  /** u″ = ∂f/∂t + (∂f/∂u) f. */
  acceleration?(t: number, u: Float64Array, rate: Float64Array, acceleration: Float64Array): void;
  higherDerivatives?(t: number, u: Float64Array, rate: Float64Array, derivatives: HigherDerivatives): void;
}

export function higherDerivativesFor(size: number): HigherDerivatives {
  const [f2, f3, f4, j, j1, j2, k] = [size, size, size, size * size, size * size, 1, 1].map((n) => new Float64Array(n));
  return { f2, f3, f4, j, j1, j2, k };
}

/** A time as messages show it. */
export const formatTime = (t: number): string => `t = ${Number(t.toPrecision(7))}`;
