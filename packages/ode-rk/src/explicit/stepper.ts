import type { OdeSystem } from "../system.js";

/** One explicit scheme at work. All its arrays are made once. */
export abstract class Stepper {
  /** The step to attempt. They are fields, for the engine allocates a box for each number that is passed to a call. */
  t = NaN;
  h = NaN;
  u: Float64Array;
  rate: Float64Array;
  /** The end of the attempted step, its rate, and an estimate of the step's error. */
  next: Float64Array;
  nextRate: Float64Array;
  readonly error: Float64Array;
  /** f is read no earlier and no later than these, which keeps it on one side of a jump. */
  earliest = -Infinity;
  latest = Infinity;
  /** Accepted steps on which the shape parameter was unusable, so that the classical scheme was taken. */
  fallbacks = 0;
  /** The estimate of the error goes as the step to this power. */
  abstract readonly errorPower: number;
  /** About how far the scheme is stable along the negative real axis. */
  abstract readonly stableLength: number;

  constructor(
    protected readonly system: OdeSystem,
    initial: ArrayLike<number>,
  ) {
    this.u = Float64Array.from(initial);
    this.rate = new Float64Array(initial.length);
    this.next = new Float64Array(initial.length);
    this.nextRate = new Float64Array(initial.length);
    this.error = new Float64Array(initial.length);
  }

  /** Begins a smooth stretch. */
  restart(earliest: number, latest: number): void {
    this.earliest = earliest;
    this.latest = latest;
    this.system.rate(earliest, this.u, this.rate);
  }

  abstract attempt(): void;

  /** The attempted step as `Trajectory` stores it. */
  abstract writePolynomials(out: Float64Array): void;

  accept(): void {
    const { u, rate } = this;
    this.u = this.next;
    this.rate = this.nextRate;
    this.next = u;
    this.nextRate = rate;
  }

  protected within(t: number): number {
    return Math.min(this.latest, Math.max(this.earliest, t));
  }
}
