// On a disc of radius ρ about a node, u(centre) = mean of u on the rim + ∫ G Δu, with G = ln(r/ρ) / 2π.
import { formatPoint, isRbfError, RbfError } from "@rbf/core";
import {
  flatStencil,
  gaussian,
  kernelDerivatives,
  PolynomialBasis,
  polyharmonic,
  type Kernel,
  type LocalBasis,
  type Stencils,
} from "@rbf/kernels";
import { addScaled, denseMatrix, lu, multiply, type DenseMatrix } from "@rbf/linalg";
import { logGauss } from "../integrals/log-gauss.js";

export interface LocalScheme {
  readonly kernel: "stable-gaussian" | "gaussian" | "polyharmonic";
  /** In the units of the points. Without it, `flatness` over each stencil's radius. */
  readonly epsilon?: number;
  /** Polynomials up to this degree are reproduced exactly; −1 for none. */
  readonly degree: number;
}

/** ε times a stencil's radius, where ε is not given. Plain Gaussians lose all digits below about 1. */
const flatness = { "stable-gaussian": 0.1, gaussian: 1.5, polyharmonic: 1 };

/** Points in the unit disc with weights for ∫ G v, and points on its rim. */
interface DiscRule {
  readonly inner: Float64Array;
  readonly weights: Float64Array;
  readonly rim: Float64Array;
}

/** The mean of v on a circle is smooth in s = r², and ∫ G v = ¼ ∫ ln s · mean ds, which the logarithmic rule takes. */
export function discRule(neighbors: number): DiscRule {
  const degree = Math.sqrt(2 * neighbors);
  const angles = 2 * Math.ceil(degree / 2) + 4;
  const { points, weights } = logGauss(Math.ceil(degree / 4) + 1);
  const circle = (radius: number): number[] =>
    Array.from(
      { length: 2 * angles },
      (_, at) => radius * (at & 1 ? Math.sin : Math.cos)((2 * Math.PI * (at >> 1)) / angles),
    );
  return {
    inner: Float64Array.from([...points].flatMap((s) => circle(Math.sqrt(s)))),
    weights: new Float64Array(points.length * angles).map((_, i) => -weights[Math.floor(i / angles)] / 4 / angles),
    rim: Float64Array.from(circle(1)),
  };
}

/** A kernel about each node, and then the monomials up to a degree. */
function translates(kernel: Kernel, nodes: Float64Array, shape: number, degree: number): LocalBasis {
  const [size, polynomials] = [nodes.length / 2, new PolynomialBasis(degree, 2)];
  const [offset, out] = [new Float64Array(2), new Float64Array(1)];
  const evaluate: LocalBasis["evaluate"] = (points, derivative = []) => {
    const radial = kernelDerivatives(kernel, [derivative], 2);
    const values = denseMatrix(points.length / 2, size + polynomials.count);
    for (let i = 0; i < values.rows; i++) {
      for (let j = 0; j < size; j++) {
        offset[0] = points[2 * i] - nodes[2 * j];
        offset[1] = points[2 * i + 1] - nodes[2 * j + 1];
        radial(offset, shape, out);
        values.data[i + j * values.rows] = out[0];
      }
      polynomials.evaluate(points.subarray(2 * i), derivative, values.data, i + size * values.rows, values.rows);
    }
    return values;
  };
  return {
    evaluate,
    sum: (points, weights, derivative) =>
      multiply(evaluate(points, derivative), { rows: weights.length, columns: 1, data: weights }, { a: true }).data,
  };
}

/** A weighted sum of one derivative at points that are given relative to a stencil's centre. */
export type StencilTerm = readonly [
  offsets: Float64Array,
  weights: Float64Array,
  derivative: readonly [number, number],
];

export interface LocalInterpolant {
  /** The basis at the nodes, with a row for each. */
  readonly matrix: DenseMatrix;
  /** The weights of the stencil's data that give a sum of terms. */
  weights(terms: readonly StencilTerm[]): Float64Array;
}

/** `datumOf` says, for a member whose datum is not its value, which terms at that member it is. */
export function localInterpolant(
  { points, size, members }: Stencils,
  stencil: number,
  { kernel: kind, epsilon, degree }: LocalScheme,
  datumOf?: (member: number) => readonly StencilTerm[] | undefined,
): LocalInterpolant {
  const own = members.subarray(stencil * size, (stencil + 1) * size);
  const offsets = new Float64Array(2 * size).map(
    (_, at) => points[2 * own[at >> 1] + (at & 1)] - points[2 * own[0] + (at & 1)],
  );
  const radius = Math.sqrt(
    own.reduce((most, _, j) => Math.max(most, offsets[2 * j] ** 2 + offsets[2 * j + 1] ** 2), 0),
  );
  const nodes = offsets.map((value) => value / radius);
  const shape = epsilon === undefined ? flatness[kind] : epsilon * radius;
  try {
    const basis =
      kind === "stable-gaussian"
        ? flatStencil(nodes, 2, shape, degree)
        : translates(kind === "gaussian" ? gaussian() : polyharmonic(5), nodes, shape, degree);
    const matrix = basis.evaluate(nodes);
    const width = matrix.columns;
    // The transpose, with the polynomials' side conditions.
    const system = denseMatrix(width, width, (k, j) =>
      j < size ? matrix.data[j + k * size] : k < size ? matrix.data[k + j * size] : 0,
    );
    const sum = (terms: readonly StencilTerm[], about = [0, 0]): Float64Array =>
      terms.reduce(
        (total, [places, weights, derivative]) => {
          const local = places.map((value, at) => value / radius + about[at & 1]);
          return addScaled(total, radius ** -(derivative[0] + derivative[1]), basis.sum(local, weights, derivative));
        },
        new Float64Array(width) as Float64Array,
      );
    own.forEach((member, j) => {
      const terms = datumOf?.(member);
      if (terms) system.data.set(sum(terms, [nodes[2 * j], nodes[2 * j + 1]]), j * width);
    });
    const factors = lu(system);
    return { matrix, weights: (terms) => factors.solve(sum(terms)).slice(0, size) };
  } catch (error) {
    if (!isRbfError(error)) throw error;
    const place = formatPoint(points.subarray(2 * own[0], 2 * own[0] + 2));
    throw new RbfError(error.code, `The stencil at ${place} failed. ${error.reason}`, {
      remedy: "Leave kernel and epsilon out, and look for repeated nodes.",
    });
  }
}

/** The coefficients of Δu + drift·∇u + reaction·u at some points. Those left out are zero. */
interface LowerTerms {
  readonly drift?: readonly Float64Array[];
  readonly reaction?: Float64Array;
}

export const centre = Float64Array.of(0, 0);

/** The lower terms under weights at some points. */
export function lowerTerms(
  offsets: Float64Array,
  weights: Float64Array,
  { drift, reaction }: LowerTerms,
): StencilTerm[] {
  const orders = [
    [1, 0],
    [0, 1],
    [0, 0],
  ] as const;
  return [drift?.[0], drift?.[1], reaction].flatMap((column, k): StencilTerm[] =>
    column ? [[offsets, weights.map((weight, i) => weight * column[i]), orders[k]]] : [],
  );
}

/** The points of a disc with weights that sum to 1, and the terms that equal the Laplacian's sum under those weights. */
export function discOf(
  rule: DiscRule,
  radius: number,
): { offsets: Float64Array; weights: Float64Array; laplacian: StencilTerm[] } {
  const one = Float64Array.of(1);
  if (radius === 0)
    return {
      offsets: centre,
      weights: one,
      laplacian: [
        [centre, one, [2, 0]],
        [centre, one, [0, 2]],
      ],
    };
  const count = rule.rim.length / 2;
  const rim = new Float64Array(2 * count + 2).map((_, at) => radius * (rule.rim[at] ?? 0));
  const shares = new Float64Array(count + 1).map((_, i) => (4 / radius ** 2) * (i < count ? 1 / count : -1));
  return {
    offsets: rule.inner.map((value) => value * radius),
    weights: rule.weights.map((weight) => -4 * weight),
    laplacian: [[rim, shares, [0, 0]]],
  };
}
