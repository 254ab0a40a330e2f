import type { Line } from "../lines/line.js";
import { chebyshevLine, recurrenceLine } from "../lines/polynomials.js";

export interface MercerBasis {
  /** Of the Gaussian exp(−ε²r²) on [−1, 1]. */
  readonly epsilon: number;
  /** The scale of the weight under which the eigenfunctions are orthogonal. */
  readonly alpha: number;
  /** Both span the same functions. Chebyshev's polynomials are far better conditioned. */
  readonly basis: "chebyshev" | "hermite";
}

/** The span of the Gaussian's first eigenfunctions: exp(−δ²s²) times the polynomials of degree below `size`. */
export function mercerLine(size: number, { epsilon, alpha, basis }: MercerBasis): Line {
  const beta = (1 + ((2 * epsilon) / alpha) ** 2) ** 0.25;
  const decay = (2 * epsilon ** 2) / (1 + beta ** 2);
  const family =
    basis === "chebyshev"
      ? chebyshevLine(size)
      : recurrenceLine(
          size,
          (k) => Math.sqrt(2 / k) * alpha * beta,
          (k) => Math.sqrt((k - 1) / k),
        );
  return {
    size,
    at(s, order) {
      const { rows } = family.at(s, order);
      const bell = [Math.exp(-decay * s * s)];
      for (let m = 0; m < order; m++) bell.push(-2 * decay * (s * bell[m] + (m > 0 ? m * bell[m - 1] : 0)));
      // Leibniz's rule, from the highest row down so that the lower ones are still the polynomials'.
      for (let m = order; m >= 0; m--) {
        const row = rows[m];
        for (let k = 0; k < size; k++) row[k] *= bell[0];
        for (let j = 1, ways = m; j <= m; ways = (ways * (m - j)) / ++j)
          for (let k = 0; k < size; k++) row[k] += ways * bell[j] * rows[m - j][k];
      }
      return { first: 0, rows };
    },
  };
}
