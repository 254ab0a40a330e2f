/** Taylor coefficients of 1/Γ(1 + μ) (Abramowitz and Stegun, Handbook of Mathematical Functions, 6.1.34). */
const reciprocalSeries = [
  1, 0.5772156649015329, -0.6558780715202538, -0.0420026350340952, 0.1665386113822915, -0.0421977345555443,
  -0.009621971527877, 0.007218943246663, -0.0011651675918591, -0.0002152416741149, 0.0001280502823882,
  -0.0000201348547807, -0.0000012504934821, 0.000001133027232, -2.056338417e-7, 6.116095e-9, 5.0020075e-9,
  -1.1812746e-9, 1.043427e-10, 7.7823e-12, -3.6968e-12, 5.1e-13, -2.06e-14, -5.4e-15,
];

/** 1/Γ(1 ± μ) = even ± μ·odd, for |μ| ≤ 1/2. */
export function reciprocalGammaParts(mu: number): { even: number; odd: number } {
  let even = 0;
  let odd = 0;
  for (let k = reciprocalSeries.length - 2; k >= 0; k -= 2) {
    even = even * mu * mu + reciprocalSeries[k];
    odd = odd * mu * mu + reciprocalSeries[k + 1];
  }
  return { even, odd };
}

/** sin(πx), exactly zero at whole numbers. */
export function sinPi(x: number): number {
  const whole = Math.round(x);
  return (whole % 2 === 0 ? 1 : -1) * Math.sin(Math.PI * (x - whole));
}

export function gamma(x: number): number {
  if (x > 171.7) return Infinity;
  if (Number.isNaN(x) || (x <= 0 && Number.isInteger(x))) return NaN;
  if (x < -0.5) return Math.PI / (sinPi(x) * gamma(1 - x));
  const whole = Math.round(x);
  const mu = x - whole;
  const { even, odd } = reciprocalGammaParts(mu);
  let value = 1 / (even + mu * odd);
  if (whole === 0) return value / x;
  for (let k = 1; k < whole; k++) value *= mu + k;
  return value;
}

const bernoulli = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6];

/** The derivative of order n + 1 of log Γ: recurrence up to 30, then Stirling's series. */
export function polygamma(n: number, x: number): number {
  if (!(x > -1e4)) return NaN;
  let sum = 0;
  for (; x < 30; x++) sum += gamma(n + 1) / x ** (n + 1);
  sum += (n === 0 ? -Math.log(x) : gamma(n) / x ** n) + gamma(n + 1) / (2 * x ** (n + 1));
  bernoulli.forEach((b, i) => (sum += (b * gamma(2 * i + 2 + n)) / (gamma(2 * i + 3) * x ** (2 * i + 2 + n))));
  return n % 2 === 0 ? -sum : sum;
}
