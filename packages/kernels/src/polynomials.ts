import type { MultiIndex } from "./derivatives.js";

/** The number of monomials up to a total degree. */
export function monomialCount(degree: number, dimension: number): number {
  let count = degree < 0 ? 0 : 1;
  for (let i = 1; i <= dimension; i++) count = (count * (degree + i)) / i;
  return count;
}

function exponentsOf(total: number, dimension: number): number[][] {
  if (dimension === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, rest) =>
    exponentsOf(rest, dimension - 1).map((tail) => [total - rest, ...tail]),
  ).flat();
}

const tables = new Map<number, Int32Array>();

/** Small tables are kept, for a stable basis asks for them on every stencil. */
function exponentTable(degree: number, dimension: number): Int32Array {
  const key = 1000 * degree + dimension;
  const table =
    tables.get(key) ??
    Int32Array.from(Array.from({ length: degree + 1 }, (_, total) => exponentsOf(total, dimension)).flat(2));
  if (table.length < 1e4) tables.set(key, table);
  return table;
}

/** Products of monomials, or of Chebyshev polynomials, up to a total degree and ordered by it. */
export class PolynomialBasis {
  readonly count: number;
  /** `dimension` exponents for each member. */
  readonly exponents: Int32Array;
  private readonly table: Float64Array;

  constructor(
    readonly degree: number,
    readonly dimension: number,
    private readonly family: "monomial" | "chebyshev" = "monomial",
  ) {
    this.count = monomialCount(degree, dimension);
    this.exponents = exponentTable(degree, dimension);
    this.table = new Float64Array(dimension * (degree + 1));
  }

  /** For each monomial after the first, an earlier one and the axis whose coordinate turns that into it. */
  parents(): Int32Array {
    const { count, dimension, exponents } = this;
    const powers = Array.from({ length: count }, (_, m) => [...exponents.subarray(m * dimension, (m + 1) * dimension)]);
    const places = new Map(powers.map((own, m) => [own.join(), m]));
    return Int32Array.from(
      powers.flatMap((own) => {
        const axis = Math.max(
          0,
          own.findIndex((power) => power > 0),
        );
        return [places.get(own.map((power, k) => power - Number(k === axis)).join()) ?? 0, axis];
      }),
    );
  }

  /** Writes every member, or one derivative of each, to `out[at]`, `out[at + stride]` and so on. */
  evaluate(point: ArrayLike<number>, derivative: MultiIndex, out: Float64Array, at = 0, stride = 1): void {
    const { count, dimension, exponents, table } = this;
    const width = this.degree + 1;
    for (let axis = 0; axis < dimension && count > 0; axis++)
      this.tabulate(point[axis], axis < derivative.length ? derivative[axis] : 0, axis * width);
    for (let m = 0; m < count; m++) {
      let product = table[exponents[m * dimension]];
      for (let axis = 1; axis < dimension; axis++) product *= table[axis * width + exponents[m * dimension + axis]];
      out[at + m * stride] = product;
    }
  }

  /** The sum of the members, with the coefficients from `at` on. */
  sum(point: ArrayLike<number>, coefficients: Float64Array, at = 0): number {
    const { count, degree, dimension, exponents, table } = this;
    const width = degree + 1;
    for (let axis = 0; axis < dimension && count > 0; axis++) this.tabulate(point[axis], 0, axis * width);
    let sum = 0;
    if (dimension === 2) {
      for (let total = 0; total <= degree; total++) {
        let part = 0;
        for (let k = 0; k <= total; k++) part += coefficients[at++] * table[total - k] * table[width + k];
        sum += part;
      }
      return sum;
    }
    for (let m = 0; m < count; m++) {
      let product = coefficients[at + m];
      for (let axis = 0; axis < dimension; axis++) product *= table[axis * width + exponents[m * dimension + axis]];
      sum += product;
    }
    return sum;
  }

  /** The coefficients of a derivative of a sum. Tₙ′ = 2n (Tₙ₋₁ + Tₙ₋₃ + …), in which T₀ counts half. */
  differentiate(coefficients: Float64Array, derivative: MultiIndex): Float64Array {
    const { count, degree, dimension, exponents } = this;
    const keys = new Int32Array(count);
    for (let at = 0; at < exponents.length; at++)
      keys[Math.floor(at / dimension)] += exponents[at] * (degree + 1) ** (at % dimension);
    const placeOf = new Map(Array.from(keys, (key, m) => [key, m]));
    for (let axis = 0; axis < dimension; axis++) {
      for (let k = 0, step = (degree + 1) ** axis; k < (derivative[axis] ?? 0); k++) {
        const lowered = new Float64Array(count);
        for (let m = 0; m < count; m++) {
          const n = exponents[m * dimension + axis];
          const isChebyshev = this.family === "chebyshev";
          for (let left = n - 1; left >= (isChebyshev ? 0 : Math.max(0, n - 1)); left -= 2)
            lowered[placeOf.get(keys[m] - (n - left) * step) as number] +=
              (isChebyshev && left > 0 ? 2 : 1) * n * coefficients[m];
        }
        coefficients = lowered;
      }
    }
    return coefficients;
  }

  /** Pₙ₊₁ = a x Pₙ − b Pₙ₋₁, differentiated k times, gains the term a k Pₙ⁽ᵏ⁻¹⁾. */
  private tabulate(x: number, order: number, at: number): void {
    const { table, degree } = this;
    const b = this.family === "chebyshev" ? 1 : 0;
    for (let k = 0; k <= order; k++) {
      let lower = k === 0 ? 0 : table[at];
      let before = 0;
      let last = (table[at] = k === 0 ? 1 : 0);
      for (let n = 1; n <= degree; n++) {
        const plain = x * last + k * lower;
        const next = n === 1 ? plain : (1 + b) * plain - b * before;
        if (k > 0) lower = table[at + n];
        before = last;
        last = table[at + n] = next;
      }
    }
  }
}
