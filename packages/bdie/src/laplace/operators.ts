// Laplace's layer operators on a smooth closed curve, by the trapezoidal rule with Kress's weights for the logarithm.
import { invalid, type Domain } from "@rbf/core";
import { boundaryLoops } from "@rbf/geometry";
import { denseMatrix, multiply, type DenseMatrix } from "@rbf/linalg";

export interface CurveOperators {
  readonly points: Float64Array;
  /** They point out of the bounded region. */
  readonly normals: Float64Array;
  readonly weights: Float64Array;
  /** With the kernel −ln(r / unit) / 2π: V, 𝒲, its adjoint 𝒲*, and ℒ = −(d/ds) V (d/ds). */
  readonly single: DenseMatrix;
  readonly double: DenseMatrix;
  readonly adjoint: DenseMatrix;
  hypersingular(): DenseMatrix;
  readonly unit: number;
}

/** `count` is odd, so that differentiation loses no mode but the constant. */
export function curveOperators(domain: Domain, count: number): CurveOperators {
  const loops = domain.dimension === 2 ? boundaryLoops(domain) : [];
  const [arc] = loops.flat();
  const angle = arc?.corner?.angle ?? Math.PI;
  if (loops.flat().length !== 1 || Math.abs(angle - Math.PI) > 1e-6) {
    throw invalid("These equations need one smooth closed curve, such as a disk, an ellipse or a curve.", {
      remedy: "For corners and holes use bdie, which needs no cell integrals for Laplace's equation.",
    });
  }
  const jets = Array.from({ length: count }, (_, i) => arc.at(i / count));
  const speeds = Float64Array.from(jets, (jet) => Math.hypot(jet[2], jet[3]));
  const weights = speeds.map((speed) => speed / count);
  const normals = Float64Array.from(jets.flatMap((jet, i) => [jet[3] / speeds[i], -jet[2] / speeds[i]]));
  const unit = 2 * domain.size;
  const logWeights = weights.map((_, k) => {
    let sum = 0;
    for (let m = 1; 2 * m < count; m++) sum -= Math.cos((2 * Math.PI * m * k) / count) / m;
    return sum;
  });
  const offset = (i: number, j: number): number[] => [jets[j][0] - jets[i][0], jets[j][1] - jets[i][1]];
  const single = denseMatrix(count, count, (i, j) => {
    const chord =
      i === j
        ? speeds[i] / (2 * Math.PI)
        : Math.hypot(...offset(i, j)) / Math.abs(2 * Math.sin((Math.PI * (i - j)) / count));
    return (-weights[j] * (logWeights[Math.abs(i - j)] + Math.log(chord / unit))) / (2 * Math.PI);
  });
  const kernel = (i: number, j: number): number => {
    const [[dx, dy], jet] = [offset(i, j), jets[j]];
    const turn =
      i === j
        ? (jet[2] * jet[5] - jet[3] * jet[4]) / (2 * speeds[j] ** 3)
        : (dx * normals[2 * j] + dy * normals[2 * j + 1]) / (dx * dx + dy * dy);
    return -turn / (2 * Math.PI);
  };
  return {
    points: Float64Array.from(jets.flatMap(([x, y]) => [x, y])),
    normals,
    weights,
    unit,
    single,
    double: denseMatrix(count, count, (i, j) => kernel(i, j) * weights[j]),
    adjoint: denseMatrix(count, count, (i, j) => kernel(j, i) * weights[j]),
    hypersingular() {
      const slope = denseMatrix(count, count, (i, j) =>
        i === j ? 0 : (Math.PI * (-1) ** (i - j)) / Math.sin((Math.PI * (i - j)) / count) / speeds[i],
      );
      const product = multiply(slope, multiply(single, slope));
      return { ...product, data: product.data.map((entry) => -entry) };
    },
  };
}
