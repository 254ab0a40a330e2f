// Problems with flux data alone: their data must balance, and their solution is fixed only up to a constant.
import {
  differentiate,
  divide,
  isZero,
  RbfError,
  spacingFor,
  subtract,
  usesVariable,
  variable,
  weightedMean,
} from "@rbf/core";
import type { Expression, Refusal, Sites, Warning } from "@rbf/core";
import { conditionSampler, dividedBy, probesOf, sampler, type ScalarProblem } from "./scalar.js";

export const isFloating = ({ reaction, conditions, posed }: ScalarProblem): boolean =>
  !posed.time && !posed.eigen && isZero(reaction) && conditions.every(({ value }) => isZero(value));

/** The same equation as div(diffusion·∇u) + convection·∇u + …, with no convection where that can be had. */
export function inDivergenceForm(
  given: ScalarProblem,
): ScalarProblem & { readonly convection?: readonly Expression[] } {
  const isPlain = given.drift.every(isZero) && usesVariable(given.diffusion, "x", "y");
  const problem = isPlain ? dividedBy(given, given.diffusion) : given;
  const { drift, diffusion, domain } = problem;
  const convection = drift.map((part, axis) => subtract(part, differentiate(diffusion, variable("xy"[axis]))));
  const columns = sampler(convection.map((part) => divide(part, diffusion)))(probesOf(domain));
  const isNone = columns.every((column) => column.every((value) => Math.abs(value) * domain.size < 1e-9));
  return isNone ? problem : { ...problem, convection };
}

/** Why the balance of a floating problem cannot be checked, if so. */
export function balanceRefusal(problem: ScalarProblem): Refusal | undefined {
  if (!isFloating(problem) || !inDivergenceForm(problem).convection) return undefined;
  return { reason: "with convection it needs a condition that holds the unknown itself", remedy: "Use rbf-fd." };
}

/** Throws unless ∫f = ∮a ∂u/∂n to the tolerance. It returns the warning about the free constant. */
export function checkBalance(given: ScalarProblem, tol: number): Warning {
  const { domain, source, diffusion, conditions, name } = inDivergenceForm(given);
  const [coarse, fine] = [4000, 16000].map((count) => {
    const spacing = spacingFor(domain, count);
    const [inner, rim] = [domain.interiorQuadrature(() => spacing, 5), domain.boundaryQuadrature(() => spacing / 2, 4)];
    const { slope, data } = conditionSampler(conditions, rim, rim.pieces)();
    const made = sampler([source])(inner)[0].map((f, i) => f * inner.weights[i]);
    const passed = sampler([diffusion])(rim)[0].map((a, i) => ((a * data[i]) / slope[i]) * rim.weights[i]);
    const sum = (terms: Float64Array): number => terms.reduce((a, b) => a + b, 0);
    return { made: sum(made), passed: sum(passed), size: sum(made.map(Math.abs)) + sum(passed.map(Math.abs)) };
  });
  const excess = fine.made - fine.passed;
  const doubt = 3 * Math.abs(excess - coarse.made + coarse.passed);
  if (Math.abs(excess) > Math.max(tol, 1e-9) * fine.size + doubt) {
    const amounts = `the source adds up to ${fine.made.toPrecision(4)} and the flux to ${fine.passed.toPrecision(4)}`;
    throw new RbfError("no-solution", `The flux data are incompatible, so there is no steady solution: ${amounts}.`, {
      path: ["boundary"],
      remedy: `Balance the two, or fix ${name} on some part.`,
    });
  }
  return {
    code: "free-constant",
    message: `The problem fixes ${name} only up to a constant. Its mean is set to zero.`,
  };
}

/** The mean over the domain of a function. */
export function meanOf({ domain }: ScalarProblem, values: (sites: Sites) => Float64Array): number {
  const spacing = spacingFor(domain, 4000);
  const rule = domain.interiorQuadrature(() => spacing, 4);
  return weightedMean(values(rule), rule.weights);
}
