import { checkBalance, cloudOf, evolve, GlobalSpace, solveModes, solveSteady, System } from "@rbf/collocation";
import type { Cloud, Evolved, Model, Patch, SteadyState } from "@rbf/collocation";
import {
  defineMethod,
  ladder,
  RbfError,
  resultDistance,
  type Approximation,
  type Field,
  type Posed,
  type Request,
} from "@rbf/core";
import type { Kernel } from "@rbf/kernels";
import { checkDenseSize } from "@rbf/linalg";
import { firstGrading, rescaled, scatter, scatterAbout, type Scattered } from "../collocation/grading.js";
import { kernelSchema, smoothKernel } from "../collocation/kernel-option.js";
import { adopt } from "../collocation/own-nodes.js";
import { narrowFeatures } from "../collocation/scan.js";
import { acceptsCollocation, modelFor } from "../collocation/scope.js";
import { stepTolerance } from "../collocation/time-tolerance.js";
import { misfitOf } from "./misfit.js";
import type { CollocationDetails } from "../rbf-fd/outcomes.js";

export interface KansaOptions {
  readonly kernel?: Kernel | string;
  /** One shape parameter for all centres, in the units of the domain. Without it, each follows its own spacing. */
  readonly epsilon?: number;
  /** Of the polynomial that is added in steady problems. −1 is none. */
  readonly degree?: number;
}

const firstCentres = [12, 100, 120];
/** The dense matrix has at most about this many columns. */
const mostColumns = 4600;
/** A resolution that is asked for may go further. */
const mostAskedColumns = 2.5 * mostColumns;
/** By dimension, 1/ε in spacings. Least squares tames a flatter kernel than a square system can. */
const widths = { leastSquares: [10, 10, 6], square: [6, 8, 5] };

/** Steady problems take twice as many rows as centres. Time steps and eigenvalues need a square system. */
const isSquare = ({ problem }: Model): boolean => problem.time !== undefined || problem.eigen !== undefined;

function systemOf(model: Model, centres: Scattered, options: KansaOptions, request: Request): System {
  const { dimension, bodies, orders } = model;
  const kernel = smoothKernel(options.kernel ?? "multiquadric");
  const square = isSquare(model);
  const rows = square
    ? centres
    : scatter(model, rescaled(centres.grading, 2 ** (-1 / Math.max(dimension, 1.5))), request);
  // Other kernels level off or die away, and match a multiquadric when they are about half as wide.
  const width = widths[square ? "square" : "leastSquares"][dimension - 1] / (kernel.name === "gaussian" ? 2.5 : 1);
  const tick = (fraction: number): void => request.tick({ stage: "matrix", nodes: centres.count, fraction });
  const patches = centres.nodes.map((nodes, body): Patch => {
    const spaceOf = (hasGhosts: boolean): { cloud: Cloud; space: GlobalSpace } => {
      const cloud = cloudOf(
        bodies[body].shape,
        nodes,
        Array.from(nodes.boundary.weights, () => (hasGhosts ? { offset: 1 } : undefined)),
      );
      const epsilons = Float64Array.from(cloud.nodeOf, (i) => options.epsilon ?? 1 / (width * nodes.spacings[i]));
      const degree = square ? undefined : (options.degree ?? 4);
      return {
        cloud,
        space: new GlobalSpace(cloud, { kernel, epsilons, degree }, { points: rows.nodes[body].points }, tick),
      };
    };
    const [ghosted, bare] = [spaceOf(true), spaceOf(false)];
    const own = orders.map((order) => (order === 2 || !square ? ghosted : bare));
    return {
      nodes: rows.nodes[body],
      spaces: own.map(({ space }) => space),
      clouds: square ? own.map(({ cloud }) => cloud) : undefined,
    };
  });
  const columns = patches.reduce((sum, { spaces }) => spaces.reduce((part, { size }) => part + size, sum), 0);
  if (columns > (request.nodes === undefined ? 1.3 * mostColumns : mostAskedColumns)) {
    throw new RbfError("too-large", `A dense matrix of ${columns} columns is too large.`, {
      remedy: "Use rbf-fd, whose matrix is sparse.",
    });
  }
  return new System({ model, patches, spacing: centres.spacing });
}

function approximations(
  problem: Posed,
  request: Request,
  options: KansaOptions,
): Iterable<Approximation<CollocationDetails>> {
  const model = modelFor(problem, false);
  checkDenseSize(request.nodes ?? 0, { mostNodes: mostAskedColumns / model.unknowns.length, instead: "rbf-fd" });
  const { dimension } = model;
  const shares = { convexRadius: 0.8, concaveRadius: 0.4, thickness: 0.5, extent: 0.5 };
  const plain = firstGrading(
    model,
    Math.max(firstCentres[dimension - 1], [3, 15, 20][dimension - 1] * (problem.eigen?.count ?? 0)),
    0.4,
    shares,
  );
  const own = request.ownNodes && adopt(model, request.ownNodes, 0.4);
  const grading = own?.grading ?? { ...plain, cones: [...plain.cones, ...narrowFeatures(model, plain.largest)] };
  const first = scatter(model, grading, request).count;
  const most = Math.max(first, (dimension === 1 ? 800 : 0.85 * mostColumns) / model.unknowns.length);
  let [coarser, rung]: [Field | undefined, number] = [undefined, 0];
  let imbalance: SteadyState["imbalance"];
  let evolved: Evolved | undefined;

  return ladder(
    request,
    { first, growth: dimension === 1 ? 1.5 : 1.8, most },
    (count): Approximation<CollocationDetails> => {
      const centres = own?.count === count ? own : scatterAbout(model, grading, count, request);
      const system = systemOf(model, centres, options, request);
      const used = {
        ...options,
        kernel: smoothKernel(options.kernel ?? "multiquadric").name,
        ...(!isSquare(model) && { degree: options.degree ?? 4 }),
      };
      const common = { nodes: centres.count, options: used };
      if (problem.time) {
        evolved = evolve(system, request, {
          tolerance: stepTolerance(model, request.tol, rung++, evolved?.steps),
          scales: evolved?.scales,
        });
        return {
          ...common,
          result: { kind: "field", field: evolved.field },
          details: { system, factorisations: evolved.factorisations, steps: evolved.steps },
        };
      }
      if (problem.eigen) {
        const { eigenvalues, modes, warnings, imaginary, solver } = solveModes(system, request);
        const doubt = imaginary > 1e-3 ? { errorEstimate: imaginary } : {};
        return {
          ...common,
          ...doubt,
          result: { kind: "modes", eigenvalues, modes },
          warnings,
          condition: () => solver.condition(),
          details: { system, factorisations: 1 },
        };
      }
      const state = solveSteady(system, request, coarser);
      const result = { kind: "field", field: state.field } as const;
      // The change is mostly the coarser solution's own error, so only a share of it counts.
      const change = coarser ? resultDistance(problem, { ...result, field: coarser }, result).rms : Infinity;
      const errorEstimate = Math.max(misfitOf(system, state), change / 10, state.imbalance?.effect ?? 0);
      checkBalance(state.imbalance, imbalance, request.tol);
      [coarser, imbalance] = [state.field, state.imbalance];
      return {
        ...common,
        result,
        errorEstimate,
        warnings: state.warnings,
        condition: () => state.solver.condition(),
        details: { system, factorisations: state.factorisations },
      };
    },
  );
}

/** Kansa's method: one dense expansion in radial basis functions over the whole domain. */
export const kansa = defineMethod<KansaOptions, CollocationDetails>({
  name: "kansa",
  summary: "Global collocation with multiquadrics: many digits from few nodes where the solution is smooth",
  options: {
    kernel: kernelSchema("multiquadric"),
    epsilon: {
      type: "number",
      above: 0,
      about: "One shape parameter for all centres. By default each follows its spacing.",
    },
    degree: {
      type: "integer",
      min: -1,
      max: 20,
      about: "Degree of the added polynomial in steady problems, 4 by default. -1 is none.",
    },
  },
  takesNodes: true,
  accepts(problem, { degree }) {
    if (degree !== undefined && (problem.time || problem.eigen))
      return { reason: "its option degree is for steady problems only" };
    if (problem.features.has("low-order"))
      return { reason: "it needs an equation of order 2 in space", remedy: "Use rbf-fd." };
    return acceptsCollocation(problem, { isLocal: false });
  },
  approximations,
});
