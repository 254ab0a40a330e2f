import { isRbfError } from "@rbf/core";
import { addScaled, type LinearSolver } from "@rbf/linalg";
import { backwardBasis, combine, type Differences } from "./differences.js";

/** G(t, y, y′) = 0, or G(t, y, y′, y″) = 0. Rows without a rate are constraints. */
export interface Evolution {
  /** `state` is y and its derivatives by time. */
  residual(t: number, state: readonly Float64Array[]): Float64Array;
  /** ∂G/∂y + α ∂G/∂y′ + α² ∂G/∂y″, ready to solve with. */
  linearise(t: number, state: readonly Float64Array[], alpha: number): LinearSolver;
  /** That matrix depends on α alone, so one solve makes a step. */
  readonly constantJacobian?: boolean;
  /** The size of a change to y, in the terms of the tolerance. */
  size(change: Float64Array, y: Float64Array): number;
}

/** Solves the implicit equation of each BDF step, and holds on to its factors. */
export class Corrector {
  factorisations = 0;
  private held: { solver: LinearSolver; alpha: number } | undefined;

  /** In a second-order system the differences hold y and then y′, which is eliminated before the solve. */
  constructor(
    private readonly system: Evolution,
    private readonly length: number,
    private readonly tolerance: number,
  ) {}

  /** How far the step to `t` ends from its prediction, or nothing if the iteration fails. */
  correct(t: number, past: Differences, order: number, step: number, patient = false): Float64Array | undefined {
    const n = this.length;
    const predicted = combine(past, backwardBasis(order, 1));
    // The slope of the predictor at the new time is Σ (1 + … + 1/j) ∇ʲy / Δt.
    const harmonic = backwardBasis(order, 1, 1);
    const slope = combine(
      past,
      harmonic.map((factor) => factor / step),
    );
    const alpha = harmonic[order] / step;
    const stateFor = (d: Float64Array): Float64Array[] => {
      const state = [addScaled(predicted.slice(0, n), 1, d), addScaled(slope.slice(0, n), alpha, d.subarray(0, n))];
      if (d.length === n) return state;
      const rateChange = d.subarray(n);
      for (let i = 0; i < n; i++) rateChange[i] = state[1][i] - predicted[n + i];
      return [...state, addScaled(slope.slice(n), alpha, rateChange)];
    };
    const zero = (): Float64Array => new Float64Array(predicted.length);
    try {
      const isNear = this.held && Math.abs(alpha / this.held.alpha - 1) < 0.1;
      const withOld = isNear ? this.iterate(t, zero(), stateFor, alpha, 0) : undefined;
      return withOld ?? this.iterate(t, zero(), stateFor, alpha, patient ? 20 : 1);
    } catch (error) {
      if (isRbfError(error) && error.code === "singular" && !this.system.constantJacobian) return undefined;
      throw error;
    }
  }

  private iterate(
    t: number,
    d: Float64Array,
    stateFor: (d: Float64Array) => Float64Array[],
    alpha: number,
    jacobians: number,
  ): Float64Array | undefined {
    const { system } = this;
    let before = Infinity;
    for (let round = 0; round < 4 + jacobians; round++) {
      const state = stateFor(d);
      const residual = system.residual(t, state);
      if (!residual.every(Number.isFinite)) return undefined;
      if (round < jacobians || !this.held) {
        this.held = undefined;
        this.held = { solver: system.linearise(t, state, alpha), alpha };
        this.factorisations++;
      }
      const change = this.held.solver.solve(residual, Math.min(1e-4, 10 * this.tolerance));
      addScaled(d.subarray(0, this.length), -1, change);
      const size = system.size(change, state[0]) / this.tolerance;
      const rate = round === 0 ? 0.5 : size / before;
      const isExact = system.constantJacobian && Math.abs(alpha / this.held.alpha - 1) < 1e-9;
      if (isExact || size < 0.03 || (rate < 1 && (size * rate) / (1 - rate) < 0.03)) {
        stateFor(d);
        return Number.isFinite(size) ? d : undefined;
      }
      if (!(rate < 0.9) && round >= jacobians) return undefined;
      before = size;
    }
    return undefined;
  }
}
