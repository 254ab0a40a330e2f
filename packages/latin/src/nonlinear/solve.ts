// ∂e(u)/∂t − div σ(u, ∇u) = f by LATIN: a local stage that obeys the laws alternates with a global one that balances.
import { checkSchema, formatPoint, invalid, type Schema } from "@rbf/core";
import {
  bounded,
  factorise,
  systemMatrix,
  type Bounded,
  type Condition,
  type DiffusionSpace,
  type Operators,
  type Wall,
} from "../spaces/space.js";
import {
  checkMonotone,
  chooseDirections,
  geometricMean,
  type Directions,
  type Extent,
  type Laws,
} from "./directions.js";
import { checkTimes, differenceAt, levelAt, mismatchOf, widen } from "./levels.js";
import { Mixing } from "./mixing.js";
import { Stages, type Balanced, type Factored, type Level } from "./stages.js";

export interface IterationOptions {
  readonly relaxation?: number;
  readonly acceleration?: number;
  readonly window?: number;
  readonly order?: 1 | 2;
  readonly mostIterations?: number;
  readonly directions?: { readonly storage?: number; readonly flux?: number };
}

export const iterationSchemas: Record<keyof IterationOptions, Schema> = {
  relaxation: { type: "number", above: 0, max: 1, about: "The share of each update that is taken, 0.8 by default." },
  acceleration: {
    type: "integer",
    min: 0,
    max: 50,
    about: "How many past iterates are mixed in: 8 by default, 0 for plain LATIN.",
  },
  window: {
    type: "integer",
    min: 1,
    about: "Time levels that are iterated together: 1 by default; all of them is classical LATIN.",
  },
  order: { type: "integer", min: 1, max: 2, about: "Backward Euler (1), or BDF2 (2, the default)." },
  mostIterations: { type: "integer", min: 1, about: "The most iterations for each window. By default 2000." },
  directions: {
    type: "record",
    keys: { storage: { type: "number", above: 0 }, flux: { type: "number", above: 0 } },
    about: "The search directions c0 and k0. By default, typical slopes of the laws.",
  },
};

export interface LatinProblem extends Laws, IterationOptions {
  readonly space: DiffusionSpace;
  readonly boundary: (wall: Wall) => Condition;
  /** The levels, with the start. A steady problem has none. */
  readonly times?: ArrayLike<number>;
  /** Levels at which the data jump or bend. */
  readonly breakpoints?: readonly number[];
  /** In a steady problem it is the guess, by default the mean of the fixed values. */
  readonly initial?: number | ((point: Float64Array) => number);
  /** e at the start, where u does not settle it: at the melting point any share may be liquid. */
  readonly initialStored?: (point: Float64Array) => number;
  /** The mismatch η at which a window is done, 1e-8 by default. */
  readonly tol?: number;
  /** Keeps u alone, which saves two thirds of the memory or more. */
  readonly valuesOnly?: boolean;
  /** Called in each iteration with the share of the levels that is done. It may throw to stop. */
  readonly tick?: (fraction: number) => void;
}

export interface LatinResult {
  readonly operators: Operators;
  /** For each level from the start on, or for the steady state: u and e at the nodes, and −σ at the flux points. */
  readonly values: readonly Float64Array[];
  readonly stored: readonly Float64Array[];
  readonly fluxes: readonly Float64Array[];
  /** For each window, η after each iteration. */
  readonly mismatches: readonly (readonly number[])[];
  readonly converged: boolean;
  /** Why the iteration stopped short. The histories then end with the last level that converged. */
  readonly failure?: string;
  readonly factorisations: number;
}

/** A level with its factors, its parts of the state and of the next one, and e at the two levels before. */
interface Work {
  readonly level: Level;
  readonly solver: Factored["solver"];
  readonly scale: number;
  readonly own: Float64Array;
  readonly next: Float64Array;
  readonly past: readonly Float64Array[];
}

function startOf({ mass, nodes, dimension, fixed }: Bounded, { initial, times, storage }: LatinProblem): Float64Array {
  if (times && (initial === undefined || !storage))
    throw invalid("A transient problem needs a storage law and initial values.");
  const given = initial ?? [...fixed.values()].reduce((sum, value) => sum + value(0) / fixed.size, 0);
  return mass.map((_, i) => {
    const point = nodes.subarray(i * dimension, (i + 1) * dimension);
    const value = typeof given === "number" ? given : given(point);
    if (Number.isFinite(value)) return value;
    throw invalid(`This is ${value} at ${formatPoint(point)}.`, { path: [times ? "initial" : "guess"] });
  });
}

/** Factors serve rates within this ratio of their own, which spans the first step and BDF2. */
const rateSlack = 1.6;

export function solveLatin(problem: LatinProblem): LatinResult {
  const {
    times,
    tol = 1e-8,
    relaxation = 0.8,
    acceleration = 8,
    order = 2,
    mostIterations = 2000,
    directions: stated,
    tick,
  } = problem;
  for (const [key, schema] of Object.entries(iterationSchemas)) {
    const value = problem[key as keyof IterationOptions];
    if (value !== undefined) checkSchema(schema, value, [key]);
  }
  if (times) checkTimes(times);
  const laws: Laws = { ...problem, storage: times && problem.storage };
  const space = bounded(problem.space, problem.boundary);
  if (space.dimension > 2) throw invalid("The laws are for one or two dimensions.");
  const stages = new Stages(space, laws);
  const first = stages.start(startOf(space, problem), times?.[0] ?? 0);
  const { initialStored } = problem;
  if (times && initialStored)
    first.stored.set(
      first.stored.map((_, i) => initialStored(space.nodes.subarray(i * space.dimension, (i + 1) * space.dimension))),
    );
  const steps = times ? times.length - 1 : 1;
  const window = Math.min(problem.window ?? 1, steps);
  const size = Math.hypot(
    ...[0, 1].slice(0, space.dimension).map((axis) => {
      const [low, high] = widen(
        [Infinity, -Infinity],
        space.nodes.filter((_, at) => at % space.dimension === axis),
      );
      return high - low;
    }),
  );

  let range = widen([Infinity, -Infinity], first.u);
  for (let k = steps; k > 0; k -= Math.ceil(steps / 32))
    range = widen(
      range,
      Float64Array.from(space.fixed.values(), (value) => value(times?.[k] ?? 0)),
    );
  const extentOf = ([low, high]: number[], time: number, steepness = (high - low) / size): Extent => ({
    low,
    high,
    steepness,
    time,
  });
  let surveyed = 0;
  const choose = (extent: Extent): Directions => {
    surveyed = extent.high - extent.low;
    const chosen = chooseDirections(space, laws, extent);
    if (stated?.storage) chosen.storage.fill(stated.storage);
    if (stated?.flux) chosen.flux.fill(stated.flux);
    return chosen;
  };
  const halfway = times?.[Math.ceil(steps / 2)] ?? 0;
  checkMonotone(space, laws, extentOf(range, halfway));
  let directions = choose(extentOf(range, halfway));

  const restarts = new Set(problem.breakpoints);
  const differences = (k: number): number[] =>
    times ? differenceAt(times, k, order === 1 || k === 1 || restarts.has(times[k - 1])) : [0, 0, 0];
  let [held, factorisations]: [Factored[], number] = [[], 0];
  const factorsFor = (k: number): Factored => {
    const [own, next] = [k, Math.min(k + 1, steps)].map((level) => differences(level)[0]);
    const serves = (rate: number): boolean => rate <= rateSlack * own && own <= rateSlack * rate;
    const known = held.find(({ rate }) => serves(rate));
    if (known) return known;
    const rate = serves(next) ? next : own;
    const nodal = directions.storage.map((direction, i) => rate * direction + directions.reaction[i]);
    held = [
      { rate, solver: factorise(space, systemMatrix(space, nodal, directions.flux, directions.films)) },
      ...held.slice(0, 3),
    ];
    factorisations++;
    return held[0];
  };

  const length = first.u.length + first.sigma.length;
  const [state, update, scales] = [0, 1, 2].map(() => new Float64Array(window * length));
  const mixing = new Mixing(state.length, acceleration, relaxation);
  const part = (whole: Float64Array, w: number): Float64Array => whole.subarray(w * length, (w + 1) * length);

  /** Iterates the levels from k on until they are done, and returns the history of η. */
  const iterate = (levels: readonly Level[], k: number, before: readonly Balanced[]): number[] => {
    const chain = [before[1], before[0], ...levels].map(({ stored }) => stored);
    const prepare = (): Work[] => {
      mixing.forget();
      for (const whole of [state, update, scales]) whole.fill(0, levels.length * length);
      return levels.map((level, w) => {
        const { rate, solver } = factorsFor(k + w);
        const scale = times ? rate / level.rate : 1;
        stages.stateOf(level, directions, scale, part(state, w));
        stages.scalesOf(level, directions, scale, size, part(scales, w));
        return { level, solver, scale, own: part(state, w), next: part(update, w), past: [chain[w + 1], chain[w]] };
      });
    };
    const history: number[] = [];
    for (let work = prepare(), review = times && k > 1 ? 32 : 8; history.length < mostIterations; ) {
      tick?.((k - 1) / steps);
      let reached = range;
      for (const { level, solver, scale, own, next, past } of work) {
        stages.local(level, own, directions, scale);
        stages.global(level, past, directions, scale, solver);
        stages.stateOf(level, directions, scale, next);
        reached = widen(reached, level.u);
      }
      const { values, gradients, steepness } = mismatchOf(levels);
      // The floor keeps round-off in a uniform field from counting as a mismatch.
      const spread = Math.max((reached[1] - reached[0]) / 4, (1e-12 / tol) * Math.abs(reached[0])) || Number.MIN_VALUE;
      const mismatch = Math.max(values / spread, gradients / Math.max(steepness, spread / size));
      history.push(mismatch);
      if (!(mismatch > tol)) break;
      // The directions are reviewed when the iteration drags, or leaves the range for which they were chosen.
      const hasDragged = history.length === review;
      if (hasDragged || reached[1] - reached[0] > 2 * surveyed) {
        if (hasDragged) review *= 2;
        const better = choose(extentOf(reached, levels[0].time, steepness));
        if (differ(directions, better, levels[0].rate, size)) {
          [directions, held] = [better, []];
          work = prepare();
          continue;
        }
      }
      for (let i = 0; i < update.length; i++) update[i] -= state[i];
      mixing.advance(state, update, scales);
    }
    return history;
  };

  const [values, stored, fluxes]: Float64Array[][] = [[], [], []];
  const keep = (level: Balanced): void => {
    values.push(level.u);
    range = widen(range, level.u.subarray(0, space.laplacian ? space.weights.length : undefined));
    if (problem.valuesOnly) return;
    stored.push(level.stored);
    fluxes.push(level.sigma.map((value) => -value));
  };
  if (times) keep(first);
  const mismatches: number[][] = [];
  let [before, failure]: [Balanced[], string | undefined] = [[first, first], undefined];
  for (let k = 1; k <= steps && !failure; k += window) {
    const levels = Array.from({ length: Math.min(window, steps + 1 - k) }, (_, w) => {
      const ahead =
        times && window === 1 && k > 2 ? Math.min(1, (times[k] - times[k - 1]) / (times[k - 1] - times[k - 2])) : 0;
      // Data that jump at a level are read just before it.
      const time = times
        ? times[k + w] - (restarts.has(times[k + w]) ? 1e-9 * (times[k + w] - times[k + w - 1]) : 0)
        : 0;
      return levelAt(space, laws, time, differences(k + w), before, ahead);
    });
    const history = iterate(levels, k, before);
    mismatches.push(history);
    const last = history[history.length - 1];
    if (last <= tol) levels.forEach(keep);
    else failure = failureOf(last, history.length, times?.[k]);
    before = [...levels]
      .reverse()
      .concat(before as Level[])
      .slice(0, 2);
  }
  checkMonotone(space, laws, extentOf(range, times?.[Math.min(steps, values.length)] ?? 0));
  return { operators: space, values, stored, fluxes, mismatches, converged: !failure, failure, factorisations };
}

/** Whether other directions are worth a new factorisation. */
function differ(old: Directions, next: Directions, rate: number, size: number): boolean {
  const measures = ({ storage, flux, reaction, films }: Directions): number[] => {
    const k = geometricMean(flux);
    const nodal = storage.map((direction, i) => rate * direction + reaction[i] + k / size ** 2);
    return [k, geometricMean(nodal), Math.max(0, ...films) + k / size];
  };
  const before = measures(old);
  return measures(next).some((measure, i) => Math.abs(Math.log(measure / before[i])) > Math.log(2.5));
}

function failureOf(mismatch: number, iterations: number, time: number | undefined): string {
  const when = time === undefined ? "" : ` in the step to t = ${Number(time.toPrecision(6))}`;
  return Number.isFinite(mismatch)
    ? `The LATIN iteration stalled${when}: after ${iterations} iterations the laws and the balance still differ by ${mismatch.toExponential(1)}. Strong convection, a source that grows with u or a poor search direction does that.`
    : `The LATIN iteration diverged${when}: the solution blows up or leaves the range in which the laws have values, or convection is too strong for it.`;
}
