import type { Domain } from "@rbf/core";
import { differentiateSum, PolynomialBasis, type MultiIndex } from "@rbf/kernels";
import { addScaled, denseMatrix } from "@rbf/linalg";
import type { Basis, Part } from "./basis.js";

interface PolynomialSums extends Basis {
  /** Σ factor·part of one sum, in one pass over the points. */
  combined(
    coefficients: Float64Array,
    parts: readonly Part[],
    factors: readonly number[],
    points: Float64Array,
  ): Float64Array;
}

/** Chebyshev products on a domain's bounds, up to a total degree, for each component in turn. */
export function polynomialBasis({ dimension, bounds }: Domain, degree: number, components = 1): PolynomialSums {
  const polynomials = new PolynomialBasis(degree, dimension, "chebyshev");
  const size = components * polynomials.count;
  const halves = bounds.from.map((low, axis) => (bounds.to[axis] - low) / 2);
  const local = new Float64Array(dimension);
  const place = (points: Float64Array, i: number): Float64Array => {
    for (let axis = 0; axis < dimension; axis++)
      local[axis] = (points[i * dimension + axis] - bounds.from[axis]) / halves[axis] - 1;
    return local;
  };
  const factorOf = (derivative: MultiIndex): number =>
    halves.reduce((product, half, axis) => product / half ** derivative[axis], 1);
  const combined: PolynomialSums["combined"] = (coefficients, parts, factors, points) => {
    const own = new Float64Array(polynomials.count);
    parts.forEach(({ component, derivative }, k) => {
      const part = differentiateSum(polynomials, coefficients.subarray(component * polynomials.count), derivative);
      addScaled(own, factors[k] * factorOf(derivative), part);
    });
    const column = new Float64Array(points.length / dimension);
    for (let i = 0; i < column.length; i++) column[i] = polynomials.sum(place(points, i), own);
    return column;
  };
  return {
    combined,
    size,
    dimension,
    tabulate: (parts, points) =>
      parts.map(({ component, derivative }) => {
        const table = denseMatrix(size, points.length / dimension);
        const factor = factorOf(derivative);
        for (let i = 0; i < table.columns; i++) {
          const at = i * size + component * polynomials.count;
          polynomials.evaluate(place(points, i), derivative, table.data, at);
          if (factor !== 1) for (let j = at; j < at + polynomials.count; j++) table.data[j] *= factor;
        }
        return table;
      }),
    sum: (coefficients, parts, points) => parts.map((part) => combined(coefficients, [part], [1], points)),
  };
}
