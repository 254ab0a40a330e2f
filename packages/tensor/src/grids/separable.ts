// Fast diagonalisation (Lynch, Rice and Thomas, "Direct solution of partial difference equations by tensor product methods").
import { RbfError } from "@rbf/core";
import { denseMatrix, eigensystem, gmres, lu, multiply, type DenseMatrix, type LinearSolver } from "@rbf/linalg";
import { scaledSolver } from "../blocks/dense.js";
import { weightsAlong } from "../blocks/stations.js";
import { alongAxes, entry, type NodalLine } from "../lines/line.js";
import type { Grid, GridOperator } from "./grid.js";

/** The second derivative on a line with a condition at each end, in its eigenvectors. */
interface LineModes {
  /** Real parts, where they are complex. */
  readonly eigenvalues: readonly number[];
  /** From the inner values to the modes, and back. Both pass over the two ends. */
  readonly into: DenseMatrix;
  readonly back: DenseMatrix;
  /** The two end values, from the inner values with the conditions' data in place of the ends. */
  readonly ends: DenseMatrix;
}

const known = new WeakMap<NodalLine, { key: string; modes: LineModes }>();

/** Each condition is its factors of the value and of the slope. */
export function lineModes(line: NodalLine, conditions: readonly (readonly number[])[]): LineModes {
  const key = conditions
    .flat()
    .map((factor) => factor.toFixed(10))
    .join();
  const held = known.get(line);
  if (held?.key === key) return held.modes;
  const n = line.size;
  const end = (side: number): number => side * (n - 1);
  const row = (side: number, j: number): number =>
    conditions[side][0] * Number(j === end(side)) + conditions[side][1] * entry(line.derivative(1), end(side), j);
  const ends = lu(denseMatrix(2, 2, (side, other) => row(side, end(other)))).solveMany(
    denseMatrix(2, n, (side, j) => (j === 0 || j === n - 1 ? Number(j === end(side)) : -row(side, j))),
  );
  const second = line.derivative(2);
  const reduced = denseMatrix(
    n - 2,
    n - 2,
    (i, j) =>
      entry(second, i + 1, j + 1) +
      entry(second, i + 1, 0) * entry(ends, 0, j + 1) +
      entry(second, i + 1, n - 1) * entry(ends, 1, j + 1),
  );
  const { real, vectors } = eigensystem(reduced);
  const inner = denseMatrix(n - 2, n, (i, j) => Number(j === i + 1));
  const modes = {
    eigenvalues: real,
    into: lu(vectors).solveMany(inner),
    back: multiply(inner, vectors, { a: true }),
    ends,
  };
  known.set(line, { key, modes });
  return modes;
}

const meanShare = (weights: Float64Array, scales: Float64Array): number =>
  weights.reduce((sum, weight, i) => sum + weight / scales[i], 0) / weights.length;

/** The inverse of the nearest operator that is a sum over the axes. It is exact for constant coefficients on a box. */
function separableInverse(grid: Grid, operator: GridOperator): (r: Float64Array) => Float64Array {
  const { lines, groups, shape, strides } = grid;
  const count = groups[0].indices.length;
  const reaction = weightsAlong(operator[0], 0, 0, count);
  const seconds = lines.map((_, axis) => weightsAlong(operator[0], axis, 2, count));
  const innerScales = reaction.map((own, i) => {
    const diffusion = seconds.reduce((sum, weights, axis) => sum - 4 * shape[axis] * weights[i], 0);
    return (Math.abs(diffusion) + Math.abs(own)) * Math.sign(diffusion || own) || 1;
  });
  const faces = groups.slice(1).map(({ indices }, face) => {
    const [value, slope] = [0, 1].map((order) => weightsAlong(operator[face + 1], face >> 1, order, indices.length));
    const outward = face % 2 === 0 ? -4 : 4;
    const scales = value.map((own, i) => Math.hypot(own, 4 * slope[i]) * Math.sign(own + outward * slope[i]) || 1);
    const factors = [meanShare(value, scales), meanShare(slope, scales)];
    return { scales, factors: factors.some((factor) => factor !== 0) ? factors : [1, 0] };
  });
  const scales = grid.gather((_, g) => (g === 0 ? innerScales : faces[g - 1].scales));
  const modes = lines.map((line, axis) => lineModes(line, [faces[2 * axis].factors, faces[2 * axis + 1].factors]));
  const diffusions = seconds.map((weights) => meanShare(weights, innerScales));
  let diagonal = Float64Array.of(meanShare(reaction, innerScales));
  modes.forEach(({ eigenvalues }, axis) => {
    const [before, { length }] = [diagonal, diagonal];
    diagonal = new Float64Array(length * eigenvalues.length).map(
      (_, at) => before[at % length] + diffusions[axis] * eigenvalues[Math.floor(at / length)],
    );
  });
  const [into, back] = [modes.map((own) => own.into), modes.map((own) => own.back)];
  const modal = shape.map((n) => n - 2);

  return (r) => {
    const data = r.map((value, i) => value / scales[i]);
    const work = data.slice();
    modes.forEach(({ ends }, axis) => {
      const [n, stride, second] = [shape[axis], strides[axis], lines[axis].derivative(2).data];
      for (const start of groups[1 + 2 * axis].indices) {
        const [low, high] = [data[start], data[start + (n - 1) * stride]];
        const first = diffusions[axis] * (ends.data[0] * low + ends.data[2 * n - 2] * high);
        const last = diffusions[axis] * (ends.data[1] * low + ends.data[2 * n - 1] * high);
        for (let i = 1; i < n - 1; i++) work[start + i * stride] -= second[i] * first + second[i + (n - 1) * n] * last;
      }
    });
    const amplitudes = alongAxes(into, work, shape);
    for (let i = 0; i < amplitudes.length; i++) amplitudes[i] /= diagonal[i] || 1;
    const x = alongAxes(back, amplitudes, modal);
    modes.forEach(({ ends }, axis) => {
      const [n, stride] = [shape[axis], strides[axis]];
      for (const start of groups[1 + 2 * axis].indices) {
        const stop = start + (n - 1) * stride;
        x[start] = data[start];
        x[stop] = data[stop];
        let low = 0;
        let high = 0;
        for (let j = 0; j < n; j++) {
          low += ends.data[2 * j] * x[start + j * stride];
          high += ends.data[2 * j + 1] * x[start + j * stride];
        }
        x[start] = low;
        x[stop] = high;
      }
    });
    return x;
  };
}

/** The most nodes at which a mapped block is factored at once, and at which a 2D grid is when iteration fails. */
const [quickFactors, mostFactored] = [1000, 3600];

/** A solver for an operator. In 3D it never forms the matrix. */
export function gridSolver(grid: Grid, operator: GridOperator, tick?: () => void): LinearSolver {
  const { dimension, isBox } = grid.posed.block;
  let factors: LinearSolver | undefined;
  const factored = (): LinearSolver => (factors ??= scaledSolver(grid.matrix(operator)));
  if (dimension === 1 || (!isBox && grid.size <= quickFactors)) return factored();
  const canFactor = dimension === 2 && grid.size <= mostFactored;
  const inverse = separableInverse(grid, operator);
  return {
    condition: () => (canFactor ? factored().condition() : NaN),
    solve(b, accuracy = 1e-13) {
      if (factors) return factors.solve(b);
      // With the inverse on the left, the residual is about the error itself.
      const { x, residual } = gmres((v) => inverse(grid.apply(operator, v)), inverse(b), {
        tolerance: accuracy,
        restart: Math.min(120, Math.ceil(1e7 / grid.size)),
        mostIterations: canFactor ? 120 : 600,
        tick,
      });
      if (residual <= Math.max(10 * accuracy, 1e-10)) return x;
      if (canFactor) return factored().solve(b);
      throw new RbfError("not-converged", `The iteration on a grid of ${grid.shape.join(" by ")} nodes stalled.`, {
        remedy: "The coefficients may vary too much for a product grid. Use rbf-fd.",
      });
    },
  };
}
