import type { Domain } from "@rbf/core";
import { PolynomialBasis } from "@rbf/kernels";
import { denseMatrix } from "@rbf/linalg";
import type { Basis } from "./basis.js";

/** Chebyshev products on a domain's bounds, up to a total degree, for each component in turn. */
export function polynomialBasis({ dimension, bounds }: Domain, degree: number, components = 1): Basis {
  const polynomials = new PolynomialBasis(degree, dimension, "chebyshev");
  const size = components * polynomials.count;
  const halves = bounds.from.map((low, axis) => (bounds.to[axis] - low) / 2);
  const local = new Float64Array(dimension);
  return {
    size,
    dimension,
    tabulate: (parts, points) =>
      parts.map(({ component, derivative }) => {
        const table = denseMatrix(size, points.length / dimension);
        const factor = halves.reduce((product, half, axis) => product / half ** derivative[axis], 1);
        for (let i = 0; i < table.columns; i++) {
          for (let axis = 0; axis < dimension; axis++)
            local[axis] = (points[i * dimension + axis] - bounds.from[axis]) / halves[axis] - 1;
          const at = i * size + component * polynomials.count;
          polynomials.evaluate(local, derivative, table.data, at);
          if (factor !== 1) for (let j = at; j < at + polynomials.count; j++) table.data[j] *= factor;
        }
        return table;
      }),
  };
}
