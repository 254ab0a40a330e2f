import { isZero, spacingFor, type Posed } from "@rbf/core";
import { latticeIn, type Shape } from "@rbf/geometry";
import { addScaled, concatenate, norm } from "@rbf/linalg";
import { sumOf, type Evaluate } from "../bases/basis.js";
import type { Particular } from "../particular/particular.js";
import { valuesAt } from "../problems/conditions.js";
import type { SteadyEquation } from "../problems/equation.js";
import { applyRows, operatorRows } from "../rows.js";
import { sourceInfluence } from "./evidence.js";
import { interleaved } from "./free-modes.js";

/** What the last particular solution left of the source. */
export interface Leftover {
  readonly points: Float64Array;
  /** With a point's components together. */
  readonly residuals: Float64Array;
  /** Their size as a share of the source's variation. */
  readonly share: number;
}

/** Ever finer particular solutions. Each may look at what the one before left. */
export type Particulars = Iterator<Particular, unknown, Leftover | undefined>;

export interface SourceSolution {
  readonly evaluate: Evaluate;
  /** About the error that its residual causes, in the units of the field. */
  readonly miss: number;
  readonly options: Readonly<Record<string, unknown>>;
}

/** The source is compared at this many points, so a narrower one than their spacing can be missed. */
const scanned = 6000;
const roundOff = 1e-13;

/** The particular solution of a steady linear problem, refined on demand. */
export class SourceLadder {
  best: SourceSolution;
  /** The best before that one. */
  runnerUp: SourceSolution | undefined;
  private left: Leftover | undefined;
  private scan: { points: Float64Array; source: Float64Array } | undefined;
  private isDone: boolean;
  private isExact = false;

  constructor(
    private readonly problem: Posed,
    private readonly shape: Shape,
    private readonly equation: SteadyEquation,
    private readonly particulars: Particulars,
  ) {
    this.best = {
      miss: 0,
      options: {},
      evaluate: (parts, points) => parts.map(() => new Float64Array(points.length / shape.dimension)),
    };
    this.isDone = equation.sources.every(isZero);
    this.refine();
  }

  /** Takes the next particular solution, and keeps it if it is better. False where there is none left to take. */
  refine(): boolean {
    const next = this.isDone ? undefined : this.particulars.next(this.left);
    if (!next || next.done) return !(this.isDone = true);
    const { shape } = this;
    const { operator } = this.equation;
    const { basis, fit, image } = next.value.at(operator);
    const coefficients = fit(this.sourceAt(next.value.nodes));
    const evaluate = sumOf(basis, coefficients);

    const { points, source } = (this.scan ??= this.scanSource());
    const rows = operatorRows(operator, shape.dimension, points);
    const residuals = addScaled(
      image?.(coefficients, points) ?? applyRows(rows, evaluate(rows.parts, points)),
      -1,
      source,
    );
    const miss = (sourceInfluence(shape, operator.shift) * norm(residuals)) / Math.sqrt(residuals.length);
    const found = { evaluate, miss, options: next.value.options };
    if (!this.left || miss < this.best.miss) [this.runnerUp, this.best] = [this.left && this.best, found];
    else this.runnerUp ??= found;
    const mean = source.reduce((sum, value) => sum + value, 0) / source.length;
    const variation = norm(source.map((value) => value - mean));
    this.left = { points, residuals, share: norm(residuals) / (variation + 1e-6 * norm(source)) || 0 };
    this.isExact = norm(residuals) <= roundOff * norm(source);
    this.isDone = this.isExact || (this.left.share < 1e-7 && miss > 0.3 * (this.runnerUp?.miss ?? Infinity));
    return true;
  }

  /** The error that the best fit causes in the field, given how much the field changed from the runner-up's. */
  errorAfter(change: number | undefined): number {
    const { best, runnerUp, left } = this;
    if (!left || this.isExact) return best.miss;
    if (change === undefined || !runnerUp) return Infinity;
    const ratio = Math.min(0.85, best.miss / runnerUp.miss || 0);
    return Math.max(0.2 * best.miss, change * Math.max(2e-4, (3 * ratio) / (1 - ratio)));
  }

  private sourceAt(points: Float64Array): Float64Array {
    const { problem } = this;
    return interleaved(
      this.equation.sources.map((f, k) => valuesAt(problem, f, { points }, 0, problem.equations[k].path)),
    );
  }

  private scanSource(): { points: Float64Array; source: Float64Array } {
    const isUniform = this.equation.sources.every(({ kind }) => kind === "number");
    const { shape } = this;
    const spacing = spacingFor(shape, isUniform ? 200 : scanned / this.problem.unknowns.length / (shape.dimension - 1));
    const points = concatenate([shape.boundaryNodes(() => spacing).points, latticeIn(shape, spacing)]);
    return { points, source: this.sourceAt(points) };
  }
}
