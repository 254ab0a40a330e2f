import type { Shape } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";
import { addScaled, leastSquares, multiplyVector } from "@rbf/linalg";
import { polynomialBasis } from "../bases/polynomial.js";
import { interleaved } from "../drivers/free-modes.js";
import type { Tick } from "../forms/form.js";
import { componentsOf, operatorRows, rowMatrix } from "../rows.js";
import { fittingPoints, type Particular } from "./particular.js";

/**
 * The polynomial whose image under the operator is nearest to the source. `damping` keeps out the homogeneous
 * solutions that would otherwise swell for a slight gain; it should be about the relative residual that is hoped for.
 */
export function polynomialParticular(shape: Shape, degree: number, damping: number, tick: Tick): Particular {
  const { dimension } = shape;
  const nodes = fittingPoints(shape, 30 + 2.5 * monomialCount(degree, dimension), 0);
  return {
    nodes,
    options: { particular: "polynomial", degree },
    at(operator) {
      const components = componentsOf(operator, dimension);
      const basis = polynomialBasis(shape, degree, components);
      const report = (): void => tick("particular solution");
      const rows = operatorRows(operator, dimension, nodes);
      const matrix = rowMatrix(rows, basis, report);
      const factors = leastSquares(matrix, { damping, tick: report });
      return {
        basis,
        image: (coefficients, points) =>
          interleaved(
            Array.from({ length: components }, (_, row) =>
              basis.combined(
                coefficients,
                rows.parts,
                rows.coefficients.map((column) => column[row]),
                points,
              ),
            ),
          ),
        fit(source) {
          // The mean level, which can dwarf the rest, goes to the constant alone. The second pass undoes the damping's bias.
          const coefficients = new Float64Array(basis.size);
          if (Math.abs(operator.shift) * shape.size ** 2 > 0.1)
            coefficients[0] = -source.reduce((sum, value) => sum + value, 0) / source.length / operator.shift;
          for (let pass = 0; pass < 2; pass++)
            addScaled(coefficients, -1, factors.solve(addScaled(multiplyVector(matrix, coefficients), -1, source)));
          return coefficients;
        },
      };
    },
  };
}
