import { acceptsEigenproblem, acceptsFourthOrder, modelOf, timeOrderOf } from "@rbf/collocation";
import { acceptOnly, invalid, isRbfError, type Feature, type Posed, type Refusal, type Schema } from "@rbf/core";
import { kernelFrom, type Kernel } from "@rbf/kernels";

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

/** What `rbf-fd` and `kansa` both solve, and the further features of one of them. */
export function acceptsCollocation(problem: Posed, further: readonly Feature[] = []): true | Refusal {
  const verdict = acceptOnly(problem, [...shared, ...further]);
  if (verdict !== true) return verdict;
  if (!problem.domain || !("soundings" in problem.domain))
    return { reason: "its domain is not a shape of @rbf/geometry" };
  if (problem.symmetry && problem.features.has("high-order"))
    return { reason: "it does not handle axial symmetry above order 2" };
  const fourth = acceptsFourthOrder(problem);
  if (fourth !== true) return fourth;
  try {
    const model =
      problem.time || problem.features.has("jumps") || problem.features.has("point-sources")
        ? modelOf(problem, { isLocal: true })
        : undefined;
    if (model && timeOrderOf(model) > 2) return { reason: "it does not handle derivatives by time above order 2" };
  } catch (error) {
    if (!isRbfError(error) || error.code !== "not-applicable") throw error;
    return { reason: error.reason[0].toLowerCase() + error.reason.slice(1, -1), remedy: error.remedy };
  }
  return acceptsEigenproblem(problem);
}

export const kernelSchema = (standard: string): Schema => ({
  type: "anything",
  about: `A kernel's name, or a formula of r and epsilon. By default ${standard}.`,
});

/** The kernel that the user asked for, if second derivatives can be taken of it. */
export function smoothKernel(given: Kernel | string): Kernel {
  const kernel = kernelFrom(given);
  if (kernel.smoothness >= 2) return kernel;
  throw invalid(`The kernel ${kernel.name} has no second derivative at its centre.`, {
    path: ["method", "kernel"],
    remedy: "Use a smoother one, such as quintic or multiquadric.",
  });
}
