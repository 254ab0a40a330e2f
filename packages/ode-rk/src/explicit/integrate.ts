import { checkSchema, invalid, RbfError, type Refusal } from "@rbf/core";
import { distinctWithin } from "@rbf/numerics";
import {
  checkOptions,
  ErrorMeasure,
  Recorder,
  StepLimit,
  systemFrom,
  type Integration,
  type IntegrationOptions,
} from "../integration.js";
import { formatTime, type OdeSystem } from "../system.js";
import { DormandPrince } from "./dormand-prince.js";
import {
  classicalNames,
  completed,
  schemeNames,
  schemes,
  tableauOf,
  type RbfChoice,
  type SchemeChoice,
} from "./schemes.js";
import { OrderEight } from "./order-eight.js";
import type { Stepper } from "./stepper.js";
import { FastestRate, stiffError } from "./stiffness.js";
import { TableauStepper } from "./tableau-stepper.js";

export type ExplicitOptions = IntegrationOptions &
  SchemeChoice & {
    /** This many equal steps, with no control of the error. A breakpoint cuts one in two. */
    readonly steps?: number;
    /** 2 million by default. */
    readonly mostSteps?: number;
  };

/** Stiffness is looked for once in so many steps, and is believed when found this often in a row. */
const [checkEvery, checksToBelieve] = [64, 4];
/** A stiff problem that takes fewer explicit steps than this is done sooner than by changing method. */
const affordableSteps = 20_000;

/** Why an RBF scheme cannot run on `size` equations, if it cannot. */
export function objectionTo(choice: RbfChoice, size: number, fixedSteps: boolean): Refusal | undefined {
  const { scheme, derivatives } = completed(choice);
  const { kind } = schemes[scheme].shape;
  if (kind === "quadratic" && size > 1) {
    return { reason: `the scheme ${scheme} is for one equation of first order`, remedy: "Use the scheme 3I." };
  }
  if (derivatives === "backward" && (kind !== "direct" || !fixedSteps)) {
    return { reason: "backward derivatives are for the schemes 2 and 3I with fixed steps" };
  }
  return undefined;
}

function stepperFor(system: OdeSystem, options: ExplicitOptions): Stepper {
  const { initial, steps } = options;
  const adaptive = steps === undefined;
  if (!adaptive) checkSchema({ type: "integer", min: 1 }, steps, ["steps"]);
  if (options.classical === "dormand-prince") return new DormandPrince(system, initial);
  if (options.classical === "dormand-prince-8") return new OrderEight(system, initial);
  if (options.classical !== undefined) {
    checkSchema({ type: "text", choices: classicalNames }, options.classical, ["classical"]);
    return new TableauStepper(system, initial, tableauOf(options.classical), adaptive);
  }
  const choice = completed(options);
  checkSchema({ type: "text", choices: schemeNames }, choice.scheme, ["scheme"]);
  const objection = objectionTo(choice, initial.length, !adaptive);
  if (objection) throw invalid(`These options do not fit: ${objection.reason}.`, objection);
  if (choice.form === "exponential" && Array.from(initial).includes(0)) {
    throw invalid("The exponential form divides by u, which starts at 0.", { remedy: "Use the additive form." });
  }
  return new TableauStepper(system, initial, schemes[choice.scheme], adaptive, choice);
}

/** One integration, taken from breakpoint to breakpoint. */
class March {
  t = NaN;
  steps = 0;
  readonly recorder: Recorder;
  private readonly measure: ErrorMeasure;
  private readonly fastest: FastestRate;
  private readonly scales: Float64Array;
  private readonly limit: StepLimit;
  private readonly span: number;
  /** The end of the step that is attempted. */
  private next = NaN;
  private step = NaN;
  private stiffChecks = 0;
  private checkedAt = NaN;

  constructor(
    system: OdeSystem,
    private readonly stepper: Stepper,
    private readonly options: ExplicitOptions,
  ) {
    this.t = this.checkedAt = options.time[0];
    this.span = options.time[1] - options.time[0];
    this.recorder = new Recorder(options);
    this.measure = new ErrorMeasure(options);
    this.fastest = new FastestRate(system, stepper.u.length);
    this.limit = new StepLimit(options.time, options.mostSteps ?? 2e6);
    this.scales = stepper.u.slice();
  }

  /** Whether it reached the stop, as opposed to a terminal event. */
  to(stop: number): boolean {
    const { stepper, t, span, options } = this;
    const nudge = (time: number): number => 1e-16 * span + 8 * Number.EPSILON * Math.abs(time);
    stepper.restart(t + nudge(t), stop - nudge(stop));
    if (!stepper.rate.every(Number.isFinite)) {
      throw new RbfError("diverged", `The rate is not finite at ${formatTime(t)}.`, {
        remedy: "Look for a division by zero, or a root or logarithm of a negative value.",
      });
    }
    return options.steps === undefined ? this.adaptively(stop) : this.evenly(stop, options.steps);
  }

  private evenly(stop: number, count: number): boolean {
    const { stepper, span } = this;
    const [start] = this.options.time;
    const h = span / count;
    for (let k = Math.floor((this.t - start) / h + 1e-6) + 1; this.t < stop; k++) {
      const to = Math.min(stop, start + (start + k * h > stop - 1e-6 * h ? k + 1 : k) * h);
      this.next = to;
      this.attempt();
      let sum = 0;
      for (let i = 0; i < stepper.u.length; i++) sum += stepper.next[i] + stepper.nextRate[i];
      if (!Number.isFinite(sum)) {
        throw new RbfError(
          "diverged",
          `With ${count} equal steps the solution is not finite after ${formatTime(this.t)}.`,
          {
            remedy: "Take more steps, or leave them to the tolerance. If the problem is stiff, use the method stiff.",
          },
        );
      }
      if (this.accept()) return false;
    }
    return true;
  }

  private adaptively(stop: number): boolean {
    const { stepper, measure, span } = this;
    const { longestStep = span / 10, tolerance = 1e-6 } = this.options;
    const exponent = -1 / stepper.errorPower;
    // The first step is a share of the time in which the state would change by its own size.
    const ownTime = 1 / (tolerance * measure.of(stepper.rate, stepper.u, stepper.u));
    let h = Math.min(
      longestStep,
      this.step || Math.max(1e-9 * span, Math.min(1e-3 * span, ownTime * tolerance ** -exponent)),
    );
    let growth = 10;
    while (this.t < stop) {
      const { t } = this;
      h = Math.max(Math.min(h, longestStep), 16 * Number.EPSILON * Math.abs(t));
      const to = Math.min(stop, t + (t + 1.01 * h >= stop ? 2 : 1) * h);
      this.next = to;
      this.attempt();
      const error = measure.of(stepper.error, stepper.u, stepper.next);
      const factor = 0.9 * Math.exp(exponent * Math.log(error));
      if (error <= 1) {
        if (to < stop) h *= Math.min(growth, factor);
        growth = 5;
        if (this.accept()) return false;
      } else {
        if (h <= 16 * Number.EPSILON * Math.abs(t) + 1e-30 * span) throw this.stalled();
        h = Math.min(h, to - t) * (factor > 0.2 ? factor : 0.2);
        growth = 1;
      }
    }
    this.step = h;
    return true;
  }

  private attempt(): void {
    this.stepper.t = this.t;
    this.stepper.h = this.next - this.t;
    this.stepper.attempt();
  }

  /** Whether a terminal event lies in the step. */
  private accept(): boolean {
    const { stepper, recorder, t, next: to } = this;
    if (recorder.isNeeded) stepper.writePolynomials(recorder.polynomials);
    stepper.accept();
    this.t = to;
    if (++this.steps % checkEvery === 0) this.check();
    // A short integration is polled too.
    else if (this.steps === 1) this.options.tick?.(0);
    return recorder.isNeeded && recorder.record(t, to);
  }

  private fastestRate(): number {
    const { stepper, scales } = this;
    for (let i = 0; i < scales.length; i++) scales[i] = Math.max(Math.abs(stepper.u[i]), this.measure.least[i]);
    return this.fastest.at(Math.min(this.t, stepper.latest), stepper.u, stepper.rate, scales);
  }

  private check(): void {
    const { t, steps, options } = this;
    const { time } = options;
    options.tick?.((t - time[0]) / this.span);
    if (options.steps !== undefined) return;
    const step = (t - this.checkedAt) / checkEvery;
    const stepsLeft = (time[1] - t) / step;
    this.checkedAt = t;
    const fastest = stepsLeft > affordableSteps ? this.fastestRate() : 0;
    this.stiffChecks = step * fastest > 0.4 * this.stepper.stableLength ? this.stiffChecks + 1 : 0;
    if (this.stiffChecks >= checksToBelieve) {
      throw stiffError(t, fastest, `which would hold an explicit method to ${stepsLeft.toPrecision(2)} more steps`);
    }
    this.limit.check(t, steps);
  }

  private stalled(): RbfError {
    return new RbfError(
      "diverged",
      `The solution blows up, or has no continuation, at ${formatTime(this.t)}: the step fell to nothing.`,
      {
        remedy: "End the time span before that, or check the signs in the equation.",
      },
    );
  }
}

/** Integrates u′ = f(t, u) by an explicit scheme: the RBF scheme 3I with adaptive steps, unless the options say otherwise. */
export function integrate(system: OdeSystem | OdeSystem["rate"], options: ExplicitOptions): Integration {
  checkOptions(options);
  const ode = systemFrom(system, options);
  const stepper = stepperFor(ode, options);
  const march = new March(ode, stepper, options);
  [...distinctWithin(options.breakpoints ?? [], options.time), options.time[1]].every((stop) => march.to(stop));
  return march.recorder.result(march.t, stepper.u, march.steps, stepper.fallbacks);
}
