// Chapter 4 and Appendix D: a rod that is heated at one end.
import { erfc } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { gaussian, StencilInterpolation } from "@rbf/kernels";
import {
  fluxSmoothingIndicator,
  lineElements,
  rbfFdSpace,
  solveLinear,
  type DiffusionSpace,
  type LinearProblem,
  type Operators,
} from "@rbf/latin";
import {
  denseMatrix,
  dominantEigenpairs,
  multiply,
  multiplyVector,
  sparseMatrix,
  toDense,
  type DenseMatrix,
} from "@rbf/linalg";
import { halton } from "@rbf/numerics";
import { shared } from "../../reproduce/paper.js";

interface Scheme {
  readonly scheme: string;
  readonly k?: number;
  readonly d?: number;
  readonly t?: number;
}

const nodes = Float64Array.from({ length: 11 }, (_, i) => i);
const exact = (x: number, t: number): number =>
  2 * Math.sqrt(t / Math.PI) * Math.exp(-((10 - x) ** 2) / (4 * t)) - (10 - x) * erfc((10 - x) / (2 * Math.sqrt(t)));

const rod = (space: DiffusionSpace = lineElements(nodes), inflow = 1): LinearProblem => ({
  space,
  time: [0, 10],
  steps: 10,
  boundary: ({ names }) => (names.includes("left") ? { value: (t) => exact(0, t) } : { inflow }),
});

function errorAt(problem: LinearProblem, t: number): number {
  const { values, operators } = solveLinear(problem);
  return Math.hypot(...values[t].map((u, i) => (operators.mass[i] > 0 ? u - exact(operators.nodes[i], t) : 0)));
}

function spectralNorm(matrix: DenseMatrix): number {
  const square = multiply(matrix, matrix, { a: true });
  const start = (): Float64Array => new Float64Array(square.rows).map((_, i) => halton(i + 1, 2));
  return Math.sqrt(dominantEigenpairs((x) => multiplyVector(square, x), { count: 1, start })[0].real);
}

/** Gaussian weights with ε = ½ on the points, for a derivative at x. */
function weightsOn(points: Float64Array, degree: number, derivative: number, x: number): Float64Array {
  const stencils = { points, size: points.length, members: Int32Array.from(points.keys()) };
  const interpolation = new StencilInterpolation(stencils, { dimension: 1, degree, kernel: gaussian(), epsilon: 0.5 });
  return interpolation.weights([0], [[derivative]], Float64Array.of(x))[0];
}

const corrected = shared((rank: number, s: number) =>
  solveLinear({
    ...rod(),
    strategy: "svd-corrector",
    rank,
    tol: 0,
    mostIterations: 49,
    guess: (node, step) => s * (2 * halton(10 * (node - 1) + step + 1, 3) - 1),
  }),
);

/** Appendix D to the letter: a mass of 1 at every node and, with stencils, a gradient by them at the middles of the cells. */
function asPrinted({ k, d = 2 }: Scheme): LinearProblem {
  const plain = lineElements(nodes).operators(() => false);
  const gradient = k
    ? sparseMatrix(10, 11, (cell, add) => {
        const first = Math.max(0, Math.min(cell - (k >> 1), 11 - k));
        weightsOn(nodes.subarray(first, first + k), d, 1, cell + 0.5).forEach((weight, j) => add(first + j, weight));
      })
    : plain.gradient;
  const { data } = toDense(gradient);
  const balance = sparseMatrix(11, 10, (node, add) =>
    plain.weights.forEach((_, cell) => add(cell, data[cell + 10 * node])),
  );
  const operators: Operators = { ...plain, mass: plain.mass.map(() => 1), gradient, balance };
  return rod({ operators: () => operators }, data[9 + 10 * 10]);
}

export const rodCases = {
  table2: ({ k, d, t = 5 }: Scheme) =>
    errorAt(
      rod(
        k
          ? rbfFdSpace(interval({ from: 0, to: 10 }), 1, { neighbors: k, degree: d, kernel: gaussian(), epsilon: 0.5 })
          : undefined,
      ),
      t,
    ),
  "space-time-error": ({ K }: { K: number }) =>
    spectralNorm(denseMatrix(10, 10, (i, k) => corrected(K, 0.5).values[k + 1][i + 1] - exact(i + 1, k + 1))),
  table1: ({ K, quantity }: { K: number; quantity: string }) =>
    quantity === "gap"
      ? fluxSmoothingIndicator(rod(), corrected(K, 0.5).values)
      : spectralNorm(corrected(K, 0.5).residual),
  iterations: ({ K, s }: { K: number; s: number }) => 1 + corrected(K, s).residuals.findIndex((size) => size < 1e-10),
  "appendix-d-weights": ({ weights, entry }: { weights: string; entry: number }) => {
    const x = weights === "extrapolation" ? -0.5 : 0.5;
    return Math.abs(weightsOn(nodes.subarray(0, 3), 1, Number(weights === "derivative"), x)[entry - 1]);
  },
  "as-printed": (scheme: Scheme) => errorAt(asPrinted(scheme), 5),
};
