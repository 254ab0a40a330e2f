// The solve that every driver steps on: a particular solution, and a homogeneous one that restores the conditions.
import { addScaled, leastSquares, lu, type LinearSolver } from "@rbf/linalg";
import { added, samplerOf, sumOf, type Evaluate, type Part } from "./bases/basis.js";
import type { BoundarySystem, Form, Tick } from "./forms/form.js";
import type { Particular } from "./particular/particular.js";
import { applyRows, type Operator } from "./rows.js";

/** Small enough to cost no digits, and large enough to tame sources that are nearly dependent. */
const leastDamping = 1e-14;

/** Factors that take the conditions' right sides to coefficients. */
export function boundaryFactors({ matrix }: BoundarySystem, tick: Tick, damping?: number): LinearSolver {
  tick("boundary factors");
  const factors =
    matrix.rows === matrix.columns && damping === undefined
      ? lu(matrix)
      : leastSquares(matrix, { damping: damping ?? leastDamping, tick: () => tick("boundary factors") });
  return {
    condition: () => factors.condition(),
    solve(data) {
      const sides = new Float64Array(matrix.rows);
      sides.set(data);
      return factors.solve(sides);
    },
  };
}

interface Solved {
  readonly evaluate: Evaluate;
  /** The parts that the solver was made for, at the nodes of the particular solution. */
  atNodes(): Float64Array[];
}

/** Solves for a source at the particular solution's nodes, and the right sides of the form's rows. */
export type BoundarySolver = (source: Float64Array, data: Float64Array) => Solved;

/** It factorises once, however often it is called. */
export function boundarySolver(
  form: Form,
  particular: Particular,
  operator: Operator,
  parts: readonly Part[],
  tick: Tick,
): BoundarySolver {
  const { rows } = form;
  const system = form.system(operator);
  const factors = boundaryFactors(system, tick);
  const { basis, fit } = particular.at(operator);
  const trace = samplerOf(basis, rows.parts, rows.points);
  const samplers = [basis, system.basis].map((of) => samplerOf(of, parts, particular.nodes));
  return (source, data) => {
    const inner = fit(source);
    const outer = factors.solve(addScaled(data.slice(), -1, applyRows(rows, trace(inner))));
    return {
      evaluate: added(sumOf(basis, inner), sumOf(system.basis, outer)),
      atNodes() {
        const homogeneous = samplers[1](outer);
        return samplers[0](inner).map((column, k) => addScaled(column, 1, homogeneous[k]));
      },
    };
  };
}
