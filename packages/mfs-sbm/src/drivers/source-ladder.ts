import { isZero, spacingFor, type Posed } from "@rbf/core";
import { scatterNodes, type Shape } from "@rbf/geometry";
import { addScaled, norm } from "@rbf/linalg";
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
  /** Their size as a share of the source's. */
  readonly share: number;
}

/** Ever finer particular solutions. Each may look at what the one before left. */
export type Particulars = Generator<Particular, Leftover | void, Leftover | undefined>;

export interface SourceSolution {
  readonly evaluate: Evaluate;
  /** About the error that its residual causes, in the units of the field. */
  readonly miss: number;
  readonly options: Readonly<Record<string, unknown>>;
}

/** The source is compared at this many points, so a narrower one than their spacing can be missed. */
const scanned = 6000;

/** The particular solution of a steady linear problem, refined on demand. */
export class SourceLadder {
  best: SourceSolution;
  private left: Leftover | undefined;
  private scan: { points: Float64Array; source: Float64Array } | undefined;
  private isDone: boolean;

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
    const { basis, fit } = next.value.at(operator);
    const evaluate = sumOf(basis, fit(this.sourceAt(next.value.nodes)));

    const { points, source } = (this.scan ??= this.scanSource());
    const rows = operatorRows(operator, shape.dimension, points);
    const residuals = addScaled(applyRows(rows, evaluate(rows.parts, points)), -1, source);
    const miss = (sourceInfluence(shape, operator.shift) * norm(residuals)) / Math.sqrt(residuals.length);
    if (!this.left || miss < this.best.miss) this.best = { evaluate, miss, options: next.value.options };
    this.left = { points, residuals, share: norm(residuals) / norm(source) || 0 };
    this.isDone = this.left.share < 1e-13;
    return true;
  }

  private sourceAt(points: Float64Array): Float64Array {
    const { problem } = this;
    return interleaved(
      this.equation.sources.map((f, k) => valuesAt(problem, f, { points }, 0, problem.equations[k].path)),
    );
  }

  private scanSource(): { points: Float64Array; source: Float64Array } {
    const isUniform = this.equation.sources.every(({ kind }) => kind === "number");
    const { points } = scatterNodes(
      this.shape,
      spacingFor(this.shape, isUniform ? 200 : scanned / this.problem.unknowns.length),
      { seed: 1 },
    );
    return { points, source: this.sourceAt(points) };
  }
}
