// The source is interpolated by polyharmonic splines and a quadratic, whose particular solutions are known.
import { defineKernel, particularSolution, polyharmonic, type Kernel } from "@rbf/kernels";
import { concatenate, denseMatrix, lu, scaled, type DenseMatrix } from "@rbf/linalg";
import { along, joined, sumOf, valueParts, type Basis, type Frame } from "../bases/basis.js";
import { kernelTables, radialBasis } from "../bases/radial.js";
import type { Tick } from "../forms/form.js";
import type { Particular } from "./particular.js";

export interface ReciprocityOptions {
  /** The spline is rᵖᵒʷᵉʳ ln r in 2D, with an even power, and rᵖᵒʷᵉʳ in 3D, with an odd one. */
  readonly power?: number;
  /** Whether a quadratic is added to the splines. It is by default. */
  readonly trend?: boolean;
  /** The form of the particular solutions. By default the series is taken where μ times the size is below 4. */
  readonly expansion?: "series" | "closed";
}

function evenPower(power: number): Kernel {
  return defineKernel("power", (r2, order, out) => {
    for (let k = 0, factor = 1; k <= order; factor *= power - 2 * k++)
      out[k] = factor && factor * r2 ** (power / 2 - k);
  });
}

/** The quadratics are the derivatives 1, ∂ᵢr² and ∂ᵢ∂ⱼr⁴ about the centre, so radial functions serve them too. */
function trendBasis(frame: Frame, kernelOf: (power: number) => Kernel): Basis {
  const { dimension, centre, length } = frame;
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const members = [[], ...axes.map((i) => [i]), ...axes.flatMap((i) => axes.slice(i).map((j) => [i, j]))];
  const kernels = [0, 2, 4].map((power) => kernelOf(power));
  return {
    size: members.length,
    dimension,
    tabulate(parts, points) {
      const tables = members.map((own) => {
        const derivatives = parts.map(({ derivative }) => along(...own).map((n, axis) => n + derivative[axis]));
        return kernelTables(kernels[own.length], frame, centre, derivatives, points);
      });
      const factors = members.map((own) => length ** own.length);
      return parts.map((_, k) =>
        denseMatrix(members.length, points.length / dimension, (m, i) => factors[m] * tables[m][k].data[i]),
      );
    },
  };
}

function saddle(splines: DenseMatrix, trend: DenseMatrix): DenseMatrix {
  const n = splines.rows;
  return denseMatrix(n + trend.rows, n + trend.rows, (i, j) => {
    if (i < n && j < n) return splines.data[i + j * n];
    return i < n || j < n ? trend.data[Math.max(i, j) - n + Math.min(i, j) * trend.rows] : 0;
  });
}

export function dualReciprocity(
  frame: Frame,
  nodes: Float64Array,
  options: ReciprocityOptions,
  tick: Tick,
): Particular {
  const { dimension, length } = frame;
  const { power = dimension === 2 ? 4 : 3, trend = true, expansion } = options;
  tick("source interpolation");
  const bases = [radialBasis(polyharmonic(power), frame, nodes), trendBasis(frame, evenPower)];
  const [splines, quadratics] = bases.map((basis) => basis.tabulate(valueParts(1), nodes)[0]);
  const interpolating = trend ? joined(...bases) : bases[0];
  const factors = lu(trend ? saddle(splines, quadratics) : splines);
  const spare = new Float64Array(trend ? quadratics.rows : 0);
  return {
    nodes,
    options: { particular: "polyharmonic", power },
    at({ shift }) {
      const solutionFor = (of: number, log = false): Kernel =>
        particularSolution(dimension, shift * length ** 2, { power: of, log, reach: 1, expansion });
      const basis = radialBasis(solutionFor(power, dimension === 2), frame, nodes);
      return {
        basis: trend ? joined(basis, trendBasis(frame, solutionFor)) : basis,
        fit: (source) => scaled(factors.solve(concatenate([source, spare])), length ** 2),
        image: (coefficients, points) =>
          sumOf(interpolating, scaled(coefficients, length ** -2))(valueParts(1), points)[0],
      };
    },
  };
}
