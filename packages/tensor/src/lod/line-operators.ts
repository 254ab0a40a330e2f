// The first and second derivatives on one line of nodes.
import { denseMatrix, identityMatrix, lu, transpose, type DenseMatrix } from "@rbf/linalg";
import { nearbyWeights, polynomialWeights } from "@rbf/numerics";
import { lineMatrix, type Line } from "../lines/line.js";
import { lobattoNodes } from "../lines/polynomials.js";
import { mercerLine } from "../stable-gaussian/mercer.js";

export const lineKernels = ["stable-gaussian", "differences", "inverse-multiquadric", "gaussian"] as const;
export type LodKernel = (typeof lineKernels)[number];

export interface LineDerivatives {
  readonly first: DenseMatrix;
  readonly second: DenseMatrix;
  /** Of the kernel's matrix. */
  readonly condition: number;
}

/** Flat Gaussians on Chebyshev's nodes of [−1, 1], in a stable basis. */
export function gaussianLine(count: number, epsilon: number): Line {
  const basis = mercerLine(count, { epsilon, alpha: 1, basis: "chebyshev" });
  return { ...basis, coefficients: lu(lineMatrix(basis, lobattoNodes(count), 0)).solveMany(identityMatrix(count)) };
}

/** Polynomials through the six nearest nodes: the limit of local kernels as they grow flat. */
export const localLine = (nodes: Float64Array): Line => ({
  size: nodes.length,
  at(s, order) {
    const found = Array.from({ length: order + 1 }, (_, derivative) =>
      nearbyWeights(nodes, s, { count: 6, derivative }),
    );
    return { first: found[0].first, rows: found.map(({ weights }) => weights) };
  },
});

/** `scale` is the derivative of the line's own coordinate by the problem's. */
export function derivativesOf(line: Line, nodes: Float64Array, scale: number): LineDerivatives {
  const [first, second] = [1, 2].map((order) => {
    const matrix = lineMatrix(line, nodes, order);
    return { ...matrix, data: matrix.data.map((value) => value * scale ** order) };
  });
  return { first, second, condition: 1 };
}

/** Differences on five nodes, central where they can be. */
export function differences(nodes: Float64Array): LineDerivatives {
  const { length } = nodes;
  const central: Line = {
    size: length,
    at(s, order) {
      const first = Math.max(0, Math.min(length - 5, nodes.indexOf(s) - 2));
      const own = nodes.subarray(first, first + 5);
      return {
        first,
        rows: Array.from({ length: order + 1 }, (_, derivative) => polynomialWeights(own, s, derivative)),
      };
    },
  };
  return derivativesOf(central, nodes, 1);
}

/** φ(s) and its two derivatives. */
const profiles = {
  gaussian: (s: number) => [1, -2 * s, 4 * s * s - 2].map((factor) => factor * Math.exp(-s * s)),
  "inverse-multiquadric": (s: number) =>
    [1, -s, 2 * s * s - 1].map((factor, order) => factor * (1 + s * s) ** (-0.5 - order)),
};

/** Global collocation with φ(ε r): the derivatives of the kernel's matrix, times its inverse. */
export function kernelDerivatives(
  nodes: Float64Array,
  kernel: keyof typeof profiles,
  epsilon: number,
): LineDerivatives {
  const { length } = nodes;
  const matrixOf = (order: number): DenseMatrix =>
    denseMatrix(length, length, (j, i) => epsilon ** order * profiles[kernel](epsilon * (nodes[i] - nodes[j]))[order]);
  const factors = lu(matrixOf(0));
  const [first, second] = [1, 2].map((order) => transpose(factors.solveMany(matrixOf(order))));
  return { first, second, condition: factors.condition() };
}
