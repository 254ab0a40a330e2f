import { isRbfError } from "@rbf/core";
import { addScaled, denseMatrix, dot, leastSquares, maxNorm, transpose, type LinearSolver } from "@rbf/linalg";
import { newton, type NonlinearSystem } from "@rbf/numerics";
import type { DelayEquations } from "./equations.js";
import type { Piece } from "./piece.js";

/** A function for each unknown, to start the iteration from. */
export type Guess = (unknown: number, t: number) => number;

/** The matrices pass a condition number of 1e18 by design, so next to nothing is cut. */
const rankTolerance = 1e-16;

/** How far inside its ends a piece is collocated, so that each end sees its own side of a jump. */
export const inset = ({ from, to }: Pick<Piece, "from" | "to">): number =>
  1e-12 * (to - from) + 16 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));

export function timeOf(piece: Piece, share: number): number {
  return share === 0
    ? piece.from + inset(piece)
    : share === 1
      ? piece.to - inset(piece)
      : piece.from + share * piece.length;
}

/** The nodes and, between them, the midpoints. */
export const checkPoints = ({ nodes }: Piece): number[] =>
  nodes.flatMap((s, j) => (j === 0 ? s : [(nodes[j - 1] + s) / 2, s]));

/** A least-squares solver for rows that are written one at a time, and scaled to like size. */
function solverFor(count: number, size: number, write: (row: (index: number) => Float64Array) => void): LinearSolver {
  const rows = denseMatrix(size, count);
  const row = (index: number): Float64Array => rows.data.subarray(index * size, (index + 1) * size);
  write(row);
  const scales = Float64Array.from({ length: count }, (_, i) => 1 / (maxNorm(row(i)) || 1));
  for (let at = 0; at < rows.data.length; at++) rows.data[at] *= scales[Math.floor(at / size)];
  const solver = leastSquares(transpose(rows), { rankTolerance });
  return { ...solver, solve: (b) => solver.solve(b.map((value, i) => value * scales[i])) };
}

function fit(piece: Piece, guess: Guess): Float64Array {
  const times = checkPoints(piece).map((share) => timeOf(piece, share));
  const count = piece.offsets.length;
  const moments = piece.moments();
  const misses = new Float64Array(times.length * count + moments.length);
  const solver = solverFor(misses.length, piece.coefficients.length, (row) => {
    moments.forEach((moment, k) => row(times.length * count + k).set(moment));
    for (let i = 0; i < times.length * count; i++) {
      const [unknown, t] = [i % count, times[Math.floor(i / count)]];
      misses[i] = guess(unknown, t) - piece.value(unknown, 0, t, row(i));
    }
  });
  return solver.solve(misses);
}

/**
 * Sets a piece's coefficients so that the equations hold at its nodes, and it starts from `initial`: for each unknown
 * its value and lower rates. It leaves the best that it reaches, for the residual to judge.
 */
export function collocate(
  equations: DelayEquations,
  piece: Piece,
  initial: readonly (readonly number[])[],
  guess: Guess,
  tolerance: number,
): void {
  const { orders, problem } = equations;
  const size = piece.coefficients.length;
  const times = piece.nodes.map((share) => timeOf(piece, share));
  const moments = piece.moments();
  const rows = (x: Float64Array, row?: (index: number) => Float64Array): Float64Array => {
    piece.coefficients = x;
    const residual = new Float64Array(size);
    let at = 0;
    for (const t of times) {
      equations.evaluate(t, piece, row !== undefined);
      for (let k = 0; k < orders.length; k++, at++) {
        residual[at] = equations.residual(k);
        if (row) equations.addGradient(k, row(at));
      }
    }
    initial.forEach((values, k) =>
      values.forEach((value, order) => ((residual[at] = piece.value(k, order, piece.from, row?.(at)) - value), at++)),
    );
    for (const moment of moments) {
      row?.(at).set(moment);
      residual[at++] = dot(moment, x);
    }
    return residual;
  };
  const valuesOf = (x: Float64Array, unknown: number): number[] => {
    piece.coefficients = x;
    return times.map((t) => piece.value(unknown, 0, t));
  };
  const zero = new Float64Array(size);
  const datums = orders.map((_, k) => valuesOf(zero, k)[0]);
  const system: NonlinearSystem = {
    residual: (x) => rows(x),
    linearise: (x) => solverFor(size, size, (row) => rows(x, row)),
    size: (change, x) =>
      Math.max(
        ...datums.map((datum, k) => {
          const [moved, reach] = [change, x].map((of) => Math.max(...valuesOf(of, k).map((v) => Math.abs(v - datum))));
          return moved / (reach + 1e-6 * Math.abs(datum) || 1);
        }),
      ),
  };

  try {
    if (problem.features.has("nonlinear")) {
      piece.coefficients = newton(system, fit(piece, guess), { tolerance, mostJacobians: 15, leastDamping: 0.01 }).x;
      return;
    }
    const solver = system.linearise(zero);
    // The second pass is iterative refinement.
    for (let pass = 0; pass < 2; pass++) addScaled(zero, -1, solver.solve(rows(zero)));
  } catch (error) {
    if (!isRbfError(error) || error.code !== "singular") throw error;
    piece.coefficients = zero.fill(NaN);
  }
}
