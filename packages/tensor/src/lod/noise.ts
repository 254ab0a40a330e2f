// Noise in space as a sum of a few modes, from a pivoted Cholesky factor of its covariance.
import { compileFunction, formatPoint, invalid, RbfError, variable } from "@rbf/core";
import type { DenseMatrix } from "@rbf/linalg";
import type { Noise } from "./equation.js";
import type { LineGrid } from "./grid.js";

const mostEntries = 3e7;

/** Columns whose outer products sum to the covariance at the inner nodes, but for `share` of each node's variance. */
export function noiseModes(
  { covariance, path }: Noise,
  { points, pieces, count }: LineGrid,
  share: number,
): DenseMatrix {
  const dimension = points.length / count;
  const names = ["x", "y", "z"].slice(0, dimension);
  const evaluate = compileFunction(covariance, [...names, ...names.map((name) => `${name}2`)].map(variable));
  const pointOf = (i: number): Float64Array => points.subarray(i * dimension, (i + 1) * dimension);
  const args = new Float64Array(2 * dimension);
  const entry = (i: number, j: number): number => {
    if (pieces[i] >= 0) return 0;
    for (let k = 0; k < dimension; k++)
      [args[k], args[dimension + k]] = [points[i * dimension + k], points[j * dimension + k]];
    return evaluate(args);
  };
  const refuse = (cause: string, i: number): Error =>
    invalid(`This is not a covariance: it is not ${cause} near ${formatPoint(pointOf(i))}.`, {
      path,
      remedy: "Try a form such as exp(-(x - x2)^2 / length^2).",
    });

  const variances = Float64Array.from({ length: count }, (_, i) => entry(i, i));
  const left = variances.slice();
  const largest = variances.reduce((most, value) => (value > most ? value : most), 0);
  const columns: Float64Array[] = [];
  for (;;) {
    const wrong = left.findIndex((value) => !(value >= -1e-7 * largest && value < Infinity));
    if (wrong >= 0) throw refuse(Number.isFinite(left[wrong]) ? "positive definite" : "finite", wrong);
    if (left.every((value, i) => value <= share * variances[i] + 1e-10 * largest)) break;
    if (count * columns.length > mostEntries)
      throw new RbfError("too-large", `The noise is too rough to be resolved on ${count} nodes.`);
    const pivot = left.reduce((best, value, i) => (value > left[best] ? i : best), 0);
    const column = variances.map((_, i) => entry(i, pivot));
    if (
      columns.length < 2 &&
      column.some((value, i) => pieces[i] < 0 && Math.abs(value - entry(pivot, i)) > 1e-8 * largest)
    )
      throw refuse("symmetric", pivot);
    for (const earlier of columns) for (let i = 0; i < count; i++) column[i] -= earlier[pivot] * earlier[i];
    const root = Math.sqrt(left[pivot]);
    for (let i = 0; i < count; i++) left[i] -= (column[i] /= root) ** 2;
    columns.push(column);
  }
  const data = new Float64Array(count * columns.length);
  columns.forEach((column, k) => data.set(column, k * count));
  return { rows: count, columns: columns.length, data };
}
