import type { Derivative, Sites } from "@rbf/core";

/** A linear map from a function's coefficients to one number at each of some sites. */
export interface Operator {
  /** Weights to a site. */
  readonly width: number;
  /** The coefficient that each weight goes with. Without it, each site has a weight for every coefficient. */
  readonly columns?: Int32Array;
  readonly weights: Float64Array;
  /** Each site's weights sum to zero, so the first coefficient is taken from the others and no datum adds round-off. */
  readonly isDifference?: boolean;
}

export type Measurement = Derivative | "roughness";

/** A sum of derivatives, each with a factor at every site. */
export type Combination = readonly { readonly derivative: Derivative; readonly factors: Float64Array }[];

/** Points of space alone. `nodes` are their indices, where they are nodes of the space's own. */
export interface Places extends Sites {
  readonly nodes?: Int32Array;
}

export interface Wanted {
  /** Which function of a page. */
  readonly column: number;
  readonly derivative: Derivative;
}

/** Functions on one body, each given by a vector of coefficients. */
export interface Space {
  readonly size: number;
  /** Where each coefficient belongs, for ordering a sparse matrix. */
  readonly homes: Float64Array;
  operators(places: Places, measurements: readonly Measurement[]): Operator[];
  /** The same with one operator for each combination, where a space gains by storing no other. Combinations come last. */
  combined?(places: Places, measurements: readonly Measurement[], combinations: readonly Combination[]): Operator[];
  /** `pages` are sets of functions, such as the unknowns at several times, and `pageOf` picks one for each site. */
  values(
    pages: readonly (readonly Float64Array[])[],
    wanted: readonly Wanted[],
    sites: Sites,
    pageOf?: ArrayLike<number>,
  ): Float64Array[];
  /** The coefficients of a function, which may be asked for values a little outside the body. */
  fit(given: (sites: Sites) => Float64Array): Float64Array;
}

/** The coefficients start at `offset` in `x`. */
export function applyOperator(
  { width, columns, weights, isDifference }: Operator,
  x: Float64Array,
  offset = 0,
): Float64Array {
  const result = new Float64Array(weights.length / width);
  for (let i = 0, at = 0; i < result.length; i++) {
    let sum = 0;
    if (columns) {
      const datum = isDifference ? x[offset + columns[at]] : 0;
      for (const end = at + width; at < end; at++) sum += weights[at] * (x[offset + columns[at]] - datum);
    } else for (let j = 0; j < width; j++) sum += weights[at++] * x[offset + j];
    result[i] = sum;
  }
  return result;
}

/** The chosen points of a flat list. */
export function pick(points: Float64Array, width: number, chosen: ArrayLike<number>, kept = width): Float64Array {
  const picked = new Float64Array(chosen.length * kept);
  for (let i = 0; i < chosen.length; i++) {
    for (let axis = 0; axis < kept; axis++) picked[i * kept + axis] = points[chosen[i] * width + axis];
  }
  return picked;
}
