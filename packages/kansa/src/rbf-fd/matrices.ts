import { checkSchema, invalid } from "@rbf/core";
import { StencilTree } from "@rbf/geometry";
import { kernelFrom, monomialCount, StencilInterpolation, type MultiIndex } from "@rbf/kernels";
import { indexRange, type SparseMatrix } from "@rbf/linalg";
import { rbfFdSchemas, usualNeighbors, type RbfFdOptions } from "./settings.js";

export type StencilOptions = Omit<RbfFdOptions, "adaptive">;

/**
 * For each derivative, the matrix that takes values at some points to that derivative at them. A point's coordinates
 * come together, and its stencil is its nearest points, with no regard for a boundary. The degree is 4 by default.
 */
export function differentiationMatrices(
  points: Float64Array,
  dimension: number,
  derivatives: readonly MultiIndex[],
  options: StencilOptions = {},
): SparseMatrix[] {
  const { degree: degreeSchema, neighbors, kernel, epsilon } = rbfFdSchemas;
  checkSchema({ type: "record", keys: { degree: degreeSchema, neighbors, kernel, epsilon } }, options);
  const { degree = 4, neighbors: size = usualNeighbors(degree, dimension) } = options;
  const count = points.length / dimension;
  if (!Number.isInteger(count) || !points.every(Number.isFinite))
    throw invalid(`Each point needs ${dimension} finite coordinates.`);
  if (size > count || size < monomialCount(degree, dimension))
    throw invalid(
      `Stencils of degree ${degree} take from ${monomialCount(degree, dimension)} to all ${count} points, not ${size}.`,
    );
  const [tree, members, squared] = [
    new StencilTree(points, dimension),
    new Int32Array(count * size),
    new Float64Array(size),
  ];
  for (const i of tree.order) tree.nearest(points, members.subarray(i * size, (i + 1) * size), squared, i * dimension);
  const basis = { dimension, degree, kernel: kernelFrom(options.kernel ?? "quintic"), epsilon: options.epsilon };
  const pattern = {
    rows: count,
    columns: count,
    rowStart: indexRange(count + 1).map((i) => i * size),
    columnIndex: members,
  };
  return new StencilInterpolation({ points, size, members }, basis)
    .weights(indexRange(count), derivatives)
    .map((values) => ({ ...pattern, values }));
}
