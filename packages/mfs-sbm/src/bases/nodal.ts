import { PointTree } from "@rbf/geometry";
import { monomialCount, StencilInterpolation, type MultiIndex } from "@rbf/kernels";
import { indexRange } from "@rbf/linalg";

/** For each point, its nearest nodes, and for each derivative their weights. */
export interface NodalWeights {
  readonly size: number;
  readonly members: Int32Array;
  readonly weights: readonly Float64Array[];
}

/** Local interpolation of values at scattered nodes. The degree falls where there are too few nodes for it. */
export function nodalInterpolation(
  nodes: Float64Array,
  dimension: number,
  wantedDegree: number,
): (derivatives: readonly MultiIndex[], points: Float64Array) => NodalWeights {
  const count = nodes.length / dimension;
  let degree = wantedDegree;
  while (degree > 1 && 2 * monomialCount(degree, dimension) > count) degree--;
  const size = Math.min(count, 2 * monomialCount(degree, dimension));
  const tree = new PointTree(nodes, dimension);
  return (derivatives, points) => {
    const which = indexRange(points.length / dimension);
    const members = new Int32Array(which.length * size);
    for (const i of which) tree.nearest(points, members.subarray(i * size, (i + 1) * size), undefined, i * dimension);
    const stencils = new StencilInterpolation({ points: nodes, size, members }, { dimension, degree });
    return { size, members, weights: stencils.weights(which, derivatives, points) };
  };
}

/** One derivative at one point. */
export function interpolated(
  { size, members, weights }: NodalWeights,
  k: number,
  i: number,
  values: Float64Array,
): number {
  let sum = 0;
  for (let at = i * size; at < (i + 1) * size; at++) sum += weights[k][at] * values[members[at]];
  return sum;
}
