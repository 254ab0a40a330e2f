import type { BoundaryQuadrature } from "@rbf/core";
import { scaled } from "@rbf/linalg";
import { orderOfPart } from "./bases/basis.js";
import type { Rows } from "./rows.js";

/** Boundary conditions at some sites, with their right sides. */
interface ConditionRows extends Rows {
  data(time: number): Float64Array;
}

/** The conditions of a problem, wherever on the boundary they are asked for. */
export type Conditions = (sites: BoundaryQuadrature) => ConditionRows;

/** Rows whose residuals have the units of the field, and whose sum of squares is a mean square over the boundary. */
export interface WeightedRows extends ConditionRows {
  /** What each stated row was multiplied by. */
  readonly weights: Float64Array;
}

/** A flux counts as the change that it makes over this many spacings. */
const fluxReach = 5;

/**
 * A miss in a value matters by the area that it covers. A miss in a flux leaks into the whole domain, so those rows
 * keep their weight where the nodes crowd into a corner. A check also allows for how far in a miss in a value reaches.
 */
export function weightedRows(
  conditions: Conditions,
  sites: BoundaryQuadrature,
  spacing: (site: number) => number,
  longest: number,
  isCheck = false,
): WeightedRows {
  const rows = conditions(sites);
  const dimension = sites.points.length / sites.weights.length;
  const spacings = sites.weights.map((_, i) => spacing(i));
  const steps = sites.weights.map((weight, i) => weight / spacings[i] ** (dimension - 1));
  const areas = isCheck ? scaled(sites.weights, spacings) : sites.weights;
  const [area, allSteps] = [areas, steps].map((shares) => shares.reduce((sum, share) => sum + share, 0));
  const isSlope = rows.parts.map((part) => orderOfPart(part) > 0);
  const weights = Float64Array.from(rows.sites, (i, row) => {
    const sizeOf = (slopes: boolean): number =>
      Math.hypot(...rows.coefficients.map((column, k) => (isSlope[k] === slopes ? column[row] : 0)));
    const [value, slope] = [sizeOf(false), sizeOf(true) / Math.min(longest, fluxReach * spacings[i])];
    const share = ((value * areas[i]) / area + (slope * steps[i]) / allSteps) / (value + slope);
    return value + slope > 0 ? Math.sqrt(share) / (value + slope) : 0;
  });
  return {
    ...rows,
    weights,
    coefficients: rows.coefficients.map((column) => scaled(column, weights)),
    data: (time) => scaled(rows.data(time), weights),
  };
}
