// The orthonormal polynomials of each law, in its standard variable.
import { erfc } from "@rbf/core";

export interface Family {
  /** b(n) in x p(n) = b(n + 1) p(n + 1) + b(n) p(n − 1). */
  coupling(n: number): number;
  density(x: number): number;
  quantile(probability: number): number;
}

const bell = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  // Newton's method on the logarithm of the distribution function, which is concave.
  let x = -Math.sqrt(-2 * Math.log(2 * probability));
  for (let round = 0; round < 7; round++) {
    const below = erfc(-x / Math.SQRT2) / 2;
    x -= (Math.log(below / probability) * below) / bell(x);
  }
  return x;
}

/** Legendre's polynomials on [−1, 1], and Hermite's. */
export const families: Readonly<Record<"uniform" | "normal", Family>> = {
  uniform: {
    coupling: (n) => (n === 0 ? 0 : n / Math.sqrt(4 * n * n - 1)),
    density: (x) => (Math.abs(x) <= 1 ? 0.5 : 0),
    quantile: (probability) => 2 * probability - 1,
  },
  normal: { coupling: Math.sqrt, density: bell, quantile: normalQuantile },
};

/** The polynomials up to a degree, at x. */
export function orthonormal({ coupling }: Family, degree: number, x: number): Float64Array {
  const values = new Float64Array(degree + 1).fill(1);
  for (let n = 0; n < degree; n++)
    values[n + 1] = (x * values[n] - (n > 0 ? coupling(n) * values[n - 1] : 0)) / coupling(n + 1);
  return values;
}

/** One derivative of the polynomials up to a degree, at x. */
export function orthonormalJet(family: Family, degree: number, x: number, order: number): Float64Array {
  if (order === 0) return orthonormal(family, degree, x);
  const { coupling } = family;
  const lower = orthonormalJet(family, degree, x, order - 1);
  const values = new Float64Array(degree + 1);
  for (let n = 0; n < degree; n++)
    values[n + 1] = (x * values[n] + order * lower[n] - (n > 0 ? coupling(n) * values[n - 1] : 0)) / coupling(n + 1);
  return values;
}
