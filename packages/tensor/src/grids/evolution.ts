import { Recording } from "@rbf/collocation";
import { invalid, RbfError, residualsOf, usesVariable, type Field, type Request } from "@rbf/core";
import { addScaled, norm } from "@rbf/linalg";
import { abruptTimesOf, bdfSteps, polynomialWeights, type Evolution } from "@rbf/numerics";
import { rateOrder } from "../blocks/scope.js";
import { weightsAlong } from "../blocks/stations.js";
import { spreadOf, type Grid } from "./grid.js";
import { gridSolver } from "./separable.js";

export interface Evolved {
  readonly field: Field;
  readonly steps: number;
  /** The spread of the solution over space and time. */
  readonly spread: number;
}

/** The values at the start, and for a wave their rates. */
export function initialState(grid: Grid): Float64Array[] {
  const { problem } = grid.posed;
  return Array.from({ length: rateOrder(problem) }, (_, order) =>
    grid.assigned(problem.initial.find((given) => given.order === order)),
  );
}

/** The times at which the data jump or have a narrow pulse. */
export function eventfulTimes({ posed: { problem } }: Grid): number[] {
  const formulas = residualsOf(problem);
  const span = problem.time as readonly [number, number];
  return abruptTimesOf(formulas, span);
}

/** Throws where diffusion runs backwards in time. Such a problem has no stable solution. */
export function checkForward(grid: Grid, state: readonly Float64Array[]): void {
  const { problem } = grid.posed;
  const [start] = problem.time as readonly [number, number];
  const { length } = grid.groups[0].indices;
  const highest = [0, 1, 2].map((rate) => Number(rate === rateOrder(problem)));
  const mass = weightsAlong(grid.operator(start, state, highest)[0], 0, 0, length);
  const [terms] = grid.operator(start, state, [1]);
  if (grid.lines.every((_, axis) => weightsAlong(terms, axis, 2, length).every((w, i) => w * mass[i] <= 0))) return;
  throw invalid("The coefficient of diffusion or of stiffness is negative, so every disturbance grows without bound.", {
    path: problem.equations[0].path,
    remedy: "Check the signs in the equation.",
  });
}

function finished(grid: Grid, { course, times }: Recording, steps: number): Evolved {
  const [start, end] = grid.posed.problem.time as readonly [number, number];
  const states = Array.from({ length: 7 }, (_, k) => course(start + ((k + 0.4) * (end - start)) / 7, 0));
  return { field: grid.field(course, times), steps, spread: spreadOf(...states) };
}

const rootMeanSquare = (values: Float64Array): number => norm(values) / Math.sqrt(values.length);

/** Adaptive implicit steps. `spread` is that of a coarser run. */
export function evolveImplicitly(grid: Grid, request: Request, tolerance: number, spread?: number): Evolved {
  const { problem } = grid.posed;
  const time = problem.time as readonly [number, number];
  const span = time[1] - time[0];
  const initial = initialState(grid);
  grid.supplies(time[0] + 1e-9 * span, initial).forEach((supply, g) => grid.groups[g].imposed.source(supply));
  checkForward(grid, initial);
  const tick = (): void => request.tick({ stage: "iteration", nodes: grid.size });
  const linearise: Evolution["linearise"] = (t, state, alpha) =>
    gridSolver(grid, grid.operator(t, state, [1, alpha, alpha ** 2]), tick);

  // From a flat start, a few long steps show how large the solution will be.
  const guessed = (): number => {
    const solver = linearise(time[1], initial, 8 / span);
    const jumps = [0.11, 0.37, 0.59, 1].map((share) =>
      solver.solve(grid.residual(time[0] + share * span, initial), 1e-3),
    );
    return Math.max(...jumps.map((jump) => spreadOf(jump))) || 0;
  };
  const least = spread ?? guessed();
  const size = (change: Float64Array, y: Float64Array): number => {
    const own = rootMeanSquare(y.map((value) => value - y[0]));
    return rootMeanSquare(change) / (Math.max(least, Math.min(own, spreadOf(y)), 1e-7 * Math.abs(y[0])) || 1);
  };
  const constantJacobian =
    !problem.features.has("nonlinear") &&
    !grid.groups.some(({ imposed }) => imposed.terms.some(({ coefficient }) => usesVariable(coefficient, "t")));
  const system = { residual: grid.residual.bind(grid), linearise, size, constantJacobian };

  const recording = new Recording(initial[0], (change, y) => size(change, y) / (2 * tolerance));
  let steps = 0;
  const options = { time, initial, tolerance, constrained: true, breakpoints: eventfulTimes(grid) };
  for (const step of bdfSteps(system, options)) {
    request.tick({ stage: "steps", nodes: grid.size, fraction: (step.to - time[0]) / span });
    recording.add(step.from, step.to, step.at);
    steps++;
  }
  return finished(grid, recording, steps);
}

/** For each stage after the first, how far it goes along the slope before it; then the weights of the slopes. */
const schemes = {
  euler: { reaches: [], weights: [1] },
  heun: { reaches: [1], weights: [1 / 2, 1 / 2] },
  rk4: { reaches: [1 / 2, 1 / 2, 1], weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6] },
} as const;
export type ExplicitScheme = keyof typeof schemes;

/** Equal explicit steps, for an equation that is linear in dt(u) and has values on every face. */
export function evolveExplicitly(grid: Grid, request: Request, scheme: ExplicitScheme, longest?: number): Evolved {
  const [start, end] = grid.posed.problem.time as readonly [number, number];
  const [inner, ...faces] = grid.groups;
  const { reaches, weights } = schemes[scheme];
  let [y] = initialState(grid);
  checkForward(grid, [y]);
  const rateTerm = inner.imposed.terms.filter(({ unknown }) => unknown.derivative[3] === 1);
  const masses = inner.imposed.stations.evaluator(rateTerm.map(({ coefficient }) => coefficient));
  const holds = faces.map(({ imposed }) => imposed.stations.evaluator([imposed.terms[0].coefficient]));

  const settle = (t: number, values: Float64Array): Float64Array => {
    const supplies = grid.supplies(t, []);
    faces.forEach(({ imposed, indices }, f) => {
      const [source, [factor]] = [imposed.source(supplies[f + 1]), holds[f](supplies[f + 1])];
      for (let i = 0; i < indices.length; i++) values[indices[i]] = -source[i] / factor[i];
    });
    return values;
  };
  const slope = (t: number, values: Float64Array): Float64Array => {
    const [supply] = grid.supplies(t, [values]);
    const [residual, [mass]] = [inner.imposed.residual(supply), masses(supply)];
    const rates = new Float64Array(grid.size);
    for (let i = 0; i < mass.length; i++) rates[inner.indices[i]] = -residual[i] / mass[i];
    return rates;
  };
  // The second derivative's eigenvalues reach about −10/h², and we keep half of the step that this allows.
  const stable = (): number => {
    const [supply] = grid.supplies(start, [y]);
    const [terms, [mass]] = [inner.imposed.operator(supply), masses(supply)];
    const rates = grid.lines.map(({ nodes }, axis) => {
      const gap = Math.min(...nodes.subarray(1).map((s, i) => s - nodes[i]));
      const own = weightsAlong(terms, axis, 2, mass.length);
      return (10 / gap ** 2) * own.reduce((most, weight, i) => Math.max(most, Math.abs(weight / mass[i])), 0);
    });
    return Math.min((end - start) / (4 * grid.shape[0]), 1 / rates.reduce((sum, rate) => sum + rate));
  };

  const count = Math.ceil((end - start) / (longest ?? stable()) - 1e-9);
  const step = (end - start) / count;
  const recording = new Recording(y, (change, x) => rootMeanSquare(change) / (1e-3 * request.tol * spreadOf(x) || 1));
  y = settle(start, y.slice());
  // A long run is kept at about a thousand levels, with a cubic through each four.
  const stride = Math.ceil(count / 1000);
  let known = [{ t: start, y }];
  for (let n = 0; n < count; n++) {
    const t = start + n * step;
    request.tick({ stage: "steps", nodes: grid.size, fraction: n / count });
    const slopes = [slope(t, y)];
    reaches.forEach((reach, k) =>
      slopes.push(slope(t + reach * step, settle(t + reach * step, addScaled(y.slice(), reach * step, slopes[k])))),
    );
    const to = n === count - 1 ? end : t + step;
    y = settle(
      to,
      slopes.reduce((sum, rates, k) => addScaled(sum, step * (weights[k] as number), rates), y.slice()),
    );
    if (!(norm(y) < 1e100)) {
      throw new RbfError("diverged", `Explicit steps of ${step.toPrecision(3)} blew up at t = ${to.toPrecision(4)}.`, {
        remedy: "Shorten the step, or use the scheme bdf.",
      });
    }
    if ((count - 1 - n) % stride > 0) continue;
    known = [...known.slice(-3), { t: to, y }];
    if (known.length < 4 && n < count - 1) continue;
    const at = (when: number): Float64Array => {
      const shares = polynomialWeights(
        known.map((level) => level.t),
        when,
      );
      return known.reduce(
        (sum, level, k) => addScaled(sum, shares[k], level.y),
        new Float64Array(grid.size) as Float64Array,
      );
    };
    recording.add(known[0].t === start ? start : known[known.length - 2].t, to, at);
  }
  return finished(grid, recording, count);
}
