import { RbfError } from "@rbf/core";
import { addScaled, denseMatrix, lu, maxNorm, norm, scaled, type LinearSolver } from "@rbf/linalg";
import { bdfSteps, newton, type BdfOptions, type TimeStep } from "@rbf/numerics";
import { addDiagonal, type Transport } from "./transport.js";

/** The root of the summed squares about the mean, or for a constant a small share of its size. */
function spreadOf(u: Float64Array): number {
  const mean = u.reduce((a, b) => a + b) / u.length;
  return norm(u.map((value) => value - mean)) + 1e-6 * norm(u);
}

/**
 * The steady state by Newton's method. Where that fails, the lower terms are turned up from zero, which for a flow raises
 * the Reynolds number. `reached` is the share of them at which a state was still found.
 */
export function settle(
  transport: Transport,
  guess: Float64Array,
  tick: () => void,
): { state: Float64Array; reached: number } {
  const attempt = (share: number, start: Float64Array, tolerance: number): Float64Array | undefined => {
    const system = {
      residual: (u: Float64Array) => transport.residual(0, u, scaled(transport.lower(0, u), share)),
      linearise(u: Float64Array): LinearSolver {
        tick();
        const ofSource = transport.lowerJacobian(0, u);
        return lu(transport.jacobian(0, { ...ofSource, data: scaled(ofSource.data, share) }));
      },
      size: (change: Float64Array, u: Float64Array) => norm(change) / (spreadOf(u) || 1),
    };
    if (transport.isLinear || share === 0)
      return addScaled(start.slice(), -1, system.linearise(start).solve(system.residual(start)));
    const { x, converged } = newton(system, start, { tolerance, mostJacobians: 8, leastDamping: 0.2 });
    return converged ? x : undefined;
  };
  const direct = transport.isLinear || maxNorm(guess) > 0 ? attempt(1, guess, 1e-8) : undefined;
  if (direct) return { state: direct, reached: 1 };
  let [state, reached] = [attempt(0, guess, 0) ?? guess, 0];
  for (let stride = 1, tries = 0; reached < 1 && tries < 30 && stride >= 0.05 * reached; tries++) {
    const share = Math.min(1, reached + stride);
    const found = attempt(share, state, share === 1 ? 1e-8 : 1e-3);
    stride = (share - reached) * (found ? 1.5 : 0.3);
    if (found) [state, reached] = [found, share];
  }
  return { state, reached };
}

export type Step = Pick<TimeStep, "from" | "to" | "at">;

/** Adaptive backward differences, with everything implicit. */
export function implicitSteps(transport: Transport, options: BdfOptions, tick: () => void): Iterable<Step> {
  const {
    time,
    initial: [start],
  } = options;
  const linearise = (t: number, u: Float64Array, alpha: number): LinearSolver => {
    tick();
    return lu(transport.jacobian(t, addDiagonal(transport.lowerJacobian(t, u), alpha, transport.capacity(t))));
  };
  // A state that starts from rest has no size yet. A few long Euler steps tell what it will reach.
  const span = time[1] - time[0];
  const rough = linearise(time[1], start, 30 / span);
  const reached = [0.13, 0.41, 0.77, 1].map((share) => {
    const t = time[0] + share * span;
    return spreadOf(addScaled(start.slice(), -1, rough.solve(transport.residual(t, start, transport.lower(t, start)))));
  });
  const largest = Math.max(...reached);
  return bdfSteps(
    {
      constantJacobian: transport.isLinear && transport.isFrozen,
      residual: (t, [u, rate]) =>
        transport.residual(t, u, addScaled(transport.lower(t, u), 1, scaled(rate, transport.capacity(t)))),
      linearise: (t, [u], alpha) => linearise(t, u, alpha),
      size: (change, u) => norm(change) / (Math.max(largest, spreadOf(u)) || 1),
    },
    options,
  );
}

/** Equal steps of order 2: Adams-Moulton for diffusion, and Adams-Bashforth for the rest. Two Euler steps damp the start. */
export function* adamsSteps(
  transport: Transport,
  initial: Float64Array,
  [start, end]: readonly number[],
  count: number,
): Generator<Step> {
  const step = (end - start) / count;
  let [u, b, before]: Float64Array[] = [initial, initial, initial];
  let solver: LinearSolver | undefined;
  let size = 0;
  for (let k = 0; k < count; k++) {
    const [from, to] = [start + k * step, start + (k + 1) * step];
    const [lower, capacity] = [transport.lower(from, u), transport.capacity(from + step / 2)];
    const rate = (k < 2 ? 1 : 2) / step;
    if (!solver || k === 2 || !transport.isFrozen) {
      solver = lu(transport.jacobian(to, addDiagonal(denseMatrix(u.length, u.length), rate, capacity)));
    }
    const explicit = k < 2 ? lower : addScaled(addScaled(scaled(lower, 3), -1, before), -1, b);
    const change = scaled(solver.solve(transport.residual(to, u, explicit)), -1);
    const old = u;
    [u, b, before] = [
      addScaled(u.slice(), 1, change),
      addScaled(explicit.slice(), rate, scaled(change, capacity)),
      lower,
    ];
    if (!(maxNorm(u) <= (size > 0 && k > 0 ? 1e4 * size : Infinity))) {
      throw new RbfError("diverged", `The solution blows up in step ${k + 1}, at t = ${to.toPrecision(3)}.`, {
        remedy: "Use the default scheme and kernel, with nodes throughout the domain.",
      });
    }
    if (k < 10 || size === 0) size = Math.max(size, maxNorm(u));
    yield {
      from,
      to,
      at: (t, derivative) =>
        derivative
          ? scaled(change, Number(derivative === 1) / step)
          : addScaled(old.slice(), (t - from) / step, change),
    };
  }
}
