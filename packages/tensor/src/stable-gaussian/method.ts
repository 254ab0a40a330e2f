import { acceptsEigenproblem } from "@rbf/collocation";
import {
  acceptOnly,
  conditionsOf,
  defineMethod,
  findNodes,
  isLinear,
  orderOf,
  termsOf,
  type Approximation,
  type Field,
  type Posed,
  type Refusal,
  type Request,
} from "@rbf/core";
import { climb, gridSchema } from "../blocks/climb.js";
import { scaledSolver } from "../blocks/dense.js";
import { productField } from "../blocks/field.js";
import { acceptsLevel, acceptsSecondOrder, onBlock, type OnBlock } from "../blocks/scope.js";
import { productOf } from "../lines/line.js";
import { lobattoNodes } from "../lines/polynomials.js";
import { collocated, type CollocationStrategy } from "./collocation.js";
import { byEnergy, plateEdges } from "./energy.js";
import type { MercerBasis } from "./mercer.js";
import { modesOf } from "./modes.js";

export interface StableGaussianOptions extends Partial<MercerBasis> {
  readonly strategy?: CollocationStrategy | "energy";
  readonly grid?: readonly number[];
}

function strategyOf(posed: OnBlock, { strategy, basis }: StableGaussianOptions): CollocationStrategy | "energy" {
  return strategy ?? (basis !== "hermite" && plateEdges(posed) ? "energy" : "separate");
}

function accepts(problem: Posed, options: StableGaussianOptions): true | Refusal {
  const verdict = acceptOnly(problem, ["2D", "eigenvalues", "high-order", "variable-coefficients", "point-sources"]);
  if (verdict !== true) return verdict;
  const posed = onBlock(problem);
  if ("reason" in posed) return posed;
  const [{ residual }] = problem.equations;
  const order = orderOf(residual);
  if (order !== 2 && order !== 4)
    return { reason: `it takes equations of order 2 or 4, and this is of order ${order}` };
  if (strategyOf(posed, options) === "energy") {
    if (!plateEdges(posed))
      return { reason: "the strategy energy needs a plate whose edges are clamped, supported or free" };
    if (options.basis === "hermite") return { reason: "the strategy energy has polynomials of its own" };
    const isDelta = (e: typeof residual): boolean => e.kind === "delta";
    const others = [
      ...termsOf(residual).map((term) => term.coefficient),
      ...conditionsOf(problem).map((c) => c.residual),
    ];
    if (findNodes(others, isDelta).length > 0 || !isLinear(residual, isDelta))
      return { reason: "it takes delta(...) only as a given load" };
    return acceptsEigenproblem(problem);
  }
  if (problem.features.has("point-sources"))
    return { reason: "it takes point sources only on a plate, by the strategy energy" };
  if (order === 4) {
    const orders = posed.rules.map(({ conditions }) => conditions.map((condition) => orderOf(condition.residual)));
    if (orders.flat().some((own) => own > 3)) return { reason: "a condition is of the same order as the equation" };
    const isFree = orders.map((own) => Math.min(...own) >= 2);
    if ((isFree[0] || isFree[1]) && (isFree[2] || isFree[3])) {
      const remedy = "State it as a plate with clamped, supported and free edges, which the strategy energy solves.";
      return { reason: "collocation has no condition for a corner between two free edges", remedy };
    }
  }
  const shape = order === 4 ? acceptsLevel(posed) : acceptsSecondOrder(posed);
  return shape === true ? acceptsEigenproblem(problem) : shape;
}

function approximations(
  problem: Posed,
  request: Request,
  options: StableGaussianOptions,
): Iterable<Approximation<undefined>> {
  const posed = onBlock(problem) as OnBlock;
  const { epsilon = 0.01, alpha = 3, basis: polynomials = "chebyshev" } = options;
  const basis = { epsilon, alpha, basis: polynomials };
  const strategy = strategyOf(posed, options);
  const isFourth = orderOf(problem.equations[0].residual) === 4;
  const first = Math.min(30, Math.max(8, Math.ceil(3 + 2 * Math.sqrt(problem.eigen?.count ?? 0))));
  return climb(posed, request, { first, most: 52, least: 5, stated: options.grid }, (counts) => {
    const system = strategy === "energy" ? byEnergy(posed, counts, basis) : collocated(posed, counts, basis, strategy);
    const fieldOf = (x: Float64Array): Field =>
      productField(posed.block, system.lines, counts.map(lobattoNodes), () => x);
    const common = {
      nodes: productOf(counts),
      options: { ...basis, ...(isFourth && { strategy }), grid: counts },
      details: undefined,
    };
    if (problem.eigen) {
      const found = modesOf(posed, system, request);
      if (!found) return undefined;
      const { eigenvalues, vectors, warnings, solver } = found;
      const result = { kind: "modes", eigenvalues, modes: vectors.map(fieldOf) } as const;
      return { ...common, result, warnings, condition: solver.condition };
    }
    const [load, matrix] = [system.load(), system.matrix((formula) => formula)];
    request.tick({ stage: "factors", nodes: common.nodes });
    const solver = scaledSolver(matrix);
    const field = fieldOf(system.whole(solver.solve(load)));
    return { ...common, result: { kind: "field", field }, condition: solver.condition };
  });
}

/** Gaussians in the basis of their Mercer series, which stays accurate as they flatten. */
export const stableGaussian = defineMethod<StableGaussianOptions, undefined>({
  name: "stable-gaussian",
  summary:
    "Flat Gaussians in a stable basis on a four-sided block: plates, linear equations up to order 4, and their eigenvalues",
  options: {
    epsilon: {
      type: "number",
      min: 0,
      about: "The Gaussian's shape on the reference square [-1, 1]. By default 0.01.",
    },
    alpha: { type: "number", above: 0, about: "The scale of the Mercer series. By default 3." },
    basis: {
      type: "text",
      choices: ["chebyshev", "hermite"],
      about: "The basis of the Gaussians' span. By default chebyshev.",
    },
    strategy: {
      type: "text",
      choices: ["energy", "separate", "replace", "extend"],
      about: "How an equation of order 4 meets its conditions. By default energy for a plate, and otherwise separate.",
    },
    grid: gridSchema(5, "The nodes along each axis. By default it refines."),
  },
  accepts,
  approximations,
});
