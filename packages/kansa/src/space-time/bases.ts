import type { Derivative } from "@rbf/core";
import { PolynomialBasis } from "@rbf/kernels";

/** Functions of space and of the time since the start of a slab. */
export interface SpaceTimeBasis {
  readonly count: number;
  /** Writes one derivative of every member to `out`. Only the space coordinates of `point` are read. */
  evaluate(point: ArrayLike<number>, time: number, derivative: Derivative, out: Float64Array): void;
}

/** Products of Chebyshev polynomials: a total degree on a box, times a degree of its own in time. */
export function chebyshevProducts(
  { from, to }: { readonly from: readonly number[]; readonly to: readonly number[] },
  degree: number,
  time: { readonly degree: number; readonly duration: number } = { degree: 0, duration: 1 },
): SpaceTimeBasis {
  const inSpace = new PolynomialBasis(degree, from.length, "chebyshev");
  const inTime = new PolynomialBasis(time.degree, 1, "chebyshev");
  const [local, instant, order] = [new Float64Array(from.length), new Float64Array(1), [0]];
  const factors = new Float64Array(inTime.count);
  return {
    count: inSpace.count * inTime.count,
    evaluate(point, t, derivative, out) {
      let scale = (2 / time.duration) ** derivative[3];
      for (let axis = 0; axis < from.length; axis++) {
        const stretch = 2 / (to[axis] - from[axis]);
        local[axis] = (point[axis] - from[axis]) * stretch - 1;
        scale *= stretch ** derivative[axis];
      }
      instant[0] = (2 * t) / time.duration - 1;
      order[0] = derivative[3];
      inSpace.evaluate(local, derivative, out);
      inTime.evaluate(instant, order, factors);
      for (let k = inTime.count - 1; k >= 0; k--) {
        const factor = scale * factors[k];
        for (let m = 0; m < inSpace.count; m++) out[k * inSpace.count + m] = factor * out[m];
      }
    },
  };
}

export interface RadialSeriesOptions {
  readonly dimension: number;
  /** The places of the sources, interleaved. */
  readonly sources: Float64Array;
  /** Their times since the start. Without them the series is steady. */
  readonly times?: Float64Array;
  readonly orders: number;
  /** γ, for each unit of `duration`. */
  readonly decay?: number;
  /** The length and the time that count as 1 in r. */
  readonly length?: number;
  readonly duration?: number;
}

/** exp(−γkt) rᵏ⁺² for k = 1 to `orders` about each source, where r is the distance in space and time. */
export function radialSeries(options: RadialSeriesOptions): SpaceTimeBasis {
  const { dimension, sources, times, orders, decay = 0, length = 1, duration = 1 } = options;
  const count = sources.length / dimension;
  const offset = new Float64Array(4);
  return {
    count: count * orders,
    evaluate(point, t, derivative, out) {
      const [a = -1, b = -1, third] = derivative.flatMap((times, axis) => Array<number>(times).fill(axis));
      if (third !== undefined) return void out.fill(NaN);
      const scale = length ** -(derivative[0] + derivative[1] + derivative[2]) * duration ** -derivative[3];
      const fading = Math.exp((-decay * t) / duration);
      for (let j = 0; j < count; j++) {
        let squared = (offset[3] = times ? (t - times[j]) / duration : 0) ** 2;
        for (let axis = 0; axis < dimension; axis++)
          squared += (offset[axis] = (point[axis] - sources[j * dimension + axis]) / length) ** 2;
        const step = fading * Math.sqrt(squared);
        // `power` is exp(−γkt) rᵏ, and the rates are what the exponential adds to a derivative by time.
        for (let k = 1, power = scale * step; k <= orders; k++, power *= step) {
          const [rateA, rateB] = [a === 3 ? -decay * k : 0, b === 3 ? -decay * k : 0];
          let factor = a < 0 ? squared : (k + 2) * offset[a] + rateA * squared;
          if (b >= 0) {
            const curved = (a === b ? 1 : 0) + (k * offset[a] * offset[b]) / (squared || 1);
            factor = (k + 2) * (curved + rateA * offset[b]) + rateB * factor;
          }
          out[j * orders + k - 1] = power * factor;
        }
      }
    },
  };
}
