import type { OdeSystem } from "../system.js";
import { termCount } from "../trajectory.js";
import { Differences } from "./differences.js";
import { schemes, type RbfChoice, type Tableau } from "./schemes.js";
import { ShapeParameter } from "./shape.js";
import { Stepper } from "./stepper.js";

/**
 * Steps by a tableau, with or without a shape parameter. u″ is kept at both ends of a step, where the next step needs
 * it anyway. That gives a quintic interpolant, and an estimate of the error as the defect in Hermite's rule
 * Δu = h(f₀ + f₁)/2 + h²(u″₀ − u″₁)/12, which holds to order h⁵.
 */
export class TableauStepper extends Stepper {
  readonly errorPower: number;
  readonly stableLength: number;
  private acceleration = this.u.slice();
  private nextAcceleration = this.u.slice();
  private readonly stages: Float64Array[];
  /** A row of four for each stage after the first, and then the weights. */
  private readonly rows: Float64Array;
  private readonly nodes: Float64Array;
  /** κc² of each stage. */
  private readonly pulls: Float64Array;
  private readonly shape: ShapeParameter | undefined;
  private readonly differences = new Differences(this.system, this.u.length);
  private readonly isExponential: boolean;
  private readonly isBackward: boolean;
  /** Whether u″ is evaluated. A classical scheme with fixed steps has no use for it. */
  private readonly accelerates: boolean;
  private isFresh = true;
  private fellBack = false;

  constructor(
    system: OdeSystem,
    initial: ArrayLike<number>,
    { a, b }: Tableau,
    adaptive: boolean,
    choice?: Required<RbfChoice>,
  ) {
    super(system, initial);
    const order = b.length + (choice ? 1 : 0);
    this.errorPower = Math.min(order, 4) + 1;
    this.stableLength = [2, 2.5, 2.8, 3.2][order - 2];
    this.stages = b.map(() => this.u.slice());
    this.rows = Float64Array.from([[], ...a, b].flatMap((row) => [0, 1, 2, 3].map((k) => row[k] ?? 0)));
    this.nodes = Float64Array.from([[], ...a, [1]], (row) => row.reduce((sum, entry) => sum + entry, 0));
    this.pulls = this.nodes.map((c, stage) => (choice ? (schemes[choice.scheme].kappa[stage - 1] ?? 0) * c * c : 0));
    this.shape = choice && new ShapeParameter(initial.length, choice);
    this.isExponential = choice?.form === "exponential";
    this.isBackward = choice?.derivatives === "backward";
    this.accelerates = choice ? !this.isBackward : adaptive;
  }

  override restart(earliest: number, latest: number): void {
    super.restart(earliest, latest);
    this.isFresh = true;
  }

  attempt(): void {
    const { t, h, system, shape, u, rate, next, nextRate, acceleration, nextAcceleration, error } = this;
    if (this.isFresh && (shape || this.accelerates)) this.accelerate(false);
    if (shape) this.chooseShape(shape);
    if (shape && shape.imaginary > 0) this.advanceComplex(shape);
    else this.advance();
    const end = this.within(t + h);
    system.rate(end, next, nextRate);
    if (this.isBackward) for (let i = 0; i < u.length; i++) nextAcceleration[i] = (nextRate[i] - rate[i]) / h;
    if (!this.accelerates) return;
    this.accelerate(true);
    for (let i = 0; i < u.length; i++) {
      error[i] =
        next[i] - u[i] - h * (0.5 * (rate[i] + nextRate[i]) + (h / 12) * (acceleration[i] - nextAcceleration[i]));
    }
  }

  override accept(): void {
    super.accept();
    const { acceleration } = this;
    this.acceleration = this.nextAcceleration;
    this.nextAcceleration = acceleration;
    this.isFresh = false;
    if (this.fellBack) this.fallbacks++;
  }

  writePolynomials(out: Float64Array): void {
    const { h, u, next, rate, nextRate, acceleration, nextAcceleration } = this;
    for (let i = 0, at = 0; i < u.length; i++, at += termCount) {
      const slope = h * rate[i];
      const rise = next[i] - u[i] - slope;
      const turn = h * nextRate[i] - slope;
      out[at] = u[i];
      out[at + 1] = slope;
      if (this.accelerates) {
        const first = 0.5 * h * h * acceleration[i];
        const last = 0.5 * h * h * nextAcceleration[i];
        out[at + 2] = first;
        out[at + 3] = 10 * rise - 4 * turn - 3 * first + last;
        out[at + 4] = -15 * rise + 7 * turn + 3 * first - 2 * last;
        out[at + 5] = 6 * rise - 3 * turn - first + last;
      } else {
        out[at + 2] = 3 * rise - turn;
        out[at + 3] = turn - 2 * rise;
      }
    }
  }

  private accelerate(atEnd: boolean): void {
    const t = atEnd ? this.within(this.t + this.h) : this.earliest;
    const u = atEnd ? this.next : this.u;
    const rate = atEnd ? this.nextRate : this.rate;
    const out = atEnd ? this.nextAcceleration : this.acceleration;
    if (this.system.acceleration && !this.isBackward) this.system.acceleration(t, u, rate, out);
    else this.differences.acceleration(t, u, rate, atEnd ? -this.h : this.h, out);
    // Where f has no derivative, as √u at 0, step control has to make do without.
    for (let i = 0; i < out.length; i++) if (!Number.isFinite(out[i])) out[i] = 0;
  }

  private chooseShape(shape: ShapeParameter): void {
    const { t, h, system, u, rate, acceleration } = this;
    if (shape.rule.kind === "direct") return shape.update(u, acceleration);
    if (system.higherDerivatives) system.higherDerivatives(this.within(t), u, rate, shape.derivatives);
    else this.differences.higherDerivatives(this.within(t), u, rate, h, shape.derivatives);
    shape.update(u, acceleration);
    // Near a pole of w, its pull on a stage outgrows the stage's own motion. The paper's form has no such guard.
    let pull = shape.imaginary;
    let motion = 0;
    for (let i = 0; i < u.length; i++) {
      pull += Math.abs(shape.w[i]);
      motion += Math.abs(rate[i]) / h + 10 * Math.abs(acceleration[i]);
    }
    this.fellBack = !(Number.isFinite(pull) && (this.isExponential || pull <= motion));
    if (!this.fellBack) return;
    shape.w.fill(0);
    shape.imaginary = 0;
  }

  private advance(): void {
    const { t, h, system, u, next, stages, rows, nodes, pulls, shape } = this;
    const count = stages.length;
    const k1 = this.rate;
    const k2 = stages[1];
    const k3 = stages[count > 2 ? 2 : 1];
    const k4 = stages[count - 1];
    for (let stage = 1, at = 4; stage <= count; stage++, at += 4) {
      const pull = pulls[stage] * h * h;
      for (let i = 0; i < u.length; i++) {
        let sum = rows[at] * k1[i];
        if (stage > 1) sum += rows[at + 1] * k2[i];
        if (stage > 2) sum += rows[at + 2] * k3[i];
        if (stage > 3) sum += rows[at + 3] * k4[i];
        let from = u[i];
        if (shape) from = this.isExponential ? from * Math.exp((-pull * shape.w[i]) / from) : from - pull * shape.w[i];
        next[i] = from + h * sum;
      }
      if (stage < count) system.rate(this.within(t + nodes[stage] * h), next, stages[stage]);
    }
  }

  /** The real part of the step S at w = p + iq, from real steps alone: 2S(p) − (S(p + q) + S(p − q))/2. */
  private advanceComplex({ w, imaginary }: ShapeParameter): void {
    const real = w[0];
    let sum = 0;
    for (let side = -1; side <= 1; side++) {
      w[0] = real + side * imaginary;
      this.advance();
      sum += (side === 0 ? 2 : -0.5) * (this.next[0] - this.u[0]);
    }
    this.next[0] = this.u[0] + sum;
  }
}
