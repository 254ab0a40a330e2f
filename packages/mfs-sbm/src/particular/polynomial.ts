import type { Shape } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";
import { addScaled, leastSquares, multiplyVector } from "@rbf/linalg";
import { polynomialBasis } from "../bases/polynomial.js";
import type { Tick } from "../forms/form.js";
import { componentsOf, operatorRows, rowMatrix } from "../rows.js";
import { fittingPoints, type Particular } from "./particular.js";

/**
 * The polynomial whose image under the operator is nearest to the source. `damping` keeps out the homogeneous
 * solutions that round-off would otherwise add; it should be well below the relative residual that is hoped for.
 */
export function polynomialParticular(shape: Shape, degree: number, damping: number, tick: Tick): Particular {
  const { dimension } = shape;
  const nodes = fittingPoints(shape, 30 + 2.5 * monomialCount(degree, dimension), 0);
  return {
    nodes,
    options: { particular: "polynomial", degree },
    at(operator) {
      const basis = polynomialBasis(shape, degree, componentsOf(operator, dimension));
      const report = (): void => tick("particular solution");
      const matrix = rowMatrix(operatorRows(operator, dimension, nodes), basis, report);
      const factors = leastSquares(matrix, { damping, tick: report });
      return {
        basis,
        fit(source) {
          // A second pass takes out the bias of the damping.
          const first = factors.solve(source);
          return addScaled(first, 1, factors.solve(addScaled(source.slice(), -1, multiplyVector(matrix, first))));
        },
      };
    },
  };
}
