import {
  acceptOnly,
  assess,
  conditionsOf,
  defineMethod,
  invalid,
  orderInTime,
  RbfError,
  spaceOrder,
  termsOf,
  type Approximation,
  type Domain,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { march } from "./march.js";
import { countAt, isSeries, planAt, type SpaceTimeOptions } from "./plan.js";
import { slabField } from "./slab.js";

export interface SpaceTimeDetails {
  /** The times at which the slabs start. */
  readonly slabs: readonly number[];
  /** What the equation and the data leave over at sites that were not collocated, as a share of the spread. */
  readonly residual: number;
  /** The size of the last term in time, as a share of the spread. */
  readonly tail: number;
  readonly factorisations: number;
}

/** Basis functions in a slab: by itself the method stops at the first, and it refuses the second. */
const [mostChosen, mostStated] = [2400, 6000];

function accepts(problem: Posed): true | Refusal {
  const verdict = acceptOnly(problem, ["1D", "2D", "3D", "transient", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  const { domain, time, equations, unknowns } = problem;
  if (!domain || !("soundings" in domain)) return { reason: "its domain is not a shape of @rbf/geometry" };
  const orders = [...equations, ...conditionsOf(problem)]
    .flatMap(({ residual }) => termsOf(residual))
    .map(({ unknown }) => spaceOrder(unknown.derivative) + unknown.derivative[3]);
  if (Math.max(...orders) > 2)
    return { reason: "it does not handle derivatives above order 2 in space and time together" };
  if (time && orderInTime(equations, unknowns[0], time[0]) > 0) {
    return problem.history.length === 0 || { reason: "it needs initial values, not a history" };
  }
  return (
    orders.includes(0) || { reason: `the problem fixes ${unknowns[0]} only up to a constant`, remedy: "Use rbf-fd." }
  );
}

/** The degrees, or the numbers of sources, to climb through. */
function levelsOf(problem: Posed, { nodes }: Request, options: SpaceTimeOptions): number[] {
  const series = isSeries(options);
  const stray = (series ? ["degree"] : ["sourceCount", "orders", "enlargement", "placement", "decay"]).find(
    (key) => options[key as keyof SpaceTimeOptions] !== undefined,
  );
  if (stray)
    throw invalid(`The ${series ? "series" : "polynomial"} basis has no ${stray}.`, { path: ["method", stray] });
  const growth = series ? 1.6 : [1.5, 1.35, 1.25][(problem.domain as Domain).dimension - 1];
  let last = series ? options.sourceCount : options.degree;
  if (last === undefined && nodes !== undefined) for (last = 3; countAt(problem, options, last + 1) <= nodes; ) last++;
  if (last !== undefined) {
    if (countAt(problem, options, last) <= mostStated) return [Math.min(last - 1, Math.floor(last / growth)), last];
    throw new RbfError("too-large", `A slab holds at most ${mostStated} basis functions.`, {
      remedy: "Ask for fewer, or use rbf-fd.",
    });
  }
  const levels: number[] = [];
  // Degrees rise by even steps, since a symmetric solution gains nothing from one more.
  for (let level = series ? 12 : 4; countAt(problem, options, level) <= mostChosen && level <= 300; ) {
    levels.push(level);
    level = Math.max(level + 2, 2 * Math.round((level * growth) / 2));
  }
  return levels;
}

function* rungs(
  problem: Posed,
  request: Request,
  options: SpaceTimeOptions,
): Generator<Approximation<SpaceTimeDetails>> {
  const levels = levelsOf(problem, request, options);
  for (const [rung, level] of levels.entries()) {
    const plan = planAt(problem, options, level, request.seed);
    const depth = levels.length === 2 ? 6 + rung : 2 + 2 * rung;
    const cutting = { slabs: options.slabs, tolerance: request.tol, depth };
    const { slabs, solver, ...found } = march(problem, plan, cutting, request);
    const starts = slabs.map(({ start }) => start);
    const times = problem.time && Float64Array.from([...starts, problem.time[1]]);
    yield {
      nodes: plan.count,
      result: { kind: "field", field: { ...slabField(problem, slabs), nodes: plan.nodes, times } },
      options: { ...plan.options, ...(problem.time && { slabs: slabs.length }) },
      condition: () => solver.condition(),
      details: { ...found, slabs: starts },
    };
  }
}

/** Least-squares collocation in space and time at once, after Ku, Xiao and Liu. */
export const spaceTime = defineMethod<SpaceTimeOptions, SpaceTimeDetails>({
  name: "space-time",
  summary: "One least-squares solve for a whole history, for linear problems with very smooth solutions",
  options: {
    basis: {
      type: "text",
      choices: ["polynomial", "series"],
      about: "Chebyshev polynomials (the default), or the paper's radial series.",
    },
    degree: {
      type: "integer",
      min: 3,
      about: "The polynomials' total degree in space. By default it rises until the tolerance is met.",
    },
    sourceCount: {
      type: "integer",
      min: 4,
      about: "The series' number of sources. By default it rises until the tolerance is met.",
    },
    orders: {
      type: "integer",
      min: 1,
      max: 40,
      about: "Powers of r at each source: 8 by default, or 16 in a steady problem.",
    },
    enlargement: {
      type: "number",
      above: 1,
      about: "How far the boundary is blown up to carry the sources. 3 by default.",
    },
    placement: { type: "text", choices: ["outside", "inside"], about: "Where the sources lie. Outside by default." },
    decay: {
      type: "number",
      min: 0,
      about: "The rate in the series' factor exp(-decay k t): 0 by default, 1 in the paper.",
    },
    slabs: { type: "integer", min: 1, about: "So many equal slabs of time. By default they are halved where needed." },
  },
  accepts,
  *approximations(problem, request, options) {
    for (const rung of assess(problem, rungs(problem, request, options))) {
      // Two rungs can agree on missing the same feature; the fresh sites and the tail in time would still show it.
      const { residual, tail } = rung.details;
      yield { ...rung, errorEstimate: Math.max(rung.errorEstimate, residual, isSeries(options) ? 0 : tail / 4) };
    }
  },
});
