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

  /** Pₙ₊₁ = a x Pₙ − b Pₙ₋₁, differentiated k times, gains the term a k Pₙ⁽ᵏ⁻¹⁾. */
  private tabulate(x: number, order: number, at: number): void {
    const { table, degree } = this;
    const b = this.family === "chebyshev" ? 1 : 0;
    for (let k = 0; k <= order; k++) {
      let lower = k === 0 ? 0 : table[at];
      table[at] = k === 0 ? 1 : 0;
      for (let n = 0; n < degree; n++) {
        const next = k === 0 ? 0 : table[at + n + 1];
        const plain = x * table[at + n] + k * lower;
        table[at + n + 1] = n === 0 ? plain : (1 + b) * plain - b * table[at + n - 1];
        lower = next;
      }
    }
  }
}
