import {
  acceptOnly,
  defineMethod,
  findNodes,
  formatExpression,
  hasUnknown,
  inputsOf,
  isUnknown,
  pose,
  RbfError,
  residualsOf,
  type Feature,
  type Field,
  type Posed,
  type Refusal,
} from "@rbf/core";
import { modelOf } from "./model.js";
import { Refinement, type FractionalOptions } from "./refinement.js";

const own: readonly Feature[] = ["fractional", "integral", "side-conditions"];
const shared: readonly Feature[] = [
  "time-alone",
  "1D",
  "2D",
  "delay",
  "system",
  "nonlinear",
  "variable-coefficients",
  "low-order",
  "high-order",
  "inverse",
];

function accepts(
  problem: Posed,
  { memory = "piecewise", neighbors = 9, degree, grading }: FractionalOptions,
): true | Refusal {
  const { domain, features } = problem;
  if (!own.some((feature) => features.has(feature)))
    return { reason: "it is for fractional derivatives, integral terms and side conditions, and there are none" };
  const verdict = acceptOnly(problem, [...own, ...shared]);
  if (verdict !== true) return verdict;
  const nodes = findNodes(residualsOf(problem), () => true);
  const moving = nodes.find((e) =>
    (isUnknown(e) ? e.args : e.kind === "integral" ? e.args.slice(1) : []).some(hasUnknown),
  );
  if (moving) return { reason: `in ${formatExpression(moving)} an argument or a limit depends on the solution` };
  const wayward = nodes.find(
    ({ kind, args }) => kind === "caputo" && inputsOf([args[1]]).some((e) => e.kind !== "variable" || e.name !== "t"),
  );
  if (wayward) return { reason: `the order of ${formatExpression(wayward)} depends on more than t` };
  const nested = nodes.find(
    ({ kind, args }) => kind === "caputo" && findNodes(args[0], (e) => e.kind === "caputo").length > 0,
  );
  if (nested)
    return {
      reason: `${formatExpression(nested)} nests Caputo derivatives`,
      remedy: "Make the inner one an unknown of its own.",
    };
  if (domain) {
    const box = domain.bounds.to.reduce((size, to, a) => size * (to - domain.bounds.from[a]), 1);
    if (Math.abs(domain.measure / box - 1) > 1e-9)
      return { reason: "it needs an interval, or a rectangle along the axes" };
    const derivative = nodes.find((e) => isUnknown(e) && e.derivative.some((order) => order > 0));
    if (domain.dimension > 1 && derivative)
      return {
        reason: `in 2D it takes integral equations with no derivative, and this holds ${formatExpression(derivative)}`,
      };
  }
  if (memory !== "piecewise" && (degree ?? grading) !== undefined)
    return { reason: "degree and grading are for the piecewise memory" };
  return (degree ?? 0) < neighbors || { reason: `${neighbors} neighbors cannot fix a polynomial of degree ${degree}` };
}

/** Local multiquadric collocation for equations with memory, after Safinejad and Mohseni Moghaddam. */
export const fractional = defineMethod<FractionalOptions, undefined>({
  name: "fractional",
  summary:
    "Local multiquadric collocation for Caputo derivatives, integral terms and side conditions, on a line or a rectangle",
  options: {
    memory: {
      type: "text",
      choices: ["piecewise", "global", "own-stencil"],
      about: "Which interpolant stands under an integral. By default piecewise.",
    },
    neighbors: {
      type: "integer",
      min: 3,
      max: 41,
      about: "The nodes of a stencil along each axis. By default 9, or 5 for own stencils in 2D.",
    },
    degree: {
      type: "integer",
      min: 0,
      max: 10,
      about: "The degree of the polynomial on each stencil. By default 6, or less on a small stencil.",
    },
    epsilon: {
      type: "either",
      of: [
        { type: "number", above: 0 },
        { type: "text", choices: ["swarm"] },
      ],
      about: "The shape parameter. By default it follows the stencil with piecewise memory, and else is swarm.",
    },
    grading: {
      type: "number",
      min: 1,
      max: 10,
      about: "The power by which nodes crowd towards the start. By default 1 to 6, by the problem.",
    },
  },
  accepts,
  approximations: (problem, request, options) => new Refinement(modelOf(problem), request, options).approximations(),
});

/** One solve with so many nodes along each axis and no estimate of its error, for studies of the shape parameter. */
export function fractionalField(
  problem: Posed,
  along: number,
  options: FractionalOptions & { readonly epsilon?: number } = {},
): Field {
  const verdict = fractional(options).accepts(problem);
  if (verdict !== true) throw new RbfError("not-applicable", `fractional does not apply: ${verdict.reason}.`, verdict);
  return new Refinement(modelOf(pose(problem)), { tol: 1e-8, seed: 0, tick: () => undefined }, options).field(
    along,
    options.epsilon,
  );
}
