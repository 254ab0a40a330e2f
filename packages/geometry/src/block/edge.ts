import type { BoundaryArc } from "../plane/boundary-loops.js";

/** A Chebyshev series on [−1, 1] and those of its derivatives, each made when it is first needed. */
export class Series {
  private readonly levels: number[][];

  constructor(coefficients: number[]) {
    this.levels = [coefficients];
  }

  at(s: number, order = 0): number {
    const { levels } = this;
    while (levels.length <= order) {
      const last = levels[levels.length - 1];
      const slope = last.slice(1).fill(0);
      for (let k = slope.length - 1; k >= 0; k--) slope[k] = (slope[k + 2] ?? 0) + 2 * (k + 1) * last[k + 1];
      levels.push(slope.map((value, k) => (k === 0 ? value / 2 : value)));
    }
    const series = levels[order];
    let next = 0;
    let after = 0;
    for (let k = series.length - 1; k > 0; k--) {
      const now = series[k] + 2 * s * next - after;
      after = next;
      next = now;
    }
    return (series.length > 0 ? series[0] : 0) + s * next - after;
  }
}

/** The series of a function down to `noise`, or nothing where it is not smooth. */
export function seriesOf(f: (s: number) => number, noise: number): Series | undefined {
  for (let n = 24; n <= 192; n *= 2) {
    const angles = Array.from({ length: n }, (_, j) => (Math.PI * (j + 0.5)) / n);
    const values = angles.map((angle) => f(Math.cos(angle)));
    const coefficients = angles.map(
      (_, k) => (values.reduce((sum, value, j) => sum + value * Math.cos(k * angles[j]), 0) * (k > 0 ? 2 : 1)) / n,
    );
    let length = n;
    while (length > 0 && Math.abs(coefficients[length - 1]) <= noise) length--;
    if (length <= 0.75 * n) return new Series(coefficients.slice(0, length));
  }
  return undefined;
}

/** Arcs that run smoothly into each other, as one curve on [−1, 1] whose speed has no jump. */
export function joinedArcs(arcs: readonly BoundaryArc[]): (s: number) => ArrayLike<number> {
  const speed = (arc: BoundaryArc, u: number): number => Math.hypot(...arc.at(u).subarray(2, 4));
  const spans = [1];
  for (let k = 1; k < arcs.length; k++) spans.push((spans[k - 1] * speed(arcs[k], 0)) / speed(arcs[k - 1], 1));
  const whole = spans.reduce((sum, span) => sum + span);
  const [from, to] = [arcs[0].at(0), arcs[arcs.length - 1].at(1)];
  const chord = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (arcs.every(({ straight }) => straight) || arcs.reduce((sum, { length }) => sum + length, 0) < chord * (1 + 1e-14))
    return (s) => [0, 1].map((axis) => (from[axis] * (1 - s) + to[axis] * (1 + s)) / 2);
  return (s) => {
    let [left, k] = [(whole * (s + 1)) / 2, 0];
    for (; k < arcs.length - 1 && left > spans[k]; k++) left -= spans[k];
    return arcs[k].at(Math.min(1, left / spans[k]));
  };
}
