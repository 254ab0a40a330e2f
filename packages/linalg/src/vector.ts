export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const norm = (a: Float64Array): number => Math.sqrt(dot(a, a));

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(a: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i]));
  return most;
}

/** y += factor x, in place. It returns y. */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  return y;
}

/** A new vector: the entries of `x`, each times its own factor or all times one. */
export function scaled(x: Float64Array, factors: Float64Array | number): Float64Array {
  const result = new Float64Array(x.length);
  if (typeof factors === "number") for (let i = 0; i < x.length; i++) result[i] = x[i] * factors;
  else for (let i = 0; i < x.length; i++) result[i] = x[i] * factors[i];
  return result;
}

/** A new vector: the parts, one after the other. */
export function concatenate(parts: readonly ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** 0, 1, …, count − 1. */
export function indexRange(count: number): Int32Array {
  const indices = new Int32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}
