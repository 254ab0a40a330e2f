import { RbfError } from "@rbf/core";
import { formatTime } from "./system.js";

/** The coefficients of one step's polynomial in one component. The variable runs from 0 to 1 over the step. */
export const termCount = 8;
/** 400 MB of coefficients. */
const mostStored = 5e7;

/** A derivative, by its own variable, of the polynomial that starts at `offset`. */
export function polynomialAt(coefficients: Float64Array, offset: number, share: number, derivative = 0): number {
  let sum = 0;
  for (let power = termCount - 1; power >= derivative; power--) {
    let term = coefficients[offset + power];
    for (let k = 0; k < derivative; k++) term *= power - k;
    sum = sum * share + term;
  }
  return sum;
}

/** A solution in time, as one polynomial for each step. Outside the steps it is NaN. */
export class Trajectory {
  steps = 0;
  private ends = new Float64Array(2);
  private coefficients: Float64Array;

  constructor(
    readonly size: number,
    start: number,
  ) {
    this.ends[0] = start;
    this.coefficients = new Float64Array(size * termCount);
  }

  /** The start, and the end of each step. */
  get times(): Float64Array {
    return this.ends.subarray(0, this.steps + 1);
  }

  /** Adds a step, with `termCount` coefficients for each component in turn. */
  append(end: number, polynomials: Float64Array): void {
    if (this.steps + 1 === this.ends.length) this.grow();
    const { coefficients } = this;
    const offset = this.steps * polynomials.length;
    for (let i = 0; i < polynomials.length; i++) coefficients[offset + i] = polynomials[i];
    this.ends[++this.steps] = end;
  }

  /** Every component, or a derivative of each, at one time. */
  at(t: number, derivative = 0): Float64Array {
    return Float64Array.from({ length: this.size }, (_, i) => this.values(i, [t], derivative)[0]);
  }

  /** One component, or a derivative of it, at many times. */
  values(component: number, times: ArrayLike<number>, derivative = 0): Float64Array {
    const { ends, steps, size, coefficients } = this;
    const slack = 2e-12 * (Math.abs(ends[0]) + Math.abs(ends[steps]));
    const values = new Float64Array(times.length).fill(NaN);
    for (let i = 0; i < values.length; i++) {
      const t = times[i];
      if (!(t >= ends[0] - slack && t <= ends[steps] + slack)) continue;
      let step = 0;
      for (let above = steps; above - step > 1; ) {
        const middle = (step + above) >> 1;
        if (ends[middle] <= t) step = middle;
        else above = middle;
      }
      const length = ends[step + 1] - ends[step];
      const value = polynomialAt(
        coefficients,
        (step * size + component) * termCount,
        (t - ends[step]) / length,
        derivative,
      );
      values[i] = derivative === 0 ? value : value / length ** derivative;
    }
    return values;
  }

  /** The least and the greatest value of a component at the ends of the steps. */
  range(component: number): [number, number] {
    let least = this.values(component, [this.ends[this.steps]])[0];
    let most = least;
    for (let step = 0; step < this.steps; step++) {
      const value = this.coefficients[(step * this.size + component) * termCount];
      if (value < least) least = value;
      if (value > most) most = value;
    }
    return [least, most];
  }

  private grow(): void {
    const { ends, coefficients } = this;
    if (4 * coefficients.length > mostStored) {
      throw new RbfError(
        "too-large",
        `The ${this.steps} steps up to ${formatTime(ends[this.steps])} fill the memory for them.`,
        {
          remedy: "Shorten the time span or loosen the tolerance.",
        },
      );
    }
    (this.ends = new Float64Array(4 * this.steps + 1)).set(ends);
    (this.coefficients = new Float64Array(4 * coefficients.length)).set(coefficients);
  }
}
