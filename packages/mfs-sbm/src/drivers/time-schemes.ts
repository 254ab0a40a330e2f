// Each step of a transient problem is one shifted solve. The state is u and Δu at the nodes: nothing is differentiated.
import { RbfError } from "@rbf/core";
import { addScaled, dominantEigenpairs, maxNorm, scaled } from "@rbf/linalg";
import { CaputoHistory, seededRandom } from "@rbf/numerics";
import type { TransientEquation } from "../problems/equation.js";
import { rangeOf, type KeptSolver } from "./stepping.js";

export interface State {
  readonly values: Float64Array;
  readonly laplacians: Float64Array;
}

/** A transient problem at the nodes. */
export interface Evolving extends Omit<TransientEquation, "kind" | "memory" | "source"> {
  readonly memory: readonly { readonly weight: number; order(time: number): number }[];
  source(time: number): Float64Array;
  /** The right sides of the boundary rows. */
  data(time: number): Float64Array;
  readonly solvers: KeptSolver;
  /** How closely, as a share of the range of u, a step on a kept solver is iterated. */
  readonly accuracy: number;
}

/** Advances the state to the end of the next step. */
export type Scheme = (from: number, to: number, state: State) => State;

/** (Δ − shift)u = source, from a first guess. */
function shiftedSolve(
  { solvers, accuracy }: Evolving,
  shift: number,
  source: Float64Array,
  data: Float64Array,
  guess: Float64Array,
): State {
  const kept = solvers.near(shift);
  const gap = shift - kept.shift;
  for (let [values, round] = [guess, 0]; round < 60; round++) {
    const moved = addScaled(source.slice(), gap, values);
    const [next] = kept.solve(moved, data).atNodes();
    const left = Math.abs(gap) * maxNorm(addScaled(values.slice(), -1, next));
    if (left <= Math.abs(shift) * (accuracy * rangeOf(next) + 1e-12 * maxNorm(next)))
      return { values: next, laplacians: addScaled(moved, kept.shift, next) };
    values = next;
  }
  throw new RbfError("diverged", "A time step did not settle: the steps are unstable on these nodes.", {
    remedy: "Use a lower power, or rbf-fd.",
  });
}

/** One step of the θ-scheme. The data are read just inside the step, so a jump at its end belongs to the next. */
export function thetaStep(problem: Evolving, theta: number): Scheme {
  const { capacity, diffusivity, relaxation, decay } = problem;
  return (from, to, { values, laplacians }) => {
    const step = to - from;
    const [after, before] = [from + 1e-10 * step, to - 1e-10 * step];
    const lambda = theta * diffusivity + relaxation / step;
    const known = scaled(problem.source(before), theta);
    if (theta < 1) addScaled(known, 1 - theta, problem.source(after));
    addScaled(known, capacity / step - (1 - theta) * decay, values);
    addScaled(known, (1 - theta) * diffusivity - relaxation / step, laplacians);
    const shift = (capacity / step + theta * decay) / lambda;
    return shiftedSolve(problem, shift, scaled(known, -1 / lambda), problem.data(before), values);
  };
}

/** The spectral radius of a step of the θ-scheme on these nodes. */
export function amplificationOf(problem: Evolving, theta: number, step: number, count: number): number {
  const silence = new Float64Array(problem.data(0).length);
  const advance = thetaStep(
    { ...problem, source: () => new Float64Array(count), data: () => silence, accuracy: 1e-9 },
    theta,
  );
  const random = seededRandom(0);
  const [largest] = dominantEigenpairs(
    (x) => {
      // Δu is scaled to the size of u, which keeps the iteration well balanced.
      const unit = theta * problem.diffusivity * step + problem.relaxation;
      const next = advance(0, step, { values: x.slice(0, count), laplacians: scaled(x.subarray(count), 1 / unit) });
      return Float64Array.from([...next.values, ...scaled(next.laplacians, unit)]);
    },
    { count: 1, tolerance: 1e-3, start: () => new Float64Array(2 * count).map(() => random.normal()) },
  );
  return Math.hypot(largest.real, largest.imaginary);
}

/** Steps through the Caputo history. A plain rate is the order 1 of the same history. */
export function fractionalStep(
  problem: Evolving,
  start: number,
  first: State,
  options: { readonly rate?: Float64Array; readonly degree?: 1 | 2 },
): Scheme {
  const { capacity, diffusivity, relaxation, decay } = problem;
  const memory = [...problem.memory, ...(capacity > 0 ? [{ weight: capacity, order: () => 1 }] : [])];
  const history = new CaputoHistory(start, first.values, options);
  const curvatures =
    relaxation > 0 ? new CaputoHistory(start, first.laplacians, { degree: options.degree }) : undefined;
  return (from, to, { values }) => {
    const before = to - 1e-10 * (to - from);
    const known = problem.source(before);
    let [inertia, lambda] = [decay, diffusivity];
    for (const { weight, order } of memory) {
      const split = history.derivative(to, order(to));
      inertia += weight * split.weight;
      addScaled(known, -weight, split.known);
    }
    if (curvatures) {
      const split = curvatures.derivative(to, 1);
      lambda += relaxation * split.weight;
      addScaled(known, relaxation, split.known);
    }
    const next = shiftedSolve(problem, inertia / lambda, scaled(known, -1 / lambda), problem.data(before), values);
    history.push(to, next.values);
    curvatures?.push(to, next.laplacians);
    return next;
  };
}
