import {
  errorScales,
  rootMeanSquare,
  samplesFor,
  type Field,
  type Posed,
  type Quadrature,
  type Spacing,
} from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled, norm } from "@rbf/linalg";
import { valueParts, type Evaluate } from "../bases/basis.js";
import type { WeightedRows } from "../conditions.js";
import { boundaryMeasure } from "../forms/sources.js";
import { applyRows } from "../rows.js";

export function fieldOf({ unknowns }: Posed, evaluate: Evaluate, nodes: Float64Array, spacing: Spacing): Field {
  return {
    nodes,
    spacing,
    values: (quantities, { points }) =>
      evaluate(
        quantities.map(({ name, derivative }) => ({
          component: unknowns.indexOf(name),
          derivative: derivative.slice(0, 3),
        })),
        points,
      ),
  };
}

/** The root mean square by which a field misses the conditions, in its own units. */
export const boundaryMiss = (rows: WeightedRows, evaluate: Evaluate): number =>
  norm(addScaled(applyRows(rows, evaluate(rows.parts, rows.points)), -1, rows.data(0)));

/** About what a unit residual of the equation, of changing sign, does to the field. */
export function sourceInfluence(shape: Shape, shift: number): number {
  const width = (2 * shape.measure) / boundaryMeasure(shape);
  return 1 / (Math.abs(shift) + 100 / width ** 2);
}

/** The error is never taken to be below this share of the residual. */
const leastShare = 0.1;
const mostProbes = 900;

/**
 * Estimates errors from residuals at fresh points. How much error a residual stands for depends on the problem (near
 * a resonance, far more), so it is measured: the change since the rung before shows what that rung's residual meant.
 */
export class Evidence {
  readonly probes: Quadrature;
  private before: { values: Float64Array[]; residual: number } | undefined;

  /** `quickest` is the least share of its error that a rung is believed to leave. */
  constructor(
    private readonly problem: Posed,
    private readonly quickest = 0,
  ) {
    const { points, weights } = samplesFor(problem, { values: () => [] });
    const dimension = points.length / weights.length;
    // The golden ratio picks points evenly, in whatever order the rule lists them.
    const isKept = (i: number): boolean => ((i * 0.6180339887498949) % 1) * weights.length < mostProbes;
    this.probes = {
      points: points.filter((_, k) => isKept(Math.floor(k / dimension))),
      weights: weights.filter((_, i) => isKept(i)),
    };
  }

  valuesOf(evaluate: Evaluate): Float64Array[] {
    return evaluate(valueParts(this.problem.unknowns.length), this.probes.points);
  }

  /** The worst of some errors, one for each unknown, relative to the spread of the values. */
  relative(values: readonly Float64Array[], errors: readonly number[]): number {
    const scales = errorScales(this.problem, values, this.probes.weights, errors);
    return Math.max(...errors.map((error, k) => error / scales[k]));
  }

  distances(values: readonly Float64Array[], others: readonly Float64Array[]): number[] {
    return values.map((column, k) => rootMeanSquare(addScaled(column.slice(), -1, others[k]), this.probes.weights));
  }

  /** The relative error of the next rung, with any error known `besides`. The first has nothing to be measured against. */
  estimate(values: Float64Array[], residual: number, besides = 0): number {
    const { before } = this;
    this.before = { values, residual };
    if (!before) return Infinity;
    const ratio = Math.max(this.quickest, Math.min(0.85, residual / before.residual || 0));
    const errors = this.distances(values, before.values).map((change) =>
      Math.max(besides, leastShare * residual, (2.5 * change * ratio) / (1 - ratio)),
    );
    return Math.max(Number.EPSILON, this.relative(values, errors));
  }
}
