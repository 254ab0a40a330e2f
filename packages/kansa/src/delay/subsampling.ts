import { maxNorm } from "@rbf/linalg";
import { checkPoints, collocate, timeOf, type Guess } from "./collocation.js";
import type { DelayEquations } from "./equations.js";
import { Piece, type Layout } from "./piece.js";

export interface Subsampling extends Layout {
  /** The residual to reach. */
  readonly tolerance: number;
  readonly mostNodes: number;
  /** The paper's way: residuals as they are, with no datum taken out, and no piece given up early. */
  readonly absolute: boolean;
  tick(): void;
}

/** Where a piece starts from. */
export interface Outset {
  /** For each unknown, its value and lower rates. */
  readonly initial: readonly (readonly number[])[];
  /** How far each unknown has moved so far. */
  readonly spreads: readonly number[];
  readonly guess: Guess;
}

export interface Iterate {
  readonly piece: Piece;
  /** The largest, in the terms of the tolerance. */
  readonly residual: number;
}

/** Above this residual, a piece says nothing of the solution. */
export const solved = 1e-3;
const mostRounds = 15;
/** Terms below this count as zero. The tail of a pulse rises out of underflow, where no relative accuracy is to be had. */
const negligible = 1e-280;

/**
 * The residual at each check point, over the size of the equation's terms. Sizes count only as far as they have grown
 * by then, for an early error grows along with the solution. Some of the unknown's spread is allowed for as well,
 * which lets a short enough piece pass over a singular point.
 */
function relativeResiduals(
  equations: DelayEquations,
  piece: Piece,
  { spreads }: Outset,
  settings: Subsampling,
): number[] {
  const { readings, orders } = equations;
  const points = checkPoints(piece).map((share) => {
    equations.evaluate(timeOf(piece, share), piece);
    return {
      values: equations.values.slice(),
      residuals: orders.map((_, k) => Math.abs(equations.residual(k))),
      slopes: orders.map((_, k) => readings.map((__, i) => Math.abs(equations.slope(k, i)))),
    };
  });
  if (settings.absolute) return points.map(({ residuals }) => Math.max(...residuals));
  const sizes = readings.map(({ unknown, order, argument }, i) => {
    const datum = order === 0 ? points[0].values[i] : 0;
    let reach = 0;
    const grown = points.map(({ values }) => (reach = Math.max(reach, Math.abs(values[i] - datum))));
    const allowance = !argument && order === orders[unknown] ? (0.01 * spreads[unknown]) / piece.length ** order : 0;
    const roundOff = (1e-14 * Math.abs(datum)) / settings.tolerance;
    return grown.map(
      (_, at) => Math.max(grown[Math.min(at + 2, grown.length - 1)], 1e-3 * reach) + allowance + roundOff,
    );
  });
  return points.map(({ residuals, slopes }, at) =>
    Math.max(
      ...residuals.map((r, k) =>
        r === 0 ? 0 : r / slopes[k].reduce((sum, slope, i) => sum + slope * sizes[i][at], negligible),
      ),
    ),
  );
}

/**
 * An unknown at rest picks up round-off from those that move, and has no terms to measure that against. So those that
 * hardly move are held constant, if the equations are then better met. It gives the residuals of what it keeps.
 */
function settle(piece: Piece, residualsOf: () => number[]): number[] {
  const { coefficients, offsets } = piece;
  const residuals = residualsOf();
  const sizes = offsets.map((from, k) => maxNorm(coefficients.subarray(from, offsets[k + 1])));
  const resting = [...sizes.keys()].filter((k) => sizes[k] > 0 && sizes[k] < 1e-6 * Math.max(...sizes));
  if (resting.length === 0) return residuals;
  piece.coefficients = coefficients.slice();
  for (const k of resting) piece.coefficients.fill(0, offsets[k], offsets[k + 1]);
  const held = residualsOf();
  if (Math.max(...held) < Math.min(solved, Math.max(...residuals))) return held;
  piece.coefficients = coefficients;
  return residuals;
}

/**
 * Residual subsampling (Driscoll and Heryudono): it solves, adds the midpoints with the largest residuals, drops the
 * nodes between very small ones, and solves again. It gives every iterate.
 */
export function subsample(
  equations: DelayEquations,
  from: number,
  to: number,
  outset: Outset,
  settings: Subsampling,
): Iterate[] {
  const { tolerance, firstNodes, mostNodes, absolute } = settings;
  const datums = outset.initial.map((values, k) => (absolute ? 0 : (values[0] ?? outset.guess(k, from))));
  let nodes = Array.from({ length: firstNodes }, (_, j) => j / (firstNodes - 1));
  let { guess } = outset;
  const iterates: Iterate[] = [];
  while (iterates.length <= mostRounds) {
    settings.tick();
    const piece = new Piece(from, to, nodes, equations.orders, datums, settings);
    collocate(equations, piece, outset.initial, guess, Math.min(1e-8, 0.01 * tolerance));
    const residuals = settle(piece, () => relativeResiduals(equations, piece, outset, settings));
    const worst = Math.max(...residuals);
    const earlier = iterates.at(-2)?.residual ?? Infinity;
    iterates.push({ piece, residual: Number.isNaN(worst) ? Infinity : worst });
    if (!(worst > tolerance && worst < Infinity) || (!absolute && worst > 0.2 * earlier)) break;

    const between = residuals.filter((_, i) => i % 2 === 1);
    const threshold = Math.max(tolerance, Math.max(...between) / 10);
    const isIdle = (j: number): boolean => absolute && Math.max(between[j - 1], between[j]) < tolerance / 10;
    const refined = nodes.flatMap((s, j) => [
      ...(isIdle(j) ? [] : [s]),
      ...(between[j] > threshold ? [(s + nodes[j + 1]) / 2] : []),
    ]);
    if (refined.length > mostNodes || !between.some((r) => r > threshold)) break;
    [nodes, guess] = [refined, (unknown, t) => piece.value(unknown, 0, t)];
  }
  return iterates;
}

export const bestOf = (iterates: readonly Iterate[]): Iterate =>
  iterates.reduce((best, iterate) => (iterate.residual < best.residual ? iterate : best));
