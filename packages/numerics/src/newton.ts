import { unlessFails } from "@rbf/core";
import { addScaled, type LinearSolver } from "@rbf/linalg";

export interface NonlinearSystem {
  residual(x: Float64Array): Float64Array;
  /** The Jacobian at x, ready to solve with. A least-squares solver makes the iteration Gauss-Newton. */
  linearise(x: Float64Array): LinearSolver;
  /** The size of a change to x, in the terms of the tolerance. */
  size(change: Float64Array, x: Float64Array): number;
}

export interface NewtonOptions {
  readonly tolerance: number;
  /** The most Jacobians to take, 30 by default. */
  readonly mostJacobians?: number;
  /** It gives up when a step must be cut below this share, 1e-3 by default. */
  readonly leastDamping?: number;
  /** An older Jacobian, to use for as long as it gives fast convergence. */
  readonly solver?: LinearSolver;
}

export interface NewtonResult {
  readonly x: Float64Array;
  readonly converged: boolean;
  /** The size of the correction that was still to come. */
  readonly remaining: number;
  readonly jacobians: number;
  /** The last Jacobian. It is missing only if the first was singular. */
  readonly solver: LinearSolver | undefined;
}

/** A Jacobian is kept while each correction is below this share of the one before. */
const fastContraction = 0.15;

/**
 * Damped Newton iteration. A step is taken when the next correction, by the same Jacobian, is smaller (Deuflhard,
 * "Newton Methods for Nonlinear Problems"), so that the scaling of the rows plays no part.
 */
export function newton(system: NonlinearSystem, start: Float64Array, options: NewtonOptions): NewtonResult {
  const { tolerance, mostJacobians = 30, leastDamping = 1e-3 } = options;
  let { solver } = options;
  let [x, residual] = [start, system.residual(start)];
  let [jacobians, damping, remaining] = [0, 1, Infinity];
  const correctionFor = (r: Float64Array): Float64Array | undefined =>
    r.every(Number.isFinite) ? unlessFails("singular", () => solver?.solve(r)) : undefined;
  const result = (converged: boolean): NewtonResult => ({ x, converged, remaining, jacobians, solver });

  let step = correctionFor(residual);
  for (;;) {
    const isFresh = !step;
    if (!step) {
      if (jacobians++ >= mostJacobians || !residual.every(Number.isFinite)) return result(false);
      const fresh = unlessFails("singular", () => system.linearise(x));
      if (fresh) [solver, step] = [fresh, unlessFails("singular", () => fresh.solve(residual))];
      if (!step) return result(false);
    }
    for (damping = isFresh ? Math.min(1, 4 * damping) : 1; ; ) {
      const trial = addScaled(x.slice(), -damping, step);
      remaining = system.size(step, trial);
      if (remaining <= tolerance) {
        x = addScaled(x.slice(), -1, step);
        return result(true);
      }
      const trialResidual = system.residual(trial);
      const next = correctionFor(trialResidual);
      const contraction = next ? system.size(next, trial) / remaining : Infinity;
      if (contraction <= 1 - damping / 4) {
        [x, residual] = [trial, trialResidual];
        step =
          damping === 1 && (contraction < fastContraction || contraction * remaining <= tolerance) ? next : undefined;
        break;
      }
      if (!isFresh) {
        step = undefined;
        break;
      }
      damping *= contraction < 4 ? 0.5 : 0.2;
      if (damping < leastDamping) return result(false);
    }
  }
}

/**
 * Newton's method, and where that stalls, continuation: it follows the solutions of F(x) = (1 − s) F(start) from s = 0.
 * `reached` is the last s with a solution. One below 1 marks a fold, past which this branch has none.
 */
export function newtonWithContinuation(
  system: NonlinearSystem,
  start: Float64Array,
  options: NewtonOptions,
): NewtonResult & { readonly reached: number } {
  const direct = newton(system, start, options);
  if (direct.converged) return { ...direct, reached: 1 };
  const offset = system.residual(start);
  let [x, reached, stride, jacobians] = [start, 0, 0.25, direct.jacobians];
  for (let tries = 0; tries < 60 && stride > 1e-3 * Math.max(reached, 1e-3); tries++) {
    const s = Math.min(1, reached + stride);
    const eased = { ...system, residual: (y: Float64Array) => addScaled(system.residual(y), s - 1, offset) };
    const tolerance = s === 1 ? options.tolerance : Math.max(options.tolerance, 1e-4);
    const stage = newton(eased, x, { tolerance, mostJacobians: 8, leastDamping: 0.2 });
    jacobians += stage.jacobians;
    if (stage.converged && s === 1) return { ...stage, jacobians, reached: 1 };
    if (stage.converged) [x, reached] = [stage.x, s];
    stride *= stage.converged ? 1.5 : 0.3;
  }
  return { ...direct, jacobians, reached };
}
