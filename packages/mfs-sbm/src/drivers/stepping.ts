// What the loops in time and in fictitious time share.
import { differentiateBy, type Expression, type Path, type Posed } from "@rbf/core";
import type { Evaluate, Part } from "../bases/basis.js";
import type { Form, Tick } from "../forms/form.js";
import type { Particular } from "../particular/particular.js";
import { valuesAt } from "../problems/conditions.js";
import { boundarySolver, type BoundarySolver } from "../solver.js";

/** A solver is kept while the wanted shift is within this share of its own. */
const drift = 0.35;

/** Solvers for a shift that wanders. The caller moves the difference from the kept shift into the source. */
export class KeptSolver {
  factorisations = 0;
  private kept: { shift: number; solve: BoundarySolver } | undefined;

  constructor(
    private readonly form: Form,
    private readonly particular: Particular,
    private readonly parts: readonly Part[],
    private readonly tick: Tick,
  ) {}

  near(shift: number): { shift: number; solve: BoundarySolver } {
    const allowed = shift > 0 ? drift : 1e-12;
    if (this.kept && Math.abs(shift - this.kept.shift) <= allowed * Math.abs(this.kept.shift)) return this.kept;
    this.factorisations++;
    return (this.kept = { shift, solve: boundarySolver(this.form, this.particular, { shift }, this.parts, this.tick) });
  }
}

/** A formula of place as a field of one component. */
export function formulaField(problem: Posed, { value, path }: { value: Expression; path: Path }): Evaluate {
  return (parts, points) =>
    parts.map(({ derivative: [x, y, z] }) =>
      valuesAt(problem, differentiateBy(value, [x, y, z, 0]), { points }, problem.time?.[0] ?? 0, path),
    );
}

/** The range of some values, or their size where they are all alike. */
export function rangeOf(values: Float64Array): number {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return Math.max(high - low, 1e-9 * Math.abs(high));
}
