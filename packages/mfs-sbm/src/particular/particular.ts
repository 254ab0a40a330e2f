import { spacingFor } from "@rbf/core";
import { scatterNodes, type Shape } from "@rbf/geometry";
import { concatenate } from "@rbf/linalg";
import { type Basis } from "../bases/basis.js";
import type { Operator } from "../rows.js";

/** Particular solutions for one operator. */
interface SourceFit {
  readonly basis: Basis;
  /** The coefficients of a solution, from the source at the nodes with a node's components together. */
  fit(source: Float64Array): Float64Array;
  /** The source that those coefficients stand for, where that is quicker than applying the operator. */
  readonly image?: (coefficients: Float64Array, points: Float64Array) => Float64Array;
}

/** A way to find particular solutions from a source's values at some nodes. */
export interface Particular {
  readonly nodes: Float64Array;
  /** What was chosen, as options of the method. */
  readonly options: Readonly<Record<string, unknown>>;
  at(operator: Operator): SourceFit;
}

/** About `count` points inside, and twice as close on the boundary, where a least-squares fit would swing most. */
export function fittingPoints(shape: Shape, count: number, seed: number): Float64Array {
  const spacing = spacingFor(shape, count);
  const { points, boundary } = scatterNodes(shape, spacing, { seed });
  const rim = shape.boundaryNodes(() => spacing / (shape.dimension === 2 ? 2 : 1.2));
  return concatenate([rim.points, points.subarray(boundary.points.length)]);
}
