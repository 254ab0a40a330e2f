import { addScaled, norm } from "@rbf/linalg";
import { transformsOf, type Forcing } from "./forcing.js";
import type { Resolvent } from "./resolvent.js";

/** The Fourier series of Durbin ("Numerical inversion of Laplace transforms"), on s = damping + 2πik/period. */
export interface Series {
  readonly damping: number;
  readonly period: number;
  readonly terms: number;
  /** Fades the last terms out, which keeps the ringing of a jump near that jump. */
  readonly isFiltered: boolean;
}

/** The answers to the steady load and to each shape of the changing one, from factors at s = `shift`. */
export interface Responses {
  readonly shift: number;
  readonly resolvents: readonly Resolvent[];
}

export interface Inverse {
  /** The change since the start, or one of its rates. With `share` below 1, as if the series were that much shorter. */
  at(time: number, rate: number, share?: number): Float64Array;
  /** For each resolvent, a bound on what its residuals add to the series, as a length. */
  readonly residuals: readonly number[];
}

const filter = (share: number): number => Math.exp(-32 * share ** 8);

/** The weight of each term at one time, as real and imaginary parts. */
function weightsAt(
  { damping, period, terms, isFiltered }: Series,
  time: number,
  rate: number,
  share: number,
): number[][] {
  return Array.from({ length: Math.floor(share * terms) + 1 }, (_, k) => {
    const frequency = (2 * Math.PI * k) / period;
    const size =
      ((k === 0 ? 1 : 2) / period) *
      Math.exp(damping * time) *
      Math.hypot(damping, frequency) ** rate *
      (isFiltered ? filter(k / (share * terms)) : 1);
    const angle = frequency * time + rate * Math.atan2(frequency, damping);
    return [size * Math.cos(angle), size * Math.sin(angle)];
  });
}

/** The transform of a unit step at term k. */
function stepAt({ damping, period }: Series, k: number): number[] {
  const frequency = (2 * Math.PI * k) / period;
  return [damping, -frequency].map((part) => part / (damping ** 2 + frequency ** 2));
}

/** What the series makes of the constant 1. */
export const invertedStep = (series: Series, time: number, rate: number): number =>
  weightsAt(series, time, rate, 1).reduce(
    (sum, [a, b], k) => sum + a * stepAt(series, k)[0] - b * stepAt(series, k)[1],
    0,
  );

/** `size` is the number of nodes, which come first in each vector. */
export function invert(
  series: Series,
  { shift, resolvents }: Responses,
  forcing: Forcing,
  size: number,
  tick?: () => void,
): Inverse {
  const { damping, period, terms } = series;
  const transforms = transformsOf(forcing, damping, period, terms);
  const envelope = weightsAt(series, period / 8, 0, 1).map(([a, b]) => Math.hypot(a, b));
  const residuals = resolvents.map(() => 0);
  const parts = resolvents.map((resolvent, j) => ({
    basis: resolvent.basis.slice(0, resolvent.size).map((vector) => vector.subarray(0, size)),
    solutions: envelope.map((weight, k) => {
      if (k % 64 === 0) tick?.();
      const load = j === 0 ? stepAt(series, k) : transforms[j - 1].subarray(2 * k, 2 * k + 2);
      const { real, imaginary, residual } = resolvent.solve(damping - shift, (2 * Math.PI * k) / period);
      residuals[j] += weight * residual * Math.hypot(load[0], load[1]);
      return { real, imaginary, load };
    }),
  }));
  return {
    residuals,
    at(time, rate, share = 1) {
      const weights = weightsAt(series, time, rate, share);
      const values = new Float64Array(size);
      for (const { basis, solutions } of parts) {
        const coordinates = new Float64Array(basis.length);
        weights.forEach(([a, b], k) => {
          const { real, imaginary, load } = solutions[k];
          addScaled(addScaled(coordinates, a * load[0] - b * load[1], real), -a * load[1] - b * load[0], imaginary);
        });
        if (norm(coordinates) !== 0) basis.forEach((vector, i) => addScaled(values, coordinates[i], vector));
      }
      return values;
    },
  };
}
