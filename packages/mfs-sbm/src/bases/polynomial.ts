import type { Domain } from "@rbf/core";
import { PolynomialBasis, type MultiIndex } from "@rbf/kernels";
import { denseMatrix } from "@rbf/linalg";
import type { Basis } from "./basis.js";

/** Chebyshev products on a domain's bounds, up to a total degree, for each component in turn. */
export function polynomialBasis({ dimension, bounds }: Domain, degree: number, components = 1): Basis {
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
  return {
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
    sum: (coefficients, parts, points) =>
      parts.map(({ component, derivative }) => {
        const [column, factor] = [new Float64Array(points.length / dimension), factorOf(derivative)];
        const own = polynomials.differentiate(coefficients.subarray(component * polynomials.count), derivative);
        for (let i = 0; i < column.length; i++) column[i] = factor * polynomials.sum(place(points, i), own);
        return column;
      }),
  };
}
