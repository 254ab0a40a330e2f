// What explicit and stiff integration have in common.
import { invalid, RbfError } from "@rbf/core";
import { EventSearch, type Occurrence, type OdeEvent } from "./events.js";
import { formatTime, type OdeSystem } from "./system.js";
import { termCount, Trajectory } from "./trajectory.js";

export interface IntegrationOptions {
  readonly time: readonly [number, number];
  readonly initial: ArrayLike<number>;
  /** The error allowed in one step, relative to the size of each component. 1e-6 by default. */
  readonly tolerance?: number;
  /** A component counts as no smaller than this, by default a thousandth of the largest initial value. */
  readonly leastSize?: number | ArrayLike<number>;
  /** A component counts as no larger than this: give its range, where that is small beside its size. */
  readonly greatestSize?: number | ArrayLike<number>;
  readonly longestStep?: number;
  /** Times at which f or its slope jumps. Steps land on them. */
  readonly breakpoints?: readonly number[];
  readonly events?: readonly OdeEvent[];
  /** With false, only the end and the events are kept, and memory does not grow. */
  readonly dense?: boolean;
  /** Called now and then with the share of the span that is done. It may throw to stop. */
  readonly tick?: (fraction: number) => void;
}

export interface Integration {
  /** The end of the span, or the time of a terminal event, and the state there. */
  readonly t: number;
  readonly state: Float64Array;
  /** It has no steps where `dense` is false. */
  readonly trajectory: Trajectory;
  readonly events: readonly Occurrence[];
  readonly steps: number;
  /** Steps that had no usable shape parameter, and so were classical. */
  readonly fallbacks: number;
}

export function checkOptions({ time, initial, tolerance = 1e-6, longestStep = 1 }: IntegrationOptions): void {
  if (!(time?.[1] > time?.[0] && Number.isFinite(time[1] - time[0]))) {
    throw invalid("The time must be [start, end], with the end after the start.", { path: ["time"] });
  }
  if (!(initial?.length > 0) || !Array.from(initial).every(Number.isFinite)) {
    throw invalid("The initial state must be a list of finite numbers.", { path: ["initial"] });
  }
  if (!(tolerance > 0 && tolerance < 1))
    throw invalid("The tolerance must lie between 0 and 1.", { path: ["tolerance"] });
  if (!(longestStep > 0)) throw invalid("The longest step must be positive.", { path: ["longestStep"] });
}

/** Catches the likeliest slip: a function that returns its rates, or sets only some of them. */
export function systemFrom(given: OdeSystem | OdeSystem["rate"], { time, initial }: IntegrationOptions): OdeSystem {
  const system = typeof given === "function" ? { rate: given } : given;
  if (typeof system?.rate !== "function")
    throw invalid("The system must be a function (t, u, rate), or have one as rate.");
  const rate = new Float64Array(initial.length).fill(Number.MAX_VALUE);
  system.rate(time[0], Float64Array.from(initial), rate);
  const unset = rate.indexOf(Number.MAX_VALUE);
  if (unset < 0) return system;
  throw invalid(`The function does not set rate[${unset}].`, {
    remedy: "Write every rate to the third argument, as in (t, u, rate) => { rate[0] = -u[0]; }.",
  });
}

/** Measures a change to the state against the tolerance. */
export class ErrorMeasure {
  readonly least: Float64Array;
  /** A number that a long function returns is boxed, which would be the one allocation in a step. */
  private last = NaN;
  private readonly greatest: Float64Array;
  private readonly tolerance: number;

  constructor({ initial, tolerance = 1e-6, leastSize, greatestSize = Infinity }: IntegrationOptions) {
    const spread = (size: number | ArrayLike<number>): Float64Array =>
      typeof size === "number" ? new Float64Array(initial.length).fill(size) : Float64Array.from(size);
    const largest = Float64Array.from(initial).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    this.least = spread(leastSize ?? (1e-3 * largest || 1e-6));
    this.greatest = spread(greatestSize);
    this.tolerance = tolerance;
    if (
      this.least.length !== initial.length ||
      this.greatest.length !== initial.length ||
      !this.least.every((v) => v > 0)
    ) {
      throw invalid("leastSize and greatestSize take one positive number, or one for each component.");
    }
  }

  /** 1 is the most that a step from `before` to `after` may have. */
  of(error: Float64Array, before: Float64Array, after: Float64Array): number {
    this.take(error, before, after);
    return this.last;
  }

  private take(error: Float64Array, before: Float64Array, after: Float64Array): void {
    const { least, greatest, tolerance } = this;
    let worst = 0;
    for (let i = 0; i < error.length; i++) {
      const size = Math.max(Math.abs(before[i]), Math.abs(after[i]));
      const allowed = tolerance * Math.max(least[i], Math.min(size, greatest[i])) + 4 * Number.EPSILON * size;
      worst = Math.max(worst, Math.abs(error[i]) / allowed);
    }
    this.last = worst;
  }
}

/** Ends an integration that has used up its steps, or has come to a crawl at which it surely would. */
export class StepLimit {
  private markedSteps = 0;
  private markedTime: number;

  constructor(
    private readonly time: readonly [number, number],
    private readonly most: number,
  ) {
    this.markedTime = time[0];
  }

  check(t: number, steps: number): void {
    const { time, most } = this;
    if (steps - this.markedSteps < most / 50) return;
    const gain = t - this.markedTime;
    this.markedSteps = steps;
    this.markedTime = t;
    if (steps < most && (gain > 0.005 * (t - time[0]) || 500 * gain > time[1] - t)) return;
    throw new RbfError("too-large", `After ${steps} steps the solution has only reached ${formatTime(t)}.`, {
      remedy: "Shorten the span or loosen the tolerance. Where a switch such as sign(u) chatters, smooth it with tanh.",
    });
  }
}

/** Takes each accepted step, to store it and to search it for events. */
export class Recorder {
  /** The caller writes each step here before it calls `record`. */
  readonly polynomials: Float64Array;
  readonly isNeeded: boolean;
  private readonly trajectory: Trajectory;
  private readonly search: EventSearch;
  private readonly dense: boolean;
  private terminal: Occurrence | undefined;

  constructor({ time, initial, events = [], dense = true }: IntegrationOptions) {
    this.polynomials = new Float64Array(initial.length * termCount);
    this.trajectory = new Trajectory(initial.length, time[0]);
    this.search = new EventSearch(events, this.polynomials);
    this.dense = dense;
    this.isNeeded = dense || events.length > 0;
  }

  /** Whether a terminal event ends the integration in this step. */
  record(from: number, to: number): boolean {
    const { polynomials } = this;
    const terminal = (this.terminal = this.search.search(from, to));
    if (terminal) {
      const share = (terminal.t - from) / (to - from);
      for (let i = 0; i < polynomials.length; i++) polynomials[i] *= share ** (i % termCount);
    }
    const end = terminal ? terminal.t : to;
    if (this.dense && end > from) this.trajectory.append(end, polynomials);
    return terminal !== undefined;
  }

  result(t: number, state: Float64Array, steps: number, fallbacks = 0): Integration {
    const { trajectory, terminal, search } = this;
    return { t: terminal?.t ?? t, state: terminal?.state ?? state, trajectory, events: search.found, steps, fallbacks };
  }
}
