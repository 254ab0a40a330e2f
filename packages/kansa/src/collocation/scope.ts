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
  "periodic",
  "axial",
  "point-sources",
  "low-order",
];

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
  const verdict = acceptOnly(problem, [...shared, ...further]);
  if (verdict !== true) return verdict;
  if (!problem.domain || !("soundings" in problem.domain))
    return { reason: "its domain is not a shape of @rbf/geometry" };
  if (problem.symmetry && problem.features.has("high-order"))
    return { reason: "it does not handle axial symmetry above order 2" };
  const fourth = acceptsFourthOrder(problem);
  if (fourth !== true) return fourth;
  const needsModel = problem.time || problem.features.has("jumps") || problem.features.has("point-sources");
  return verdictOf(() =>
    needsModel && timeOrderOf(modelFor(problem, isLocal)) > 2
      ? { reason: "it does not handle derivatives by time above order 2" }
      : acceptsEigenproblem(problem),
  );
}
