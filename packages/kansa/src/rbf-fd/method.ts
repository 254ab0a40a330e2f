import { floatingUnknowns, type Model } from "@rbf/collocation";
import {
  defineMethod,
  isRbfError,
  RbfError,
  type Approximation,
  type Field,
  type Posed,
  type Request,
} from "@rbf/core";
import { firstGrading, rescaled, scatter, scatterAbout, type Scattered } from "../collocation/grading.js";
import { adopt } from "../collocation/own-nodes.js";
import { narrowFeatures } from "../collocation/scan.js";
import { acceptsCollocation, modelFor } from "../collocation/scope.js";
import { solveFrozen, type Frozen } from "./frozen.js";
import { outcomesOf, roughnessOf, type CollocationDetails, type Outcome } from "./outcomes.js";
import { refined } from "./refine.js";
import { rungOf } from "./rung.js";
import { degreeFor, rbfFdSchemas, slopeFor, stencilOf, type RbfFdOptions } from "./settings.js";

/** By dimension: the nodes of the first rung, and the most that refinement may reach for one unknown. */
const firstNodes = [40, 400, 900];
const mostNodes = [20_000, 160_000, 120_000];

function* approximations(
  problem: Posed,
  request: Request,
  options: RbfFdOptions,
): Generator<Approximation<CollocationDetails>> {
  const model = modelFor(problem, true);
  const { dimension } = model;
  const degree = degreeFor(model, options, request.tol);
  const slope = slopeFor(stencilOf(options, degree, model), dimension);
  const own = request.ownNodes && adopt(model, request.ownNodes, slope);
  if (request.frozen) return yield solveFrozen(model, request, options, own);
  const count = Math.max(firstNodes[dimension - 1], [8, 40, 60][dimension - 1] * (problem.eigen?.count ?? 0));
  const shares = {
    convexRadius: 0.4,
    concaveRadius: slope,
    thickness: dimension === 3 ? 0.33 : 0.25,
    extent: 0.5,
  };
  const plain = firstGrading(model, count, slope, shares);
  const grading = own?.grading ?? { ...plain, cones: [...plain.cones, ...narrowFeatures(model, plain.largest)] };
  const most = mostNodes[dimension - 1] / model.unknowns.length / (problem.time ? 3 : 1);
  const outcomeOf = outcomesOf(model, request);

  // A fixed resolution comes after a coarser one only where the estimate or the check of the balance needs it.
  const fixed =
    request.nodes === undefined
      ? undefined
      : [
          ...(problem.time || hasOnlyFluxes(model) || roughnessOf(model).length > 0 ? [request.nodes / 1.7] : []),
          request.nodes,
        ];
  const nextFixed = (): Scattered | undefined =>
    fixed?.splice(0, 1).map((nodes) => (own?.count === nodes ? own : scatterAbout(model, grading, nodes, request)))[0];
  let scattered = fixed ? nextFixed() : scatter(model, grading, request, 3 * most);
  let [coarser, failures]: [Field | undefined, number] = [undefined, 0];
  while (scattered) {
    const rung = rungOf(model, scattered, degree, options, request, coarser, scattered === own ? 0 : undefined);
    let outcome: Outcome;
    try {
      outcome = outcomeOf(rung, coarser);
    } catch (error) {
      // Too few nodes can make a sound problem diverge, so that verdict needs a second resolution.
      if (!isRbfError(error) || error.code !== "diverged" || failures++ > (dimension === 1 ? 2 : 0)) throw error;
      if (fixed?.length === 0) {
        const remedy =
          `Try more nodes than ${scattered.count}, or leave their number out. ${error.remedy ?? ""}`.trim();
        throw new RbfError("diverged", error.reason, { path: error.path, remedy });
      }
      scattered = fixed
        ? nextFixed()
        : scatter(model, rescaled(rung.scattered.grading, dimension === 1 ? 0.4 : 0.7), request, 3 * most);
      continue;
    }
    const { diagnosis, counts, ...found } = outcome;
    const { degree: used, neighbors, kernel, epsilon } = rung.stencil;
    const field = found.result.kind === "field" ? found.result.field : undefined;
    const frozen: Frozen | undefined = field && { grading: rung.scattered.grading, degree: used, field };
    yield {
      ...found,
      frozen: model.memories.length > 0 ? undefined : frozen,
      nodes: rung.scattered.count,
      options: { ...options, degree: used, neighbors, kernel: kernel.name, ...(epsilon !== undefined && { epsilon }) },
      details: { system: rung.system, ...counts },
    };
    coarser = field;
    scattered = fixed ? nextFixed() : refined(rung, options.adaptive === false ? undefined : diagnosis, request, most);
  }
}

const hasOnlyFluxes = (model: Model): boolean => !model.problem.eigen && floatingUnknowns(model).length > 0;

/** Finite differences on scattered nodes, with weights from radial basis functions. It refines where the error is. */
export const rbfFd = defineMethod<RbfFdOptions, CollocationDetails>({
  name: "rbf-fd",
  summary:
    "Adaptive finite differences on scattered nodes: steady, transient and eigenvalue problems, nonlinear and coupled, in 1D to 3D",
  options: rbfFdSchemas,
  takesNodes: true,
  accepts: (problem) => acceptsCollocation(problem, { isLocal: true, further: ["high-order", "fractional"] }),
  approximations,
});
