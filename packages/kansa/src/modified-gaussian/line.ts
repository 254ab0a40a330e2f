// Differentiation on an interval, from Gaussians or from polynomials.
import { invalid, RbfError, unlessFails } from "@rbf/core";
import { PolynomialBasis, stableGaussians } from "@rbf/kernels";
import { denseMatrix, lu, transpose, type DenseMatrix } from "@rbf/linalg";
import { findSwitch } from "@rbf/numerics";

export interface LineOptions {
  readonly basis?: "gaussian" | "chebyshev";
  readonly layout?: "chebyshev" | "uniform";
  readonly epsilon?: number;
  /** c₀ and a in exp(−ε²(δ² + a)) + c₀. */
  readonly constant?: number;
  readonly shift?: number;
}

export interface Line {
  /** Ascending, with both ends. */
  readonly nodes: Float64Array;
  readonly epsilon: number | undefined;
  /** A column for each point: the weights of the nodal values that give a derivative there. */
  weights(points: Float64Array, derivative: number): DenseMatrix;
  condition(): number;
}

/** A row for each point and a column for each basis function. */
type Basis = (points: Float64Array, derivative: number) => DenseMatrix;

/** ε times half the length: the default, and the most for which the stable basis is used. */
const [usualFlatness, mostFlatness] = [0.5, 2.5];

function plainGaussians(nodes: Float64Array, epsilon: number, { constant = 0, shift = 0 }: LineOptions): Basis {
  return (points, derivative) =>
    denseMatrix(points.length, nodes.length, (i, j) => {
      const s = epsilon * (points[i] - nodes[j]);
      // Hermite's recurrence.
      let [before, value] = [0, Math.exp(-s * s - epsilon ** 2 * shift)];
      for (let k = 0; k < derivative; k++) [before, value] = [value, -2 * (s * value + k * before)];
      return derivative === 0 ? value + constant : value * epsilon ** derivative;
    });
}

function polynomials(nodes: Float64Array): Basis {
  const [from, radius] = [nodes[0], (nodes[nodes.length - 1] - nodes[0]) / 2];
  const family = new PolynomialBasis(nodes.length - 1, 1, "chebyshev");
  return (points, derivative) => {
    const matrix = denseMatrix(points.length, nodes.length);
    points.forEach((x, i) => family.evaluate([(x - from) / radius - 1], [derivative], matrix.data, i, points.length));
    return { ...matrix, data: matrix.data.map((value) => value / radius ** derivative) };
  };
}

function conditionOf(basis: Basis, nodes: Float64Array): number {
  return unlessFails("singular", () => lu(basis(nodes, 0)).condition()) ?? Infinity;
}

function gaussians(nodes: Float64Array, options: LineOptions): { basis: Basis; epsilon: number } {
  const radius = (nodes[nodes.length - 1] - nodes[0]) / 2;
  // Flat Gaussians on even nodes swing as polynomials do, and the stable basis has no room for the constant.
  const mayBeFlat = !options.constant && (options.layout !== "uniform" || options.epsilon !== undefined);
  const isSound = (exponent: number): boolean =>
    conditionOf(plainGaussians(nodes, Math.exp(exponent) / radius, options), nodes) <= 1e13;
  const epsilon =
    options.epsilon ??
    (mayBeFlat ? usualFlatness : Math.exp(findSwitch(isSound, 2 * Math.log(nodes.length), -5, 12))) / radius;
  if (mayBeFlat && epsilon * radius <= mostFlatness) {
    const stable = stableGaussians(nodes, 1, epsilon);
    return { epsilon, basis: (points, derivative) => stable.evaluate(points, [derivative]) };
  }
  const basis = plainGaussians(nodes, epsilon, options);
  if (conditionOf(basis, nodes) < 1e16) return { epsilon, basis };
  throw new RbfError(
    "singular",
    `With epsilon = ${epsilon}, the Gaussians on ${nodes.length} nodes are dependent to round-off.`,
    {
      remedy: "Leave epsilon out, or raise it.",
    },
  );
}

export function lineOf(from: number, to: number, count: number, options: LineOptions): Line {
  const stray = (["epsilon", "constant", "shift"] as const).find((key) => options[key] !== undefined);
  if (options.basis === "chebyshev" && stray)
    throw invalid(`Polynomials have no ${stray}.`, { path: ["method", stray] });
  const nodes = new Float64Array(count).map((_, i) => {
    const share = options.layout === "uniform" ? i / (count - 1) : Math.sin((Math.PI * i) / (2 * count - 2)) ** 2;
    return from * (1 - share) + to * share;
  });
  const { basis, epsilon } =
    options.basis === "chebyshev" ? { basis: polynomials(nodes), epsilon: undefined } : gaussians(nodes, options);
  const factors = lu(transpose(basis(nodes, 0)));
  return {
    nodes,
    epsilon,
    weights: (points, derivative) => factors.solveMany(transpose(basis(points, derivative))),
    condition: () => factors.condition(),
  };
}
