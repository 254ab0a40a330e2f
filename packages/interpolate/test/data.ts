import type { Interpolant } from "../src/index.js";

export type Field = (point: readonly number[]) => number;

function radicalInverse(index: number, base: number): number {
  let sum = 0;
  for (let share = 1 / base; index > 0; index = Math.floor(index / base), share /= base) sum += share * (index % base);
  return sum;
}

/** Halton points in the unit box. */
export const halton = (count: number, dimension = 2, skip = 0): number[][] =>
  Array.from({ length: count }, (_, i) =>
    [2, 3, 5, 7, 11, 13].slice(0, dimension).map((base) => radicalInverse(i + 1 + skip, base)),
  );

/** Points well inside the unit box, none of them a site. */
export const probes = (count: number, dimension = 2): number[][] =>
  halton(count, dimension, 1_000_003).map((point) => point.map((x) => 0.1 + 0.8 * x));

export const wave: Field = (point) =>
  Math.sin(point.reduce((sum, x, axis) => sum + ((axis + 2) * x) / point.length, 0.5) * 2);

/** Seeded, with mean 0 and deviation 1. */
export function noise(count: number): number[] {
  let state = 12345;
  const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: count }, () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
}

export const largestGap = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), a.length === b.length ? 0 : NaN);

export const errorOf = (fit: Interpolant, field: Field, points = probes(200, fit.dimension)): number =>
  largestGap(fit.evaluate(points).values[0], points.map(field));

export const codes = ({ warnings }: { readonly warnings: readonly { code: string }[] }): string[] =>
  warnings.map(({ code }) => code);
