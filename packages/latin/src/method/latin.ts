import {
  acceptOnly,
  defineMethod,
  invalid,
  isRbfError,
  ladder,
  RbfError,
  spacingFor,
  verdictOf,
  type Approximation,
  type Domain,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { missesData } from "@rbf/numerics";
import { strategies, type Strategy } from "../linear/solve.js";
import { iterationSchemas, solveLatin, type IterationOptions } from "../nonlinear/solve.js";
import { triangleElements } from "../spaces/elements.js";
import { rbfFdSpace } from "../spaces/rbf-fd.js";
import { historyField, timeLevels } from "./history.js";
import { lineGrid, type Earlier, type Grid } from "./line.js";
import { checkLinear, solveByStrategy } from "./linear.js";
import { modelOf } from "./model.js";

export interface LatinOptions extends IterationOptions {
  readonly space?: "elements" | "rbf-fd";
  readonly degree?: number;
  readonly strategy?: Strategy;
  readonly rank?: number;
}

export interface LatinDetails {
  readonly steps: number;
  /** Summed over the windows of time. */
  readonly iterations: number;
  readonly factorisations: number;
  /** With a `strategy` on elements: the duality gap, which bounds what the iteration leaves. */
  readonly gap?: number;
}

function accepts(problem: Posed, options: LatinOptions): true | Refusal {
  const verdict = acceptOnly(problem, [
    "1D",
    "2D",
    "transient",
    "nonlinear",
    "variable-coefficients",
    "jumps",
    "moving-jumps",
    // On a line, nodes are put on every hump.
    ...(problem.features.has("1D") ? (["narrow-data"] as const) : []),
  ]);
  if (verdict !== true) return verdict;
  const { domain, features } = problem;
  if (!domain || !("soundings" in domain)) return { reason: "its domain is not a shape of @rbf/geometry" };
  if (domain.dimension === 1 && domain.measure < (1 - 1e-9) * domain.size)
    return { reason: "its domain is more than one interval" };
  if (options.space === "rbf-fd" && (features.has("jumps") || features.has("moving-jumps")))
    return { reason: "the space rbf-fd does not conserve the flux across a jump", remedy: "Use elements." };
  return verdictOf(() => {
    const model = modelOf(problem);
    if (options.strategy) checkLinear(problem, model);
    return true;
  });
}

/** Nodes times levels, beyond which a history fills the memory. */
const mostValues = 4e7;
/** Nodes times iterations. After a rung that took more, the next would take many minutes. */
const mostWork = 6e7;

function* approximations(
  problem: Posed,
  request: Request,
  options: LatinOptions,
): Generator<Approximation<LatinDetails>> {
  const domain = problem.domain as Domain;
  const hasFront = problem.features.has("moving-jumps");
  const isLine = domain.dimension === 1;
  const model = modelOf(problem);
  const { strategy, rank, degree, space: stated, ...iteration } = options;
  const kind = stated ?? (degree !== undefined || (!isLine && model.suitsStencils) ? "rbf-fd" : "elements");
  const stray = kind === "elements" && degree ? "degree" : strategy ? Object.keys(iteration)[0] : rank && "rank";
  if (stray) throw invalid(`${stray} has no meaning with these options.`, { path: ["method", stray] });
  const [first, growth] = isLine ? [16, 2] : kind === "elements" ? [250, 3] : [250, 2];
  // The steps are of second order. They shrink with the spacing of elements, faster beside stencils, and more slowly
  // where a front leaves only first order in space.
  const power = (kind === "elements" ? 1 / domain.dimension : 1) * (hasFront ? 0.7 : 1);
  const stepsGrowth = (count: number): number => (count / first) ** power;

  let earlier: Earlier | undefined;
  const rung = (count: number): Approximation<LatinDetails> | undefined => {
    const levels = problem.time && timeLevels(problem, stepsGrowth(count), strategy !== undefined);
    if (count * (levels?.times.length ?? 1) > mostValues) return undefined;
    const tick = (fraction = 0): void => request.tick({ stage: "iterations", nodes: count, fraction });
    const cells = count - Number(isLine && count === request.nodes);
    const spacing = (): number => spacingFor(domain, cells);
    const nodeOptions = { seed: request.seed, tick };
    const grid: Grid =
      kind === "elements" && isLine
        ? lineGrid(problem, cells, earlier)
        : {
            spacing,
            space:
              kind === "elements"
                ? triangleElements(domain, spacing, nodeOptions)
                : rbfFdSpace(domain, spacing, { ...nodeOptions, degree }),
          };
    const given = { ...model.laws(grid.lumping), ...levels, space: grid.space, boundary: model.boundary, tick };
    // The iteration's error falls from rung to rung too, so that the change between them shows it.
    const expected = hasFront
      ? 0.05 / (16 * (count / first) ** (1 / domain.dimension))
      : 0.3 / (16 * stepsGrowth(count)) ** 2;
    const tol = Math.max(1e-11, Math.min(1e-3, request.tol / (hasFront ? 3 : 10), expected));
    const result = strategy
      ? solveByStrategy({ ...given, tol }, strategy, rank)
      : { ...solveLatin({ ...given, ...iteration, tol, valuesOnly: true }), gap: undefined };
    if (result.failure)
      throw new RbfError("not-converged", result.failure, {
        remedy: strategy ? undefined : "Try rbf-fd, if the laws have no jumps.",
      });
    earlier = { nodes: result.operators.nodes, values: result.values, times: levels?.times };
    const field = historyField(result.operators, result.values, levels);
    const iterations = result.mismatches.reduce((sum, { length }) => sum + length, 0);
    return {
      nodes: (field.nodes?.length ?? 0) / domain.dimension,
      result: { kind: "field", field: { ...field, spacing: grid.spacing } },
      errorEstimate: isLine && missesData(problem, result.operators.nodes.slice().sort()) ? 1 : undefined,
      options: { ...options, space: kind, ...(kind === "rbf-fd" && { degree: degree ?? 4 }) },
      details: { steps: result.values.length - 1, iterations, factorisations: result.factorisations, gap: result.gap },
    };
  };

  let failures = 0;
  for (const count of ladder(request, { first, growth, most: isLine ? 70_000 : 200_000 }, (nodes) => nodes)) {
    try {
      const approximation = rung(count);
      if (!approximation)
        throw new RbfError("too-large", `A history on ${count} nodes would fill the memory.`, {
          remedy: "Loosen the tolerance.",
        });
      yield approximation;
      if (request.nodes === undefined && approximation.nodes * approximation.details.iterations > mostWork) return;
    } catch (error) {
      // Shorter steps and closer nodes cure some stalls.
      if (!isRbfError(error) || error.code !== "not-converged" || strategy || count === request.nodes || ++failures > 2)
        throw error;
    }
  }
}

/** The LATIN iteration for ∂e(u)/∂t − div σ(u, ∇u) = f, with the laws read from the equation. */
export const latin = defineMethod<LatinOptions, LatinDetails>({
  name: "latin",
  summary: "LATIN iteration for nonlinear diffusion: latent heat, vanishing conductivity and any monotone law",
  options: {
    space: {
      type: "text",
      choices: ["elements", "rbf-fd"],
      about: "The discretisation in space. By default rbf-fd for smooth laws in 2D, and else linear elements.",
    },
    degree: { type: "integer", min: 2, max: 8, about: "The degree of the RBF-FD stencils. By default 4." },
    ...iterationSchemas,
    strategy: {
      type: "text",
      choices: strategies,
      about: "Solves a linear problem by this strategy, with backward Euler steps. By default none.",
    },
    rank: { type: "integer", min: 1, about: "The singular vectors that svd-corrector takes, by default all." },
  },
  accepts,
  approximations,
});
