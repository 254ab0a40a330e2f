import { invalid, RbfError } from "@rbf/core";
import { gaussian, StencilInterpolation } from "@rbf/kernels";
import { polynomialWeights } from "@rbf/numerics";

/** Finite differences on `neighbors` nodes, or with `epsilon` and `degree`, RBF-FD with Gaussians. */
export interface FrontStencils {
  /** 5 by default. */
  readonly neighbors?: number;
  /** For the slope at the front, by default the same. */
  readonly frontNeighbors?: number;
  readonly epsilon?: number;
  readonly degree?: number;
}

/** The weights of consecutive nodes, from `first` on. */
export interface Stencil {
  readonly first: number;
  readonly weights: Float64Array;
}

export function stencilAt(
  nodes: Float64Array,
  i: number,
  derivative: number,
  { neighbors = 5, epsilon, degree = 2 }: FrontStencils,
): Stencil {
  const size = Math.min(neighbors, nodes.length);
  const first = Math.max(0, Math.min(i - (size >> 1), nodes.length - size));
  const points = nodes.subarray(first, first + size);
  if (epsilon === undefined || degree >= size - 1)
    return { first, weights: polynomialWeights(points, nodes[i], derivative) };
  const members = new Int32Array(size).map((_, k) => k);
  const interpolation = new StencilInterpolation(
    { points, size, members },
    { dimension: 1, degree, kernel: gaussian(), epsilon },
  );
  return { first, weights: interpolation.weights([0], [[derivative]], nodes.subarray(i, i + 1))[0] };
}

export const frontStencil = (nodes: Float64Array, i: number, stencils: FrontStencils): Stencil =>
  stencilAt(nodes, i, 1, { ...stencils, neighbors: stencils.frontNeighbors ?? stencils.neighbors });

/** The weights sum to zero, so the first value is taken from all, and the datum adds no round-off. */
export const applyStencil = ({ first, weights }: Stencil, values: Float64Array): number =>
  weights.reduce((sum, weight, k) => sum + weight * (values[first + k] - values[first]), 0);

export function addStencil(
  { first, weights }: Stencil,
  factor: number,
  add: (column: number, value: number) => void,
): void {
  for (let k = 0; k < weights.length; k++) add(first + k, factor * weights[k]);
}

export function readGrid(given: ArrayLike<number>): Float64Array {
  const grid = Float64Array.from(given);
  if (grid.length >= 5 && grid[0] === 0 && grid.every((x, i) => i === 0 || (x > grid[i - 1] && x < Infinity)))
    return grid;
  throw invalid("It must be five or more distances that ascend from 0.", { path: ["grid"] });
}

/** Distances from 0 to `reach`, even within `finest` and in proportion to the distance beyond. */
export const gradedGrid = (finest: number, reach: number, count: number): Float64Array =>
  new Float64Array(count).map((_, i) => finest * Math.sinh((Math.asinh(reach / finest) * i) / (count - 1)));

/** Throws where more than the share `leak` of the heat that reaches the front is drawn from the grid's far end. */
export function checkLayer(grid: Float64Array, values: Float64Array, time: number, leak = 0.02): void {
  const slope = (i: number): number => Math.abs(values[i + 1] - values[i]) / (grid[i + 1] - grid[i]);
  const last = grid.length - 2;
  if (slope(last) <= leak * slope(0) || Math.abs(values[last + 1] - values[last]) <= 1e-11 * Math.abs(values[last]))
    return;
  throw new RbfError("invalid-input", `The thermal layer leaves the grid at t = ${Number(time.toPrecision(4))}.`, {
    path: ["grid"],
    remedy: "Lengthen the grid.",
  });
}
