// Steps in time by solves along lines.
import {
  columnEvaluator,
  invalid,
  isUnknown,
  isZero,
  RbfError,
  type Domain,
  type Expression,
  type Posed,
} from "@rbf/core";
import { maxNorm, multiplyVector, type DenseMatrix } from "@rbf/linalg";
import type { Random } from "@rbf/numerics";
import { boundaryWriter, onNodes, placeColumn, type InTime } from "./data.js";
import { splitEquation, type SplitEquation } from "./equation.js";
import type { LineGrid } from "./grid.js";
import { noiseModes } from "./noise.js";
import { Sweep } from "./sweeps.js";

export interface Stepping {
  readonly steps: number;
  /** Douglas's scheme is of order 2. The paper's, one full Crank-Nicolson sweep after another, is of order 1. */
  readonly splitting: "douglas" | "sequential";
  /** The share of the noise's variance that may be left out. */
  readonly noiseShare: number;
}

export interface March {
  /** The integral of the noise over a step, if any. */
  kick?(step: number): Float64Array | undefined;
  /** Called at the start and after each step, with a vector that the next step changes. */
  visit(step: number, values: Float64Array): void;
  /** Without the damped first steps. */
  readonly isPlain?: boolean;
}

/** The first steps are halved and fully implicit, which damps rough data (Rannacher). */
const dampedSteps = 2;
const mostIterations = 60;

export class Stepper {
  readonly step: number;
  readonly sweeps: readonly Sweep[];
  readonly noises: readonly { readonly modes: DenseMatrix; readonly amplitude: InTime }[];
  /** The initial values as stated, and with those of the boundary in their place. */
  readonly stated: Float64Array;
  private readonly initial: Float64Array;
  readonly source: InTime;
  private readonly start: number;
  private readonly hold: (time: number, target: Float64Array) => void;
  private readonly remainder: ReturnType<typeof columnEvaluator> | undefined;
  private readonly rim: Int32Array;

  constructor(
    problem: Posed,
    readonly grid: LineGrid,
    readonly stepping: Stepping,
  ) {
    const { lines, remainder, source, noises } = splitEquation(problem) as SplitEquation;
    const { dimension } = problem.domain as Domain;
    const [start, end] = problem.time as readonly number[];
    const { path } = problem.equations[0];
    const isInner = (node: number): boolean => grid.pieces[node] < 0;
    const inside = (formula: Expression, place = path): InTime =>
      onNodes(formula, place, grid.points, dimension, isInner);
    this.start = start;
    this.step = (end - start) / stepping.steps;
    this.sweeps = grid.axes.map((sheaves, axis) => {
      const coefficients = lines[axis].map((formula) => inside(formula)(start));
      if (coefficients[2].some((value, node) => value < 0 && isInner(node)))
        throw invalid("The diffusion is negative, so the problem has no stable solution.", { path });
      // Only the paper's scheme sweeps the lines that lie in the boundary.
      const used = sheaves.map((sheaf) => ({
        ...sheaf,
        lines: sheaf.lines.filter((line) => stepping.splitting === "sequential" || isInner(line[1])),
      }));
      return new Sweep(used, coefficients, this.step);
    });
    this.noises = noises.map((noise) => ({
      modes: noiseModes(noise, grid, stepping.noiseShare),
      amplitude: inside(noise.amplitude),
    }));
    this.source = inside(source);
    this.remainder = isZero(remainder) ? undefined : columnEvaluator([remainder]);
    this.hold = boundaryWriter(problem, grid);
    this.rim = Int32Array.from([...grid.pieces.keys()].filter((node) => !isInner(node)));
    this.stated = inside(problem.initial[0].value, problem.initial[0].path)(start);
    this.initial = this.stated.slice();
    this.hold(start, this.initial);
  }

  timeOf(step: number): number {
    return this.start + step * this.step;
  }

  /** Increments of the Wiener process: each has the covariance σ² Q times the step. */
  kicks(random: Random): March["kick"] {
    const root = Math.sqrt(this.step);
    return (step) => {
      let sum: Float64Array | undefined;
      for (const { modes, amplitude } of this.noises) {
        const draws = new Float64Array(modes.columns);
        for (let k = 0; k < draws.length; k++) draws[k] = root * random.normal();
        const [kick, sizes] = [multiplyVector(modes, draws), amplitude(this.timeOf(step + 0.5))];
        for (let i = 0; i < kick.length; i++) kick[i] = kick[i] * sizes[i] + (sum ? sum[i] : 0);
        sum = kick;
      }
      return sum;
    };
  }

  march({ kick, visit, isPlain }: March): void {
    const u = this.initial.slice();
    visit(0, u);
    for (let n = 0; n < this.stepping.steps; n++) {
      const noise = kick?.(n);
      if (this.stepping.splitting === "sequential") this.sequential(u, n, noise);
      else if (n >= dampedSteps || isPlain) this.douglas(u, n, n + 1, noise);
      else for (const from of [n, n + 0.5]) this.douglas(u, from, from + 0.5, noise);
      if (!(maxNorm(u) < 1e150))
        throw new RbfError("diverged", `The solution blows up by t = ${Number(this.timeOf(n + 1).toPrecision(4))}.`);
      visit(n + 1, u);
    }
  }

  /** The remainder, with the slopes along the axes that pass `sees`, and the others as zero. */
  private remainderOf(u: Float64Array, time: number, sees: (axis: number) => boolean): Float64Array {
    const { count, points } = this.grid;
    const evaluate = this.remainder as NonNullable<Stepper["remainder"]>;
    return evaluate(count, (input) => {
      if (!isUnknown(input)) return placeColumn(input, points, points.length / count, time);
      const axis = input.derivative.indexOf(1);
      if (axis < 0) return u;
      if (!sees(axis)) return 0;
      const slope = new Float64Array(count);
      this.sweeps[axis].apply("slope", u, slope);
      return slope;
    })[0];
  }

  /** One step, or half a step with full weight on its end: both have the same matrices. The remainder takes Heun's rule. */
  private douglas(u: Float64Array, from: number, to: number, noise: Float64Array | undefined): void {
    const { count } = this.grid;
    const { rim, sweeps } = this;
    const [share, before, after] = [to - from, this.timeOf(from), this.timeOf(to)];
    const length = share * this.step;
    const [early, late] = [this.source(share < 1 ? after : before), this.source(after)];
    const drive = new Float64Array(count);
    for (let i = 0; i < count; i++) drive[i] = (length * (early[i] + late[i])) / 2;
    if (noise) for (let i = 0; i < count; i++) drive[i] += share * noise[i];
    for (const sweep of sweeps) sweep.apply("operator", u, drive, length);
    const advanced = (change: Float64Array): Float64Array => {
      this.hold(after, change);
      for (let k = 0; k < rim.length; k++) change[rim[k]] -= u[rim[k]];
      for (const sweep of sweeps) sweep.apply("inverse", change, change);
      for (let i = 0; i < count; i++) change[i] += u[i];
      return change;
    };
    if (!this.remainder) return u.set(advanced(drive));
    const first = this.remainderOf(u, before, () => true);
    const second = this.remainderOf(advanced(drive.map((value, i) => value + length * first[i])), after, () => true);
    u.set(advanced(drive.map((value, i) => value + (length * (first[i] + second[i])) / 2)));
  }

  /** Each sweep has its own slope and an equal share of all else, the same draw of the noise included. */
  private sequential(u: Float64Array, n: number, noise: Float64Array | undefined): void {
    const { count } = this.grid;
    const [before, after, half, share] = [this.timeOf(n), this.timeOf(n + 1), this.step / 2, 1 / this.sweeps.length];
    const [early, late, held] = [this.source(before), this.source(after), new Float64Array(count)];
    this.hold(after, held);
    this.sweeps.forEach((sweep, axis) => {
      const { inner, ends } = sweep;
      const addRemainder = (target: Float64Array, time: number): Float64Array => {
        const [own, plain] = [axis, -1].map((seen) => this.remainderOf(u, time, (other) => other === seen));
        for (let k = 0; k < inner.length; k++)
          target[inner[k]] += half * (own[inner[k]] - (1 - share) * plain[inner[k]]);
        return target;
      };
      const right = new Float64Array(count);
      for (let i = 0; i < count; i++) right[i] = u[i] + share * (half * (early[i] + late[i]) + (noise ? noise[i] : 0));
      sweep.apply("operator", u, right, half);
      for (let k = 0; k < ends.length; k++) right[ends[k]] = held[ends[k]];
      if (!this.remainder) return sweep.apply("inverse", right, u);
      addRemainder(right, before);
      // Newton's method with the Jacobian frozen at the linear part.
      for (let round = 0; round < mostIterations; round++) {
        const change = u.slice();
        sweep.apply("inverse", addRemainder(right.slice(), after), u);
        for (let i = 0; i < count; i++) change[i] -= u[i];
        if (maxNorm(change) <= 1e-10 * maxNorm(u)) return;
      }
      throw new RbfError("diverged", `The nonlinear sweep to t = ${Number(after.toPrecision(4))} does not converge.`, {
        remedy: "Take more steps.",
      });
    });
    this.hold(after, u);
  }
}
