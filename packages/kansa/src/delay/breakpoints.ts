import { breakpointsOf, findRoot } from "@rbf/numerics";
import { timeOf } from "./collocation.js";
import type { DelayEquations } from "./equations.js";
import type { Piece } from "./piece.js";

interface Breakpoint {
  readonly t: number;
  /** How many derivatives the highest rate has there before one jumps. It is negative where a lower rate jumps. */
  readonly smoothness: number;
  /** The size of the jump as a share of the one that it comes from, as far as neutral terms pass it on. */
  readonly strength: number;
}

const samples = 12;

/**
 * The times at which the solution is not smooth. Each gives rise to another where a delayed argument passes it, which
 * is smoother unless the term is neutral. They are found as the solution is, so arguments may depend on the state.
 */
export class Breakpoints {
  /** Ascending. */
  private readonly known: Breakpoint[];
  /** Those of the data, which are known beforehand. */
  readonly given: readonly number[];
  /** The arguments, and then the levels of the switches, at the end of the last piece. */
  private last: number[] | undefined;

  constructor(
    private readonly equations: DelayEquations,
    private readonly tolerance: number,
    earliest: number,
  ) {
    const { problem, orders } = equations;
    const [start, end] = problem.time ?? [0, 1];
    const inHistory =
      earliest < start
        ? breakpointsOf(
            problem.history.map(({ value }) => value),
            [earliest, start],
          )
        : [];
    this.given = breakpointsOf(
      problem.equations.map(({ residual }) => residual),
      [start, end],
    );
    this.known = [...inHistory, start].map((t) => ({ t, smoothness: -Math.max(...orders), strength: 1 }));
  }

  /** The first breakpoint inside a piece. Before the piece is solved, only arguments of t alone can be followed. */
  firstIn(piece: Piece, solved: boolean): number | undefined {
    const { readings, switchCount } = this.equations;
    const followed = this.signals(piece.from, piece).flatMap((_, i) =>
      (i < readings.length ? readings[i].argument && readings[i].dependsOnState === solved : solved && switchCount > 0)
        ? i
        : [],
    );
    if (followed.length === 0) return undefined;
    let from = timeOf(piece, 0);
    let before = this.signals(from, piece);
    for (let k = 1; k <= samples; k++) {
      const to = timeOf(piece, k / samples);
      const after = this.signals(to, piece);
      const crossings = followed.flatMap((i) =>
        this.passed(i, before[i], after[i]).map(({ t }) =>
          findRoot((time) => this.signals(time, piece)[i] - t, from, to),
        ),
      );
      if (crossings.length > 0) return crossings.reduce((a, b) => Math.min(a, b));
      [from, before] = [to, after];
    }
    return undefined;
  }

  /** Notes whether the start of a piece is a breakpoint, by what was passed since the end of the one before. */
  enter(piece: Piece): void {
    const { equations, last, tolerance } = this;
    if (!last || this.known.at(-1)?.t === piece.from) return;
    const now = this.signals(timeOf(piece, 0), piece);
    const born = now.flatMap((signal, i) =>
      this.passed(i, last[i], signal).map(({ smoothness, strength }) => {
        const reading = equations.readings[i];
        const gain = reading ? equations.orders[reading.unknown] - reading.order : 0;
        return {
          smoothness: Math.max(0, smoothness + gain),
          strength: strength * (reading && gain === 0 ? this.share(i) : 1),
        };
      }),
    );
    if (this.given.includes(piece.from)) born.push({ smoothness: 0, strength: 1 });
    // A jump in a high enough derivative, or a small enough one, is left to the refinement.
    const felt = born.filter(
      ({ smoothness, strength }) => smoothness < -0.6 * Math.log10(tolerance) && strength > 0.1 * tolerance,
    );
    if (felt.length === 0) return;
    const smoothness = Math.min(...felt.map((one) => one.smoothness));
    const strength = Math.max(...felt.filter((one) => one.smoothness === smoothness).map((one) => one.strength));
    this.known.push({ t: piece.from, smoothness, strength });
  }

  leave(piece: Piece): void {
    this.last = this.signals(timeOf(piece, 1), piece);
  }

  private signals(t: number, piece: Piece): number[] {
    const { equations } = this;
    equations.evaluate(t, piece);
    return [...equations.times, ...Array.from({ length: equations.switchCount }, (_, i) => equations.level(i))];
  }

  /** The breakpoints that an argument passes between two values. For a switch, the zero of its level stands in. */
  private passed(signal: number, before: number, after: number): Breakpoint[] {
    const reading = this.equations.readings[signal];
    if (reading && !reading.argument) return [];
    const marks = reading ? this.known : [{ t: 0, smoothness: 0, strength: 1 }];
    return marks.filter(({ t }) => (before - t) * (after - t) <= 0 && before > t !== after > t);
  }

  /** The weight of a neutral term beside the present rates. */
  private share(reading: number): number {
    const { equations } = this;
    const { orders, readings } = equations;
    const shares = orders.map((_, k) => {
      const present = readings.map(({ argument, order, unknown }, i) =>
        !argument && order === orders[unknown] ? Math.abs(equations.slope(k, i)) : 0,
      );
      return Math.abs(equations.slope(k, reading)) / Math.max(...present) || 0;
    });
    return Math.min(1, Math.max(...shares));
  }
}
