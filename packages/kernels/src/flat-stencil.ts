import { RbfError } from "@rbf/core";
import { denseMatrix, multiplyVector, transpose, type DenseMatrix } from "@rbf/linalg";
import type { MultiIndex } from "./derivatives.js";
import { monomialCount, PolynomialBasis } from "./polynomials.js";
import { seriesTerms, stableGaussians } from "./stable-gaussians.js";

/** A basis for interpolation on one stencil. */
export interface LocalBasis {
  /** The members, or one derivative of them, with a row for each point. */
  evaluate(points: Float64Array, derivative?: MultiIndex): DenseMatrix;
  /** For each member, the weighted sum over the points. It is quicker than `evaluate` and a product. */
  sum(points: Float64Array, weights: Float64Array, derivative?: MultiIndex): Float64Array;
}

/** Whether plain Gaussians on so many nodes, with ε times their radius at `shape`, would lose most digits. */
export function isTooFlat(shape: number, size: number, dimension: number): boolean {
  let loss = 1;
  for (let degree = 0; monomialCount(degree, dimension) < size; degree++) loss *= (2 * (degree + 1)) / shape ** 2;
  return loss > 1e7;
}

/**
 * The RBF-QR basis of Gaussians on nodes about the origin. Its members up to `degree`, which tend to polynomials as the
 * Gaussians flatten, are replaced by polynomials, so that those are reproduced exactly.
 */
export function flatStencil(nodes: Float64Array, dimension: number, shape: number, degree: number): LocalBasis {
  const { series, coefficients, degrees, evaluate } = stableGaussians(nodes, dimension, shape);
  const polynomials = new PolynomialBasis(degree, dimension);
  const { count } = polynomials;
  if (count > 0 && degrees[count - 1] !== degree) {
    throw new RbfError("singular", `The nodes of a stencil do not fix a polynomial of degree ${degree}.`);
  }
  const withPolynomials = (values: DenseMatrix, points: Float64Array, derivative: MultiIndex = []): DenseMatrix => {
    for (let i = 0; count > 0 && i < values.rows; i++) {
      polynomials.evaluate(
        points.subarray(i * dimension, (i + 1) * dimension),
        derivative,
        values.data,
        i,
        values.rows,
      );
    }
    return values;
  };
  const byMember = transpose(coefficients);
  return {
    evaluate: (points, derivative) => withPolynomials(evaluate(points, derivative), points, derivative),
    sum(points, weights, derivative) {
      const sums = multiplyVector(byMember, multiplyVector(seriesTerms(series, points, derivative), weights));
      const lowest = withPolynomials(denseMatrix(weights.length, count), points, derivative);
      sums.set(multiplyVector(transpose(lowest), weights));
      return sums;
    },
  };
}
