export interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const known = new Map<number, Rule>();

/** The Gauss-Legendre rule on [0, 1], exact to degree 2·count − 1. The arrays are shared: do not write to them. */
export function gaussLegendre(count: number): Rule {
  const cached = known.get(count);
  if (cached) return cached;
  const rule = { points: new Float64Array(count), weights: new Float64Array(count) };
  for (let i = 0; i < count; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let round = 0; round < 7; round++) {
      let [value, before] = [1, 0];
      for (let n = 1; n <= count; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    rule.points[i] = (1 + x) / 2;
    rule.weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  known.set(count, rule);
  return rule;
}

/** The integral of `f` by one Gauss-Legendre rule. */
export function gaussIntegral(f: (x: number) => number, from: number, to: number, count: number): number {
  const { points, weights } = gaussLegendre(count);
  let sum = 0;
  for (let i = 0; i < count; i++) sum += weights[i] * f(from + (to - from) * points[i]);
  return sum * (to - from);
}
