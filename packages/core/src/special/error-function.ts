/** Below it the series is used, above it the continued fraction. */
const handover = 1.5;

export function erf(x: number): number {
  if (Math.abs(x) >= handover) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  // erf x = (2/√π) exp(−x²) Σ 2ⁿ x²ⁿ⁺¹/(2n + 1)!!, whose terms never cancel.
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

export function erfc(x: number): number {
  if (!(x >= handover)) return 1 - erf(x);
  // Laplace's continued fraction, from its tail.
  let tail = x;
  for (let n = Math.ceil(10 + 240 / (x * x)); n >= 1; n--) tail = x + n / 2 / tail;
  return Math.exp(-x * x) / (Math.sqrt(Math.PI) * tail);
}
