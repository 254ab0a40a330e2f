import { RbfError } from "@rbf/core";
import { Corrector, type Evolution } from "./corrector.js";
import { advance, backwardBasis, combine, respace, type Differences } from "./differences.js";

export interface BdfOptions {
  readonly time: readonly [number, number];
  /** y at the start, and for a second-order system y′ too. */
  readonly initial: readonly Float64Array[];
  /** The error allowed in one step, by the system's `size`. */
  readonly tolerance: number;
  /** The start need not satisfy the constraints: a few tiny steps with no error control come first. */
  readonly constrained?: boolean;
  /** Times at which the data or their slopes jump. Steps land on them. */
  readonly breakpoints?: readonly number[];
  readonly longestStep?: number;
  /** From 1 to 5, which is the default. */
  readonly highestOrder?: number;
}

export interface TimeStep {
  readonly from: number;
  readonly to: number;
  readonly order: number;
  /** How many there have been so far. */
  readonly factorisations: number;
  /** y or one of its derivatives within the step, from the step's own polynomial. */
  at(t: number, derivative?: number): Float64Array;
}

/** The shares of the span that the settling steps take. */
const settling = [1e-9, 1e-9, 1e-6, 1e-6];

/**
 * Backward differentiation formulas of variable order and step, for stiff systems with constraints. The step is held,
 * and with it the factors, until it can be doubled. It throws `diverged` where the solution blows up.
 */
export function* bdfSteps(system: Evolution, options: BdfOptions): Generator<TimeStep> {
  const {
    time: [start, end],
    initial,
    tolerance,
    longestStep = (end - start) / 10,
    highestOrder = 5,
  } = options;
  const n = initial[0].length;
  const corrector = new Corrector(system, n, tolerance);
  const stops = [...new Set(options.breakpoints)].filter((t) => t > start && t < end).sort((a, b) => b - a);
  const first = new Float64Array(n * initial.length);
  initial.forEach((part, k) => first.set(part, k * n));

  let past: Differences = [first, new Float64Array(first.length)];
  let [t, step, order, held, rejections] = [start, 1e-6 * (end - start), 1, 0, 0];
  let unchecked = options.constrained ? [...settling] : [];
  let [lastRestart, landed] = [-Infinity, false];

  const errorOf = (difference: Float64Array, k: number): number =>
    system.size(difference.subarray(0, n), past[0].subarray(0, n)) / ((k + 1) * tolerance);
  const resize = (to: number): void => {
    past = respace(past, order, to / step);
    [step, held] = [to, 0];
  };
  const blownUp = (): RbfError =>
    new RbfError(
      "diverged",
      `The solution blows up, or has no continuation, at t = ${Number(t.toPrecision(6))}: the time step fell to nothing.`,
      {
        remedy: "End the time span before that, or check the signs in the equation.",
      },
    );

  while (t < end) {
    const stop = stops.at(-1) ?? end;
    const share = unchecked.shift();
    if (share !== undefined) {
      // Backward Euler from a state at rest, which forgets the jump that came before.
      past = [past[0], new Float64Array(first.length)];
      [step, order, held] = [Math.max(share * (end - start), 64 * Number.EPSILON * Math.abs(t)), 1, 0];
    }
    // Two equal steps to the stop are better than a full one and a sliver.
    const left = stop - t;
    if (left < 1.9 * step && Math.abs(left / step - 1) > 1e-9) resize(left < 1.05 * step ? left : left / 2);
    const lands = left < 1.05 * step;
    const to = lands ? stop : t + step;
    // Data that jump at a breakpoint are read just before it.
    const readAt = lands && stop < end ? to - Math.max(1e-12 * step, 2 * Number.EPSILON * Math.abs(to)) : to;
    const correction = corrector.correct(readAt, past, order, step, share !== undefined);
    if (!correction && share !== undefined) throw blownUp();
    const error = !correction ? Infinity : share === undefined ? errorOf(correction, order) : 0;

    if (!correction || !(error <= 1)) {
      rejections++;
      const vanished = step < Math.max(1e-12 * (t - start), 16 * Number.EPSILON * Math.abs(t)) || rejections > 60;
      if (vanished && t - lastRestart < 1e-5 * (end - start)) throw blownUp();
      if (vanished || (landed && rejections > 3 && options.constrained)) {
        // No step is short enough for a jump in a constraint.
        [unchecked, lastRestart, landed] = [[...settling], t, false];
        continue;
      }
      const shrink = correction ? Math.min(0.5, Math.max(0.1, 0.9 * error ** (-1 / (order + 1)) || 0)) : 0.4;
      if (rejections > 1) order = Math.max(1, order - 1);
      resize(step * shrink);
      continue;
    }

    past = advance(past, order, correction);
    const [polynomial, length, degree] = [past.slice(0, order + 1), step, order];
    yield {
      from: t,
      to,
      order,
      factorisations: corrector.factorisations,
      at(when, derivative = 0) {
        const part = Math.min(derivative, initial.length - 1);
        const factors = backwardBasis(degree, (when - to) / length, derivative - part);
        return combine(
          polynomial.map((difference) => difference.subarray(part * n, (part + 1) * n)),
          factors.map((factor) => factor / length ** (derivative - part)),
        );
      },
    };
    [t, rejections, landed] = [to, 0, lands];
    if (lands) stops.pop();
    if (++held < order + 2) continue;

    const [best] = [order, order + 1, order - 1]
      .filter((k) => k >= 1 && k <= highestOrder)
      .map((k) => ({ k, gain: Math.min(8, longestStep / step, 0.9 * errorOf(past[k + 1], k) ** (-1 / (k + 1))) }))
      .sort((a, b) => b.gain - a.gain);
    if (best.gain >= (best.k > order ? 1.2 : 2)) {
      order = best.k;
      resize(step * best.gain);
    }
  }
}
