import { addScaled } from "@rbf/linalg";

/** The backward differences ∇⁰y, ∇¹y, … of equally spaced past values. They stand for the polynomial through them. */
export type Differences = readonly Float64Array[];

/** Newton's backward basis s(s + 1)…(s + m − 1)/m! for m up to `order`, or one of its derivatives by s. */
export function backwardBasis(order: number, s: number, derivative = 0): number[] {
  const lower = derivative > 0 ? backwardBasis(order, s, derivative - 1) : [];
  const basis = [derivative > 0 ? 0 : 1];
  for (let m = 0; m < order; m++) basis.push((basis[m] * (s + m) + derivative * (lower[m] ?? 0)) / (m + 1));
  return basis;
}

export function combine(differences: Differences, factors: readonly number[]): Float64Array {
  const sum = new Float64Array(differences[0].length);
  factors.forEach((factor, m) => factor !== 0 && addScaled(sum, factor, differences[m]));
  return sum;
}

/** The differences of the same polynomial at a spacing `ratio` times as long. */
export function respace(differences: Differences, order: number, ratio: number): Float64Array[] {
  let rows = Array.from({ length: order + 1 }, (_, i) => backwardBasis(order, -i * ratio));
  return Array.from({ length: order + 1 }, (_, j) => {
    // The j-th difference of a lower degree is zero, and is kept free of round-off.
    const factors = rows[0].map((factor, m) => (m < j ? 0 : factor));
    rows = rows.slice(1).map((row, i) => row.map((value, m) => rows[i][m] - value));
    return combine(differences, factors);
  });
}

/** The differences after a step that ended `correction` away from their prediction. They run to `order` + 2. */
export function advance(differences: Differences, order: number, correction: Float64Array): Float64Array[] {
  const next = new Array<Float64Array>(order + 3);
  next[order + 1] = correction;
  next[order + 2] = differences[order + 1] ? addScaled(correction.slice(), -1, differences[order + 1]) : correction;
  for (let j = order; j >= 0; j--) next[j] = addScaled(differences[j].slice(), 1, next[j + 1]);
  return next;
}
