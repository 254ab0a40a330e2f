import type { HigherDerivatives, OdeSystem } from "../system.js";

/** Weights of five equally spaced values for the derivatives 0 to 4 at the first, each times the spacing to that power. */
const forward = [
  [1, 0, 0, 0, 0],
  [-25 / 12, 4, -3, 4 / 3, -1 / 4],
  [35 / 12, -26 / 3, 19 / 2, -14 / 3, 11 / 12],
  [-5 / 2, 9, -12, 7, -3 / 2],
  [1, -4, 6, -4, 1],
];

/**
 * Derivatives of a plain function, by differences within the step. An error of order h in the shape parameter leaves
 * the order of a scheme as it is, so spacings tied to the step are enough.
 */
export class Differences {
  private readonly moved: Float64Array;
  private readonly above: Float64Array;
  private readonly below: Float64Array;
  private readonly centre: Float64Array;

  constructor(
    private readonly system: OdeSystem,
    size: number,
  ) {
    [this.moved, this.above, this.below, this.centre] = [0, 0, 0, 0].map(() => new Float64Array(size));
  }

  /** `step` is negative where only earlier times may be read. */
  acceleration(t: number, u: Float64Array, rate: Float64Array, step: number, out: Float64Array): void {
    const { moved } = this;
    const spacing = t + Math.sign(step) * Math.max(1e-4 * Math.abs(step), 4 * Number.EPSILON * Math.abs(t)) - t;
    for (let i = 0; i < u.length; i++) moved[i] = u[i] + spacing * rate[i];
    this.system.rate(t + spacing, moved, out);
    for (let i = 0; i < u.length; i++) out[i] = (out[i] - rate[i]) / spacing;
  }

  higherDerivatives(t: number, u: Float64Array, rate: Float64Array, step: number, out: HigherDerivatives): void {
    const { moved, above, below, centre, system } = this;
    const n = u.length;
    const spacing = step / 5;
    for (const values of [out.f2, out.f3, out.f4, out.j, out.j1, out.j2]) values.fill(0);
    for (let point = 0; point < 5; point++) {
      const time = t + point * spacing;
      for (let i = 0; i < n; i++) moved[i] = u[i] + point * spacing * rate[i];
      system.rate(time, moved, centre);
      for (let i = 0; i < n; i++) {
        out.f2[i] += (forward[2][point] * centre[i]) / spacing ** 2;
        out.f3[i] += (forward[3][point] * centre[i]) / spacing ** 3;
        out.f4[i] += (forward[4][point] * centre[i]) / spacing ** 4;
      }
      for (let column = 0; column < n; column++) {
        const value = moved[column];
        const nudge = Math.max(Math.abs(spacing * rate[column]), 1e-5 * Math.abs(u[column])) || 1e-8;
        moved[column] = value + nudge;
        system.rate(time, moved, above);
        moved[column] = value - nudge;
        system.rate(time, moved, below);
        moved[column] = value;
        for (let row = 0; row < n; row++) {
          const slope = (above[row] - below[row]) / (2 * nudge);
          out.j[row * n + column] += forward[0][point] * slope;
          out.j1[row * n + column] += (forward[1][point] * slope) / spacing;
          if (n === 1) out.j2[0] += (forward[2][point] * slope) / spacing ** 2;
        }
        if (point === 0) out.k[0] = (above[0] - 2 * centre[0] + below[0]) / nudge ** 2;
      }
    }
  }
}
