/** A derivative by the reference coordinates, and its weight in a derivative by the true ones. */
export interface ChainTerm {
  readonly orders: readonly number[];
  readonly weight: number;
}

/** The terms of each derivative by x, y and z at one point. The same derivative has the same terms everywhere. */
export type ChainRule = (derivative: readonly number[]) => ChainTerm[];

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/**
 * The chain rule up to `order` for a map of the plane, given its derivatives ∂ξᵃ∂ηᵇ(x, y). It inverts the map's
 * Taylor series; the coefficients of the powers of that inverse are the weights (Faà di Bruno's formula).
 */
export function planeChainRule(jet: (a: number, b: number) => readonly number[], order: number): ChainRule {
  const width = order + 1;
  const pairs: [number, number][] = [];
  for (let total = 1; total <= order; total++) for (let b = 0; b <= total; b++) pairs.push([total - b, b]);
  if (order === 0) return () => [{ orders: [0, 0], weight: 1 }];

  // A series holds the coefficient of δxⁱ δyʲ at i·width + j.
  const product = (p: Float64Array, q: Float64Array): Float64Array => {
    const result = new Float64Array(width * width);
    for (const [i, j] of pairs) {
      const factor = p[i * width + j];
      for (let k = 0; factor !== 0 && i + j + k <= order; k++)
        for (let l = 0; i + j + k + l <= order; l++) result[(i + k) * width + j + l] += factor * q[k * width + l];
    }
    return result;
  };
  const taylor = pairs.map(([a, b]) => jet(a, b).map((value) => value / (factorial(a) * factorial(b))));
  const [[xXi, yXi], [xEta, yEta]] = taylor;
  const determinant = xXi * yEta - xEta * yXi;
  let powers: Float64Array[] = [];
  // Each round gets one more degree right.
  for (let round = 0; round < order; round++) {
    const [dx, dy] = [0, 1].map((axis) => {
      const rest = new Float64Array(width * width);
      rest[axis === 0 ? width : 1] = 1;
      for (let p = 2; p < powers.length; p++)
        for (let at = 0; at < rest.length; at++) rest[at] -= taylor[p][axis] * powers[p][at];
      return rest;
    });
    const xi = dx.map((value, at) => (yEta * value - xEta * dy[at]) / determinant);
    const eta = dx.map((value, at) => (xXi * dy[at] - yXi * value) / determinant);
    powers = [xi, eta];
    for (let p = 2; p < pairs.length; p++) {
      const [a, b] = pairs[p];
      powers.push(a > 0 ? product(powers[p - a - b], xi) : product(powers[p - b - 1], eta));
    }
  }
  return ([i, j]) =>
    i + j === 0
      ? [{ orders: [0, 0], weight: 1 }]
      : pairs.slice(0, ((i + j) * (i + j + 3)) / 2).map((orders, p) => ({
          orders,
          weight:
            (powers[p][i * width + j] * factorial(i) * factorial(j)) / (factorial(orders[0]) * factorial(orders[1])),
        }));
}
