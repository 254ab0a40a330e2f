import { termCount } from "../trajectory.js";
import { bulges, fifthOrderError, rows, thirdOrderError } from "./order-eight-table.js";
import { Stepper } from "./stepper.js";

const stages = 16;
/** Where the table holds the two estimates, and the interpolant. */
const [estimates, interpolant] = [stages, stages + 2];

let shared: { table: Float64Array; nodes: Float64Array } | undefined;

function packed(): NonNullable<typeof shared> {
  const all = [[], ...rows, fifthOrderError, thirdOrderError, ...bulges];
  const table = new Float64Array(all.length * stages);
  all.forEach((row, k) => table.set(row, k * stages));
  return { table, nodes: Float64Array.from(all, (row) => row.reduce((sum, entry) => sum + entry, 0)) };
}

/** Twelve stages of order 8, which repay their cost at tight tolerances. */
export class OrderEight extends Stepper {
  readonly errorPower = 8;
  readonly stableLength = 6.1;
  private readonly coefficients = (shared ??= packed());
  /** The stages of each component in turn. */
  private readonly k = new Float64Array(stages * this.u.length);
  private readonly point = this.u.slice();
  private readonly slope = this.u.slice();

  attempt(): void {
    const { h, k, rate, error } = this;
    const { table } = this.coefficients;
    for (let i = 0; i < rate.length; i++) k[i * stages] = rate[i];
    this.takeStages(1, 12);
    for (let i = 0; i < rate.length; i++) {
      let fifth = 0;
      let third = 0;
      for (let j = 0; j < 12; j++) {
        fifth += table[estimates * stages + j] * k[i * stages + j];
        third += table[(estimates + 1) * stages + j] * k[i * stages + j];
      }
      // The ratio of the two estimates stretches the one of order 5 to order 8.
      const ratio = (0.1 * third) / fifth;
      error[i] = fifth === 0 ? 0 : (h * fifth) / Math.sqrt(1 + ratio * ratio);
    }
  }

  writePolynomials(out: Float64Array): void {
    const { h, u, next, rate, nextRate, k } = this;
    const { table } = this.coefficients;
    this.takeStages(13, 15);
    out.fill(0);
    // Horner's rule on u + θ(F₀ + (1 − θ)(F₁ + θ(F₂ + …))), with polynomials in place of numbers.
    for (let i = 0, at = 0; i < u.length; i++, at += termCount) {
      const change = next[i] - u[i];
      for (let term = 6; term >= 0; term--) {
        let value =
          term === 0
            ? change
            : term === 1
              ? h * rate[i] - change
              : term === 2
                ? 2 * change - h * (rate[i] + nextRate[i])
                : 0;
        if (term > 2)
          for (let j = 0; j < stages; j++)
            value += h * table[(interpolant + term - 3) * stages + j] * k[i * stages + j];
        out[at] += value;
        for (let p = at + 7 - term; p > at; p--) out[p] = term % 2 === 0 ? out[p - 1] : out[p] - out[p - 1];
        if (term % 2 === 0) out[at] = 0;
      }
      out[at] = u[i];
    }
  }

  private takeStages(first: number, last: number): void {
    const { t, h, system, k, u } = this;
    const n = u.length;
    const { table, nodes } = this.coefficients;
    for (let stage = first; stage <= last; stage++) {
      const point = stage === 12 ? this.next : this.point;
      const slope = stage === 12 ? this.nextRate : this.slope;
      const row = stage * stages;
      // From the sixth stage on, the second and third have no weight.
      const resume = stage < 5 ? 1 : 3;
      for (let i = 0, at = 0; i < n; i++, at += stages) {
        let sum = table[row] * k[at];
        let other = 0;
        let j = resume;
        // Two sums, so that each addition need not wait for the one before.
        for (; j + 1 < stage; j += 2) {
          other += table[row + j] * k[at + j];
          sum += table[row + j + 1] * k[at + j + 1];
        }
        if (j < stage) other += table[row + j] * k[at + j];
        point[i] = u[i] + h * (sum + other);
      }
      system.rate(this.within(t + nodes[stage] * h), point, slope);
      for (let i = 0; i < n; i++) k[i * stages + stage] = slope[i];
    }
  }
}
