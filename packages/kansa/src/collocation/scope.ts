import { acceptsEigenproblem, acceptsFourthOrder, modelOf, timeOrderOf, type Model } from "@rbf/collocation";
import { acceptOnly, verdictOf, type Feature, type Posed, type Refusal } from "@rbf/core";

const shared: readonly Feature[] = [
  "1D",
  "2D",
  "3D",
  "transient",
  "eigenvalues",
  "system",
  "nonlinear",
  "variable-coefficients",
  "jumps",
  "narrow-data",
  "periodic",
  "axial",
  "point-sources",
  "low-order",
];

/** With these, only the model shows whether a method applies. */
const modelled: readonly Feature[] = ["jumps", "point-sources", "low-order", "system"];

const models = { local: new WeakMap<Posed, Model>(), global: new WeakMap<Posed, Model>() };

/** The model that decides whether a method applies serves its solve too: cutting a domain into materials is dear. */
export function modelFor(problem: Posed, isLocal: boolean): Model {
  const known = isLocal ? models.local : models.global;
  const model = known.get(problem) ?? modelOf(problem, { isLocal });
  known.set(problem, model);
  return model;
}

/** What `rbf-fd` and `kansa` both solve, and the further features of one of them. */
export function acceptsCollocation(
  problem: Posed,
  { isLocal, further = [] }: { isLocal: boolean; further?: readonly Feature[] },
): true | Refusal {
  // At first order, `unknown` marks an outflow and makes no inverse problem.
  const mayFlowOut = problem.features.has("low-order") && problem.features.has("inverse");
  const verdict = acceptOnly(problem, [...shared, ...further, ...(mayFlowOut ? (["inverse"] as const) : [])]);
  if (verdict !== true) return verdict;
  if (!problem.domain || !("soundings" in problem.domain))
    return { reason: "its domain is not a shape of @rbf/geometry" };
  if (problem.symmetry && problem.features.has("high-order"))
    return { reason: "it does not handle axial symmetry above order 2" };
  const fourth = acceptsFourthOrder(problem);
  if (fourth !== true) return fourth;
  const needsModel = problem.time || modelled.some((feature) => problem.features.has(feature));
  return verdictOf(() => {
    const model = needsModel ? modelFor(problem, isLocal) : undefined;
    if (model && timeOrderOf(model) > 2) return { reason: "it does not handle derivatives by time above order 2" };
    if (mayFlowOut && model?.orders.some((order, k) => order > 0 && !model.flows[k]?.isKnown))
      return { reason: "it takes unknown only at the outflow of a flow that does not depend on the solution" };
    return acceptsEigenproblem(problem);
  });
}
