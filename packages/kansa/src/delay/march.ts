import { evaluateAt, formatExpression, invalid, RbfError, startValue, type Posed, type Request } from "@rbf/core";
import { pulsesOf } from "@rbf/numerics";
import { Breakpoints } from "./breakpoints.js";
import { checkPoints, inset, timeOf } from "./collocation.js";
import { DelayEquations, type Reading } from "./equations.js";
import { Piece } from "./piece.js";
import { bestOf, solved, subsample, type Iterate, type Outset, type Subsampling } from "./subsampling.js";

export interface MarchSettings extends Omit<Subsampling, "tick"> {
  /** Pieces of this length, or up to a breakpoint, whatever their residual. Without it their length adapts. */
  readonly fixedLength?: number;
  readonly breakpoints: boolean;
}

const mostPieces = 20_000;
const show = (t: number): number => Number(t.toPrecision(6));

/** Solves a delay problem piece by piece. Each piece is history to those after it. */
export class March {
  /** Those of the last piece. */
  iterates: Iterate[] = [];
  private readonly equations: DelayEquations;
  private readonly breakpoints: Breakpoints;
  private readonly settings: Subsampling;
  private readonly start: number;
  private readonly end: number;
  private readonly ranges: [number, number][];

  constructor(
    private readonly problem: Posed,
    private readonly request: Request,
    private readonly given: MarchSettings,
  ) {
    [this.start, this.end] = problem.time ?? [0, 1];
    // The paper's pieces do not end where a state-dependent argument leaves the history, so round-off must not decide.
    this.equations = new DelayEquations(
      problem,
      given.absolute && this.readsByState() ? 1e-8 * (this.end - this.start) : 0,
    );
    this.breakpoints = new Breakpoints(this.equations, Math.min(1e-4, given.tolerance), this.checkArguments());
    this.settings = {
      ...given,
      tick: () => request.tick({ stage: "pieces", fraction: (this.reached - this.start) / (this.end - this.start) }),
    };
    this.ranges = problem.unknowns.map(() => [Infinity, -Infinity]);
  }

  private get reached(): number {
    return this.equations.past.at(-1)?.to ?? this.start;
  }

  private get spreads(): number[] {
    return this.ranges.map(([least, most]) => Math.max(0, most - least));
  }

  run(): readonly Piece[] {
    const { equations, breakpoints, start, end } = this;
    const { tolerance, fixedLength, firstNodes } = this.given;
    const pulses = pulsesOf(
      this.problem.equations.map(({ residual }) => residual),
      [start, end],
    );
    const stops = [...breakpoints.given, ...(fixedLength ? [] : pulses), end].sort((a, b) => b - a);
    const shortest = 1e-13 * (end - start) + 1e3 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(end));
    let length = fixedLength ?? (end - start) / 8;
    let forced = 0;
    let calm = this.spreads;
    while (this.reached < end) {
      const from = this.reached;
      while ((stops.at(-1) ?? end) <= from) stops.pop();
      const stop = stops.at(-1) ?? end;
      const { piece, residual } = this.solve(
        from,
        from + (fixedLength ? 1.001 : 1.3) * length >= stop ? stop : from + length,
      );
      const isMet = residual <= tolerance || (fixedLength !== undefined && residual < Infinity);
      if (!isMet && !fixedLength && piece.length > shortest) {
        length = piece.length * (residual < 1e-2 ? 0.5 : 0.25);
        continue;
      }
      forced = piece.length > 10 * shortest ? 0 : forced + 1;
      if (residual === Infinity || forced > 60) throw this.stalled(piece);
      this.accept(piece, residual < solved);
      // At a pole the pieces shrink without end while the solution grows without end.
      if (piece.length > 1e-4 * (end - start)) calm = this.spreads;
      const hasSoared = this.spreads.some((spread, k) => calm[k] > 0 && spread > 1e4 * calm[k]);
      if (hasSoared && piece.length < 1e-9 * (end - start) && piece.length > 0.6 * length) throw this.stalled(piece);
      if (!fixedLength && piece.length > 0.6 * length)
        length *= piece.nodes.length === firstNodes ? 2 : this.iterates.length > 2 ? 0.8 : 1;
    }
    return equations.past;
  }

  /** Solves up to `to`, or up to the first breakpoint before it. */
  private solve(from: number, to: number): Iterate {
    const { equations, breakpoints, settings } = this;
    const outset = this.outset();
    const flat = (until: number): Piece =>
      new Piece(
        from,
        until,
        [0, 1],
        equations.orders,
        outset.initial.map((values, k) => values[0] ?? outset.guess(k, from)),
        settings,
      );
    if (!this.given.breakpoints) return bestOf((this.iterates = this.refine(from, to, outset)));
    breakpoints.enter(flat(to));
    let until = breakpoints.firstIn(flat(to), false) ?? to;
    for (let round = 0; ; round++) {
      this.iterates = this.refine(from, until, outset);
      const best = bestOf(this.iterates);
      // A piece that straddles a breakpoint still shows about where it is, and each shorter one shows it better.
      const crossing = settings.absolute || round > 8 ? undefined : breakpoints.firstIn(best.piece, true);
      const least = 10 * inset({ from: this.start, to: this.end });
      if (crossing === undefined || until - from <= least) return best;
      until = Math.max(crossing, from + least);
    }
  }

  /** A piece of fixed length on which Newton's method fails is tried again from the solution on its first half. */
  private refine(from: number, to: number, outset: Outset, depth = 0): Iterate[] {
    const { equations, settings } = this;
    const iterates = subsample(equations, from, to, outset, settings);
    const { residual } = bestOf(iterates);
    if (residual < solved || !this.given.fixedLength || depth > 2 || !this.problem.features.has("nonlinear"))
      return iterates;
    const half = bestOf(this.refine(from, (from + to) / 2, outset, depth + 1)).piece;
    const again = subsample(
      equations,
      from,
      to,
      { ...outset, guess: (k, t) => half.value(k, 0, Math.min(t, half.to)) },
      settings,
    );
    return bestOf(again).residual < residual ? again : iterates;
  }

  private outset(): Outset {
    const { problem, equations, reached } = this;
    const last = equations.past.at(-1);
    const valueOf = (k: number, order: number): number =>
      last ? last.value(k, order, reached) : (startValue(problem, problem.unknowns[k], order) ?? 0);
    const initial = equations.orders.map((count, k) => Array.from({ length: count }, (_, order) => valueOf(k, order)));
    const guess: Outset["guess"] = (k, t) => {
      const stated = last ? undefined : problem.guess.find(({ unknown }) => unknown === problem.unknowns[k]);
      if (stated) return evaluateAt([stated.value], ["t"], { points: Float64Array.of(t) })[0][0];
      return (initial[k][0] ?? valueOf(k, 0)) + (initial[k][1] ?? 0) * (t - reached);
    };
    return { initial, guess, spreads: this.spreads };
  }

  private accept(piece: Piece, isSolved: boolean): void {
    const { equations } = this;
    for (const t of checkPoints(piece).map((share) => timeOf(piece, share))) {
      if (isSolved) this.checkAt(t, piece);
      this.ranges.forEach((range, k) => {
        const value = piece.value(k, 0, t);
        [range[0], range[1]] = [Math.min(range[0], value), Math.max(range[1], value)];
      });
    }
    this.breakpoints.leave(piece);
    if (equations.past.push(piece) > mostPieces) {
      throw new RbfError(
        "too-large",
        `After ${mostPieces} pieces the solution has only reached t = ${show(piece.to)}.`,
        {
          remedy: "Shorten the time span or loosen the tolerance.",
        },
      );
    }
  }

  private checkAt(t: number, piece: Piece): void {
    const { equations } = this;
    equations.evaluate(t, piece);
    const slack = Math.max(this.request.tol, Math.min(1e-2, this.given.tolerance)) * (this.end - this.start);
    equations.readings.forEach((reading, i) => this.checkArgument(reading, t, equations.times[i], slack));
  }

  private checkArgument({ formula, unknown, order }: Reading, t: number, time: number, slack: number): void {
    const { history } = this.equations;
    if (time < this.start - slack && !history.has(unknown)) throw history.missing(unknown, time);
    if (time < this.start && history.has(unknown) && !Number.isFinite(history.at(unknown, order, time))) {
      throw invalid(`${formatExpression(formula)} reads the history at t = ${show(time)}, where it is not finite.`, {
        path: ["history"],
      });
    }
    if (!(time > t + slack)) return;
    throw invalid(
      `${formatExpression(formula)} is an advanced argument: at t = ${show(t)} it reads the future, at ${show(time)}.`,
      {
        path: ["equation"],
        remedy: "A delayed argument must not pass t. Check its sign.",
      },
    );
  }

  private readsByState(): boolean {
    return new DelayEquations(this.problem).readings.some(({ dependsOnState }) => dependsOnState);
  }

  /** Checks the arguments of t alone before any work, and gives the earliest time that may be read. */
  private checkArguments(): number {
    const { start, end } = this;
    const points = Float64Array.from({ length: 200 }, (_, i) => start + ((end - start) * (i + 1e-6)) / 199.001);
    let earliest = start;
    for (const reading of this.equations.readings) {
      if (reading.dependsOnState) earliest = Math.min(earliest, start - 10 * (end - start));
      if (!reading.argument || reading.dependsOnState) continue;
      evaluateAt([reading.formula.args[3]], ["t"], { points })[0].forEach((time, i) => {
        this.checkArgument(reading, points[i], time, 1e-9 * (end - start));
        earliest = Math.min(earliest, time);
      });
    }
    return earliest;
  }

  private stalled(piece: Piece): RbfError {
    this.checkAt(timeOf(piece, 0), piece);
    return new RbfError("diverged", `The solution blows up, or has no continuation, at t = ${show(piece.from)}.`, {
      remedy: "End the time span before that, or check the signs in the equation.",
    });
  }
}
