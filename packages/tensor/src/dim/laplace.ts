import { conditionsOf, RbfError, sourceOf, usesVariable, type Field, type Request } from "@rbf/core";
import { addScaled, norm, scaled } from "@rbf/linalg";
import { weightsAlong } from "../blocks/stations.js";
import { checkForward, eventfulTimes, initialState } from "../grids/evolution.js";
import { spreadOf, type Grid } from "../grids/grid.js";
import { invert, invertedStep, type Inverse, type Responses, type Series } from "./durbin.js";
import { forcingOf, type Forcing } from "./forcing.js";
import { Resolvent } from "./resolvent.js";
import type { Pencil } from "./routes.js";

export interface DurbinOptions {
  readonly terms?: number;
  readonly period?: number;
  readonly damping?: number;
  readonly inversion?: "filtered" | "plain";
}

/** Each window of time is a quarter of the one before. The first few are always made, the others when they are read. */
const [firstWindows, windows] = [3, 12];
const [mostTerms, mostVectors] = [5000, 400];

/** The highest frequency of a wave that the grid resolves. */
function fastestWave(grid: Grid): number {
  const { length } = grid.groups[0].indices;
  const [[terms], [inertia]] = [[1], [0, 0, 1]].map((rates) => grid.operator(0, [], rates));
  const [mass, reaction] = [inertia, terms].map((own) => weightsAlong(own, 0, 0, length));
  const bends = grid.shape.map((_, axis) => weightsAlong(terms, axis, 2, length));
  return mass.reduce((most, own, i) => {
    const stiffness = bends.reduce(
      (sum, bend, axis) => sum + Math.abs(bend[i]) * grid.shape[axis] ** 2,
      Math.abs(reaction[i]),
    );
    return own === 0 ? most : Math.max(most, Math.sqrt(stiffness / Math.abs(own)));
  }, 0);
}

/** The responses of the change since the start. A wave is a system for the values and their rates over the shift. */
function responder(
  pencil: Pencil,
  loads: readonly Float64Array[],
  rate: Float64Array | undefined,
): (shift: number) => Responses {
  const n = loads[0].length;
  const [damper, inertia] = [pencil.product([0, 1]), rate && pencil.product([0, 0, 1])];
  return (shift) => {
    const solver = pencil.solver([1, shift, shift ** 2]);
    const solve = (force: Float64Array, drift?: Float64Array): Float64Array => {
      if (!inertia) return solver.solve(force);
      const values = solver.solve(drift ? addScaled(force.slice(), shift, inertia(drift)) : force);
      const state = new Float64Array(2 * n);
      state.set(values);
      state.set(drift ? addScaled(values.slice(), -1 / shift, drift) : values, n);
      return state;
    };
    const apply = (y: Float64Array): Float64Array =>
      inertia
        ? solve(addScaled(damper(y.subarray(0, n)), shift, inertia(y.subarray(n))), y.subarray(0, n))
        : solve(damper(y));
    return { shift, resolvents: loads.map((load, j) => new Resolvent(apply, solve(load, j === 0 ? rate : undefined))) };
  };
}

/** The rate at which the fastest unstable mode grows, which the line of inversion must clear. */
function growthOf({ shift, resolvents }: Responses): number {
  const poles = resolvents.flatMap((resolvent) => resolvent.settled());
  return Math.max(0, ...poles.map(({ real, imaginary }) => shift - real / (real ** 2 + imaginary ** 2)));
}

/** A linear problem whose coefficients do not change in time. `error` is the inversion's own. */
export function solveByTransform(
  grid: Grid,
  pencil: Pencil,
  request: Request,
  options: DurbinOptions,
): { field: Field; error: number; terms: number } {
  const { problem } = grid.posed;
  const [start, end] = problem.time as readonly [number, number];
  const span = end - start;
  const tolerance = Math.max(1e-12, request.tol / 20);
  const tick = (): void => request.tick({ stage: "transform", nodes: grid.size });
  const [initial, rate] = initialState(grid) as [Float64Array, Float64Array?];
  checkForward(grid, []);

  const steady = pencil.load(start + span / 2);
  const changes = [...problem.equations, ...conditionsOf(problem)].some(({ residual }) =>
    usesVariable(sourceOf(residual), "t"),
  );
  const changing = (): Forcing => {
    // A row's size is its answer to a smooth function of unit size.
    const times = pencil.product([1, 10 / span, 100 / span ** 2]);
    const bumps = [0, 1, 2].map((kind) =>
      times(
        grid.gather(({ imposed }) =>
          Float64Array.from(imposed.stations.references, (at) => at.reduce((sum, s) => sum + s ** kind, 0)),
        ),
      ),
    );
    const sizes = steady.map((_, i) => Math.hypot(...bumps.map((bump) => bump[i])) || 1);
    const events = eventfulTimes(grid).map((time) => time - start);
    const load = (time: number): Float64Array => addScaled(pencil.load(start + time), -1, steady);
    return forcingOf(load, sizes, span, events, { tolerance: Math.max(1e-13, tolerance / 30), tick });
  };
  const forcing = changes
    ? changing()
    : { shapes: [], edges: [], isResolved: true, amplitudes: () => new Float64Array(0) };
  const responsesAt = responder(
    pencil,
    [addScaled(steady.slice(), -1, pencil.product([1])(initial)), ...forcing.shapes],
    rate,
  );

  const isFiltered = options.inversion !== "plain";
  const isSingle = !isFiltered || options.period !== undefined;
  const reachOf = (level: number): number => span / 4 ** level;
  const prepared = Array.from({ length: isSingle ? 1 : firstWindows }, (_, level) => {
    const responses = responsesAt(12.3 / reachOf(level));
    responses.resolvents.forEach((resolvent) => resolvent.grow(20, tick));
    return responses;
  });
  const growth = Math.max(...prepared.map(growthOf));
  if (growth * span > 60) {
    throw new RbfError(
      "not-converged",
      `The solution grows as exp(${growth.toPrecision(3)} t), which is too fast to invert.`,
      {
        remedy: "Shorten the time span, or check the signs in the equation.",
      },
    );
  }

  const fastest = fastestWave(grid);
  const length = Math.sqrt(grid.size);
  // A solution that dies away early is still measured by its size at the start.
  const atStart = spreadOf(initial.map((value) => value - initial[0]));
  let scale = 0.02 * atStart;
  const windowAt = (
    level: number,
    poll?: () => void,
  ): { series: Series; inverse: Inverse; error: number; spread: number } => {
    const reach = reachOf(level);
    const responses = prepared[level] ?? responsesAt(12.3 / reach);
    const period = options.period ?? 4 * reach;
    const damping = growth + (options.damping ?? 4 - Math.log(tolerance)) / period;
    // Two short series can agree in missing a frequency, so the first has room for the waves and the load.
    const panels = forcing.edges.filter((edge) => edge <= reach).length;
    const needed = Math.ceil(Math.max(80, (fastest * period) / 4, (3 * panels * period) / reach));
    const checks = [0.27, 0.39, 0.5, 0.62, 0.76, 0.89, 1].map((share) => share * reach);
    const most = Math.min(mostVectors, Math.ceil(2e7 / (grid.size * responses.resolvents.length)));
    for (let terms = options.terms ?? Math.min(needed, mostTerms); ; ) {
      const series = { damping, period, terms, isFiltered };
      responses.resolvents.forEach((resolvent) => resolvent.grow(20, poll));
      const inverse = invert(series, responses, forcing, grid.size, poll);
      const found = checks.map((time) => inverse.at(time, 0));
      const spread = spreadOf(...found.map((change) => addScaled(change.slice(), 1, initial)));
      const own = Math.max(scale, spread) || 1;
      const misses = inverse.residuals.map((residual) => residual / (length * own));
      const short = responses.resolvents.filter(
        (resolvent, j) => !(misses[j] < tolerance / misses.length) && !resolvent.isComplete && resolvent.size < most,
      );
      short.forEach((resolvent) => resolvent.grow(Math.ceil(1.6 * resolvent.size), poll));
      if (short.length > 0) continue;
      const gaps = checks.map((time, k) => norm(addScaled(inverse.at(time, 0, 0.7), -1, found[k])) / (length * own));
      const cut = Math.hypot(...gaps) / Math.sqrt(gaps.length);
      if (cut > tolerance && options.terms === undefined && terms < mostTerms) {
        terms = Math.min(mostTerms, 2 * terms);
        continue;
      }
      if (level === 0) scale = own;
      const wrapped = (Math.exp(-(damping - growth) * period) * Math.max(...found.map(norm))) / (length * own);
      const error =
        needed > mostTerms || !forcing.isResolved ? Infinity : cut + wrapped + misses.reduce((a, b) => a + b);
      return { series, inverse, error: error * own, spread };
    }
  };

  const made = prepared.map((_, level) => windowAt(level, tick));
  while (!isSingle && made.length < windows && made[made.length - 1].spread < 0.1 * atStart)
    made.push(windowAt(made.length, tick));
  const [missed, size] = (["error", "spread"] as const).map((key) =>
    Math.hypot(...made.map((own, level) => own[key] / 2 ** level)),
  );
  const error = missed / (size || 1);
  const course = (time: number, order: number): Float64Array => {
    const since = Math.max(0, time - start);
    if (isFiltered && since === 0 && order < (rate ? 2 : 1)) return order === 0 ? initial : (rate as Float64Array);
    const level = isSingle ? 0 : Math.max(0, Math.min(windows - 1, Math.floor(Math.log2(span / since) / 2)));
    const { series, inverse } = (made[level] ??= windowAt(level));
    const at = isFiltered && !isSingle ? Math.max(since, reachOf(level) / 4) : since;
    return addScaled(
      scaled(initial, isFiltered ? Number(order === 0) : invertedStep(series, at, order)),
      1,
      inverse.at(at, order),
    );
  };
  const times = Float64Array.from([...made.keys()].reverse(), (level) => start + reachOf(level));
  return { field: grid.field(course, times), error, terms: made[0].series.terms };
}
