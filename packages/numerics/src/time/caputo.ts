import { gamma, invalid } from "@rbf/core";
import { addScaled } from "@rbf/linalg";

/** A derivative at a new time, split as `weight` · y + `known`, where y is the value still to be found. */
export interface SplitDerivative {
  readonly weight: number;
  readonly known: Float64Array;
}

export interface CaputoOptions {
  /** y′ at the start, which orders above 1 need. */
  readonly rate?: Float64Array;
  /** Of the pieces that join the values: 1 is the L1 rule, of order 2 − α; 2, the default, has order 3 − α. */
  readonly degree?: 1 | 2;
}

/**
 * The integrals of (t − s)^−α / Γ(1 − α) and of that times (2s − from − to) over one step, each times Γ(2 − α).
 * `far` is t − from, and `power` is 1 − α.
 */
function moments(far: number, length: number, power: number): [number, number] {
  const ratio = length / far;
  const size = far ** power;
  if (ratio >= 1) return [size, (size * length * (1 - power)) / (1 + power)];
  const share = (exponent: number): number => -Math.expm1(exponent * Math.log1p(-ratio));
  if (ratio > 0.05) {
    return [
      size * share(power),
      size * far * ((2 - ratio) * share(power) - (2 * power * share(power + 1)) / (power + 1)),
    ];
  }
  // Seen from afar the closed form cancels, so the binomial series is summed.
  let [sum, term] = [0, 1];
  for (let k = 1; k < 14 && term > 1e-17; k++) {
    term *= ((k - power) / k) * ratio;
    sum += (term * k) / ((k + 1) * (k + 2));
  }
  return [size * share(power), size * power * ratio * length * sum];
}

/** The weight of each value in the Caputo derivative, of an order in (0, 1], at the last of the times. */
function caputoWeights(times: readonly number[], order: number, degree: number): Float64Array {
  const last = times.length - 1;
  const weights = new Float64Array(last + 1);
  const factor = 1 / gamma(2 - order);
  const addSlope = (step: number, amount: number): void => {
    const weight = (factor * amount) / (times[step + 1] - times[step]);
    weights[step + 1] += weight;
    weights[step] -= weight;
  };
  for (let step = 0; step < last; step++) {
    const [mean, tilt] = moments(times[last] - times[step], times[step + 1] - times[step], 1 - order);
    addSlope(step, mean);
    if (degree < 2 || last < 2) continue;
    // The parabola takes in the next value, or on the last step the one before.
    const first = Math.min(step, last - 2);
    const bend = tilt / (times[first + 2] - times[first]);
    addSlope(first + 1, bend);
    addSlope(first, -bend);
  }
  return weights;
}

/**
 * The past of a vector y(t), for stepping through equations that hold its Caputo derivatives. The steps may be uneven,
 * and the order may differ from call to call. Step k costs k passes over the vector, and every value is kept.
 */
export class CaputoHistory {
  private readonly times: number[];
  private readonly values: Float64Array[];
  private readonly rates: Float64Array[] | undefined;
  private readonly degree: number;

  constructor(start: number, initial: Float64Array, { rate, degree = 2 }: CaputoOptions = {}) {
    this.times = [start];
    this.values = [initial.slice()];
    this.rates = rate && [rate.slice()];
    this.degree = degree;
  }

  /**
   * The derivative at `t`, the end of the next step, for an order from 0 to 2. Order 1 gives the backward
   * differentiation formula. The weight depends only on the order and the last two steps.
   */
  derivative(t: number, order: number): SplitDerivative {
    this.checkNext(t);
    if (!(order >= 0 && order <= 2)) throw invalid(`A Caputo order must lie from 0 to 2, but is ${order} at t = ${t}.`);
    if (order <= 1) return this.split(this.values, t, order);
    if (!this.rates) {
      throw invalid(`The Caputo order is ${order} at t = ${t}, and above 1 it needs the initial rate.`, {
        remedy: 'Add "dt(u) = ..." under initial.',
      });
    }
    const rate = this.rate(t, this.rates);
    const { weight, known } = this.split(this.rates, t, order - 1);
    return { weight: weight * rate.weight, known: addScaled(known, weight, rate.known) };
  }

  /** Ends the step at `t` with these values, which are copied. */
  push(t: number, values: Float64Array): void {
    this.checkNext(t);
    if (this.rates) {
      const { weight, known } = this.rate(t, this.rates);
      this.rates.push(addScaled(known, weight, values));
    }
    this.times.push(t);
    this.values.push(values.slice());
  }

  private checkNext(t: number): void {
    const now = this.times[this.times.length - 1];
    if (!(t > now)) throw invalid(`A step must end after t = ${now}, not at ${t}.`);
  }

  /** y′ at `t`. On the first step the parabola is fixed by the initial rate. */
  private rate(t: number, [initial]: readonly Float64Array[]): SplitDerivative {
    if (this.times.length > 1 || this.degree < 2) return this.split(this.values, t, 1);
    const weight = 2 / (t - this.times[0]);
    return { weight, known: initial.map((rate, i) => -rate - weight * this.values[0][i]) };
  }

  private split(past: readonly Float64Array[], t: number, order: number): SplitDerivative {
    const weights = caputoWeights([...this.times, t], order, this.degree);
    const known = new Float64Array(past[0].length);
    past.forEach((values, k) => weights[k] !== 0 && addScaled(known, weights[k], values));
    return { weight: weights[past.length], known };
  }
}

/**
 * Times from start to end that crowd towards the start as (k / steps)^grading, for solutions that begin like t^α.
 * A grading of (3 − α) / α keeps the full order everywhere; 3 − α keeps it away from the start.
 * With `doubling`, each step is as long as the one before or twice that, so that factors can be reused; there are
 * then somewhat more steps than were asked for.
 */
export function gradedTimes(
  [start, end]: readonly [number, number],
  steps: number,
  { grading, doubling = false }: { readonly grading: number; readonly doubling?: boolean },
): Float64Array {
  // The first step must stand clear of the round-off in the start time.
  const least = Math.max(1e-100, (1e3 * Number.EPSILON * Math.abs(start)) / (end - start));
  const power = Math.max(1, Math.min(grading, Math.log(least) / -Math.log(steps)));
  let shares = Array.from({ length: steps + 1 }, (_, k) => (k / steps) ** power);
  if (doubling) {
    let [at, step] = [0, shares[1]];
    for (shares = [0]; at < 1 - 1e-12; shares.push((at += step))) {
      if (2 * step <= Math.min(at, (1.4 * power * at ** (1 - 1 / power)) / steps)) step *= 2;
    }
    shares = shares.map((share) => share / at);
  }
  return Float64Array.from(shares, (share) => (share === 1 ? end : start + (end - start) * share));
}
