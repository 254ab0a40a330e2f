import {
  acceptOnly,
  assess,
  defineMethod,
  isRbfError,
  evaluateAt,
  rootMeanSquare,
  weightedMean,
  type Approximation,
  type Expression,
  type Posed,
  type Refusal,
  type Request,
  type Spacing,
  type Warning,
} from "@rbf/core";
import { asShape, scatterNodes, type NodeSet } from "@rbf/geometry";
import { addScaled, maxNorm, multiplySparse, norm, sparseLu } from "@rbf/linalg";
import { freeModes } from "../drivers/free-modes.js";
import { nodalField } from "../drivers/nodal-field.js";
import { illPosed, refuseInverse, steadiest } from "../drivers/regularise.js";
import { weightedRows } from "../conditions.js";
import type { Tick } from "../forms/form.js";
import { isSharp } from "../forms/sources.js";
import { conditionsFrom, refuseConditions, valuesAt } from "../problems/conditions.js";
import { readEquation, type SteadyEquation } from "../problems/equation.js";
import { interiorSpacing, resolutions } from "../resolutions.js";
import { annihilatorOf } from "./annihilator.js";
import type { Annihilator } from "./expansion.js";
import { weightedFit } from "./least-squares.js";
import { localSystem, type LocalSystem } from "./system.js";

export interface LmfsOptions {
  /** Of the local expansions. A ring of sources at ten radii, truncated at 10⁻ᵖ, keeps about the degree p. */
  readonly degree?: number;
  /** The nodes in a stencil. */
  readonly neighbors?: number;
  /** In an inverse problem, the weight of the equation against the data. By default it is chosen from the data. */
  readonly weight?: number;
}

export interface LmfsDetails {
  /** The product of factors Δ − μ that takes the source to zero, where there is one. */
  readonly annihilator: Annihilator | undefined;
}

const weights = [0.03, 0.3, 3, 30, 300, 3000];

interface Regularised {
  readonly weight: number;
  readonly values: Float64Array;
  /** How far other answers that fit the data lie from it, relative to its spread. */
  readonly doubt: number;
  readonly warnings: readonly Warning[];
}

function regularised(
  system: LocalSystem,
  data: Float64Array,
  nodes: NodeSet,
  tried: readonly number[],
  stated: number | undefined,
  tick: Tick,
): Regularised {
  const sides = system.sides(data);
  const candidates = tried.flatMap((weight, k) => {
    try {
      const values = weightedFit(system, data.length, weight, nodes, tick)(sides);
      const misses = addScaled(multiplySparse(system.matrix, values), -1, sides).subarray(0, data.length);
      return [{ weight, values, miss: norm(misses) / Math.sqrt(data.length) }];
    } catch (error) {
      // The heaviest weights can be too much for the normal equations.
      if (k >= 2 && isRbfError(error) && error.code === "singular") return [];
      throw error;
    }
  });
  const areas = nodes.spacings.map((h) => h * h);
  const { chosen, rival, doubt } = steadiest(
    candidates,
    (a, b) => rootMeanSquare(addScaled(a.values.slice(), -1, b.values), areas),
    (candidate) => candidate.weight === (stated ?? candidate.weight),
  );
  const spread = rootMeanSquare(chosen.values, areas, weightedMean(chosen.values, areas));
  const scale = spread > 1e-9 * maxNorm(chosen.values) ? spread : maxNorm(chosen.values) || 1;
  const worst = maxNorm(addScaled(rival.values.slice(), -1, chosen.values));
  return { ...chosen, doubt: doubt / scale, warnings: [illPosed(worst / scale)] };
}

function* approximations(
  problem: Posed,
  request: Request,
  options: LmfsOptions,
): Generator<Approximation<LmfsDetails>> {
  const shape = asShape(problem.domain);
  const { operator, sources } = readEquation(problem, false) as SteadyEquation;
  const isInverse = problem.features.has("inverse");
  const tick = (stage: string): void => request.tick({ stage });
  const conditions = conditionsFrom(problem);
  const { degree = isInverse ? 5 : request.tol < 1e-6 ? 8 : 6 } = options;
  const { neighbors = 4 * degree + (isInverse ? 16 : 6) } = options;
  const sourceAt = (formula: Expression, points: Float64Array): Float64Array =>
    valuesAt(problem, formula, { points }, 0, problem.equations[0].path);
  const ladder = { first: 300, growth: 2, most: isInverse ? 5000 : 80_000 };
  const tips = isInverse ? [] : shape.corners.filter(isSharp).map(({ point }) => point);
  const spacingOf = (count: number): Spacing => interiorSpacing(shape, count, 120, tips);
  const nodesOf = (count: number): NodeSet =>
    scatterNodes(shape, spacingOf(count), { seed: request.seed, most: 5e5, tick: () => tick("nodes") });
  const sample = nodesOf(ladder.first).points;
  const annihilator = annihilatorOf(
    sources[0],
    (formula) => evaluateAt([formula], problem.coordinates, { points: sample })[0],
    shape.size,
  );
  // A stated weight is kept. Its neighbours are still tried, to show how much it matters.
  const { weight } = options;
  const tried = weight === undefined ? weights : [weight / 10, weight, 10 * weight];
  let doubt = 0;

  function* rungs(): Generator<Approximation<LmfsDetails>> {
    for (const count of resolutions(request, ladder, (of) => nodesOf(of).count)) {
      const nodes = nodesOf(count);
      const rows = conditions(nodes.boundary);
      const source = sourceAt(sources[0], nodes.points);
      const system = localSystem({
        nodes,
        shift: operator.shift,
        source,
        annihilator,
        conditions: rows,
        degree,
        neighbors,
        everywhere: isInverse,
        tick,
      });
      const data = rows.data(0);
      const fit = isInverse ? regularised(system, data, nodes, tried, weight, tick) : undefined;
      const factors = fit
        ? undefined
        : sparseLu(system.matrix, { places: { points: nodes.points, dimension: 2 }, tick: () => tick("factors") });
      const values = fit?.values ?? (factors?.solve(system.sides(data)) as Float64Array);
      doubt = fit?.doubt ?? 0;
      yield {
        nodes: nodes.count,
        result: { kind: "field", field: nodalField(nodes.points, 2, Math.max(4, degree), spacingOf(count), values) },
        options: { degree, neighbors, ...(fit && { weight: fit.weight }) },
        warnings: fit?.warnings,
        condition: factors && (() => factors.condition()),
        details: { annihilator },
      };
    }
  }
  for (const rung of assess(problem, rungs()))
    yield { ...rung, errorEstimate: isInverse ? 2 * (rung.errorEstimate + doubt) : rung.errorEstimate };
}

function accepts(problem: Posed, { degree = 6, neighbors = Infinity }: LmfsOptions): true | Refusal {
  const verdict = acceptOnly(problem, ["2D", "inverse", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  const equation = readEquation(problem, false);
  const refusal = "reason" in equation ? equation : (refuseConditions(problem) ?? refuseInverse(problem));
  if (refusal) return refusal;
  if (neighbors < 2 * degree + 4) return { reason: `the degree ${degree} needs at least ${2 * degree + 4} neighbors` };
  const shape = asShape(problem.domain);
  const step = shape.size / 50;
  const rows = weightedRows(
    conditionsFrom(problem),
    shape.boundaryNodes(() => step),
    () => step,
    shape.size,
  );
  return (
    freeModes(shape, (equation as SteadyEquation).operator, rows).length === 0 || {
      reason: "it needs a value somewhere on the boundary, and has only fluxes",
      remedy: "Use mfs.",
    }
  );
}

/** The localised method of fundamental solutions. */
export const lmfs = /* @__PURE__ */ defineMethod<LmfsOptions, LmfsDetails>({
  name: "lmfs",
  summary: "Fundamental solutions on small stencils: sparse forward and inverse Cauchy problems in 2D",
  options: {
    degree: {
      type: "integer",
      min: 2,
      max: 12,
      about: "The degree of the local expansions. By default 6, or 8 below 1e-6, or 5 in an inverse problem.",
    },
    neighbors: {
      type: "integer",
      min: 8,
      max: 500,
      about: "The nodes in a stencil. By default 4 degree + 6, or + 16 in an inverse problem.",
    },
    weight: {
      type: "number",
      above: 0,
      about: "The weight of the equation against the data in an inverse problem. By default several are tried.",
    },
  },
  accepts,
  approximations,
});
