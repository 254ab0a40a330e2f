import { RbfError } from "@rbf/core";
import { stableGaussians } from "@rbf/kernels";
import { denseMatrix, lu, multiply } from "@rbf/linalg";
import type { Samples } from "../data/samples.js";
import { addTimes, fitPolynomial } from "./anchors.js";
import { misfitOf, type Setting } from "./expansion.js";
import type { System } from "./system.js";
import { trendMatrix, type Trend } from "./trend.js";

/** Interpolates through RBF-QR. A polynomial is taken out first by least squares, since the stable basis has no room for it. */
export function solveFlatGaussian(samples: Samples, { kernel, epsilon }: Setting, trend: Trend): System {
  const { count, columns, points, dimension } = samples;
  const basis = stableGaussians(points, dimension, epsilon);
  const factors = lu(basis.evaluate(points));
  const polynomials = trendMatrix(trend, samples);
  const coefficients = fitPolynomial(polynomials, { rows: count, columns, data: samples.values });
  const solution = factors.solveMany(
    addTimes({ rows: count, columns, data: samples.values.slice() }, -1, polynomials, coefficients),
  );
  const weights = multiply(basis.coefficients, solution).data;
  const expansion = { kernel, epsilon, trend, coefficients: coefficients.data, weights, series: basis.series };
  return {
    expansion,
    misfit: misfitOf(expansion, samples, 0).misfit,
    isDefinite: true,
    leaveOneOut() {
      const inverse = basis.gaussianWeights(factors.solveMany(denseMatrix(count, count, (i, j) => Number(i === j))));
      return basis.gaussianWeights(solution).data.map((w, at) => w / inverse.data[(at % count) * (count + 1)]);
    },
    deviations() {
      throw new RbfError("not-applicable", "The uncertainty of so flat a Gaussian is lost in rounding.", {
        remedy: "Use a larger `epsilon`.",
      });
    },
  };
}
