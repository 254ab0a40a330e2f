// Paths as vectors of the values at some of their steps, and fields from such vectors.
import type { Field } from "@rbf/core";
import { maxNorm } from "@rbf/linalg";
import { nearbyWeights } from "@rbf/numerics";
import type { March, Stepper } from "./stepper.js";

export class Recording {
  /** For each step that is kept, its place in a vector. */
  private readonly slots: Map<number, number>;
  readonly times: Float64Array;

  /** It keeps up to `most` steps, closer together near the start. */
  constructor(
    readonly stepper: Stepper,
    readonly most: number,
  ) {
    const { steps } = stepper.stepping;
    const kept =
      steps <= most
        ? Array.from({ length: steps + 1 }, (_, n) => n)
        : [...new Set(Array.from({ length: most + 1 }, (_, k) => Math.round(steps * (k / most) ** 1.5)))];
    this.slots = new Map(kept.map((step, slot) => [step, slot]));
    this.times = Float64Array.from(kept, (step) => stepper.timeOf(step));
  }

  private empty(): Float64Array {
    return new Float64Array(this.times.length * this.stepper.grid.count);
  }

  path(kick?: March["kick"], tick?: () => void): Float64Array {
    const vector = this.empty();
    const visit: March["visit"] = (step, values) => {
      tick?.();
      const slot = this.slots.get(step);
      if (slot !== undefined) vector.set(values, slot * values.length);
    };
    this.stepper.march({ kick, visit });
    return vector;
  }

  /**
   * The variance that the scheme gives, without sampling: the summed squares of its responses to a first kick by each
   * mode of the noise. That is exact where the equation is linear and does not change with time, and elsewhere it is
   * typical. It serves only to choose the resolution.
   */
  variance(tick: () => void): Float64Array {
    const { stepper } = this;
    const { count } = stepper.grid;
    const quiet: Float64Array[] = [];
    stepper.march({ isPlain: true, visit: (_, values) => quiet.push(values.slice()) });
    const vector = this.empty();
    for (const { modes, amplitude } of stepper.noises) {
      const sizes = Array.from({ length: 9 }, (_, k) =>
        amplitude(stepper.timeOf(((k + 0.5) * stepper.stepping.steps) / 9)),
      ).reduce((a, b) => (maxNorm(b) > maxNorm(a) ? b : a));
      for (let mode = 0; mode < modes.columns; mode++) {
        tick();
        const kick = sizes.map((size, i) => Math.sqrt(stepper.step) * size * modes.data[i + mode * count]);
        const sums = new Float64Array(count);
        const visit: March["visit"] = (step, values) => {
          const [calm, slot] = [quiet[step], this.slots.get(step)];
          for (let i = 0; i < count; i++) sums[i] += (values[i] - calm[i]) ** 2;
          if (slot !== undefined) for (let i = 0; i < count; i++) vector[slot * count + i] += sums[i];
        };
        stepper.march({ isPlain: true, kick: (step) => (step === 0 ? kick : undefined), visit });
      }
    }
    return vector;
  }

  /** `order` is the number of steps that it interpolates between. */
  field(vector: Float64Array, order = 4): Field {
    const { grid } = this.stepper;
    const { count } = grid;
    return grid.field((time, derivative) => {
      const { first, weights } = nearbyWeights(this.times, time, { count: order, derivative });
      const values = new Float64Array(count);
      weights.forEach((weight, k) => {
        for (let i = 0, at = (first + k) * count; i < count; i++) values[i] += weight * vector[at + i];
      });
      return values;
    }, this.times);
  }

  /** The variance is smooth where the deviation is not, so it is the one to interpolate. */
  deviation(variance: Float64Array): Field {
    const field = this.field(variance);
    return {
      ...field,
      values: (quantities, sites) =>
        field.values(quantities, sites).map((column) => column.map((value) => Math.sqrt(Math.max(0, value)))),
    };
  }
}
