import type { Rule } from "./gauss.js";
import { findSwitch } from "./roots.js";

/** The Gauss rule on [0, 1] for the weight (1 − x)^exponent, with an exponent above −1. */
export function gaussJacobi(count: number, exponent: number): Rule {
  // The recurrence of the orthonormal polynomials, on [−1, 1].
  const a = exponent;
  const centres = Array.from({ length: count }, (_, n) =>
    n === 0 ? -a / (a + 2) : -(a * a) / ((2 * n + a) * (2 * n + a + 2)),
  );
  const links = centres.map((_, n) =>
    n === 0 ? 0 : (2 * n * (n + a)) / ((2 * n + a) * Math.sqrt((2 * n + a) ** 2 - 1)),
  );
  const zerosBelow = (x: number): number => {
    let [zeros, pivot] = [0, 1];
    for (let n = 0; n < count; n++) if ((pivot = centres[n] - x - links[n] ** 2 / pivot || 1e-300) < 0) zeros++;
    return zeros;
  };
  const zeros = Float64Array.from(centres, (_, i) => findSwitch((x) => zerosBelow(x) <= i, -1, 1, 56));
  const weights = zeros.map((x) => {
    let [value, before, squares] = [1, 0, 1];
    for (let n = 0; n + 1 < count; n++) {
      [value, before] = [((x - centres[n]) * value - links[n] * before) / links[n + 1], value];
      squares += value * value;
    }
    return 1 / ((a + 1) * squares);
  });
  return { points: zeros.map((x) => (1 + x) / 2), weights };
}
