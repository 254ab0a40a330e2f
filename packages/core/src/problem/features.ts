import { formatPoint, isRbfError } from "../errors.js";
import { isLinear, isLostByExpanding, orderOf, switchesOf, termsOf } from "../formula/classify.js";
import {
  axes,
  findNodes,
  hasNode,
  hasUnknown,
  isUnknown,
  usesVariable,
  type Expression,
} from "../formula/expression.js";
import { formatExpression } from "../formula/format.js";
import { runsBackwards } from "./backward.js";
import { hiddenJump } from "./hidden-jumps.js";
import { impulsesOf } from "./impulses.js";
import { elusiveHump } from "./narrow-data.js";
import type { Equation, Posed } from "./types.js";

/** Each feature, as the object of "does not handle". The order is that in which refusals name them. */
const phrases = {
  "time-alone": "equations in time alone",
  transient: "time-dependent problems",
  random: "random inputs",
  eigenvalues: "eigenvalue problems",
  system: "systems of several unknowns",
  "1D": "1D domains",
  "2D": "2D domains",
  "3D": "3D domains",
  axial: "axial symmetry",
  "side-conditions": "conditions at other times than the start",
  delay: "unknowns read at other times or places",
  fractional: "fractional derivatives",
  integral: "integral terms",
  "point-sources": "point sources",
  periodic: "periodic boundaries",
  inverse: "inverse problems",
  "high-order": "derivatives in space above order 2",
  "low-order": "equations below order 2 in space",
  nonlinear: "nonlinear problems",
  backward: "diffusion that runs backwards in time, which has no stable solution",
  "hidden-jumps": "a jump that is hidden in a function or a very steep formula",
  impulses: "the rate of something that steps",
  "moving-jumps": "a jump that moves with time or with the solution",
  jumps: "a jump in a coefficient",
  "narrow-data": "data with a feature so narrow that its nodes could miss it",
  "variable-coefficients": "variable coefficients",
} as const;

export type Feature = keyof typeof phrases;

export interface Refusal {
  readonly reason: string;
  readonly remedy?: string;
}

const remedies: Partial<Record<Feature, string>> = {
  "hidden-jumps": "State the jump in a formula, with if(...) or a region, so that the flux can be kept continuous.",
  impulses:
    "Make what is under the derivative an unknown of its own, or smooth the step. If there is no step, use min, max or abs in place of if.",
  backward: "Check the signs. For a condition at the end, count t backwards from there.",
  delay: "If a product was meant, write * before the (.",
};

export const conditionsOf = (problem: Pick<Posed, "boundary">): Equation[] =>
  problem.boundary.flatMap((rule) => rule.conditions);

/** The expanded formula of every equation and condition. */
export const residualsOf = (problem: Pick<Posed, "equations" | "boundary">): Expression[] =>
  [...problem.equations, ...conditionsOf(problem)].map(({ residual }) => residual);

/** Runs a check that may throw `not-applicable`, and gives that as a refusal: its sentence becomes a clause. */
export function verdictOf(check: () => true | Refusal): true | Refusal {
  try {
    return check();
  } catch (error) {
    if (!isRbfError(error) || error.code !== "not-applicable") throw error;
    const { reason, remedy } = error;
    return { reason: reason.endsWith(".") ? reason[0].toLowerCase() + reason.slice(1, -1) : reason, remedy };
  }
}

export function featuresOf(problem: Omit<Posed, "features">): Map<Feature, string> {
  const { domain, time, unknowns, equations, boundary, eigen, random } = problem;
  const all = [...equations, ...conditionsOf(problem)];
  const stated = all.map((equation) => equation.stated);
  const found = new Map<Feature, string>();
  const note = (feature: Feature, evidence: string | false | undefined): void => {
    if (typeof evidence === "string") found.set(feature, evidence);
  };
  const holding = (test: (e: Expression) => boolean): string | undefined =>
    findNodes(stated, test).map((e) => `it holds ${formatExpression(e)}`)[0];

  note(domain ? `${domain.dimension}D` : "time-alone", "");
  note("axial", problem.symmetry && "");
  note("transient", domain && time && "");
  note("random", random.map(({ name }) => `${name} is random`)[0]);
  note("side-conditions", !domain && boundary.length > 0 && "");
  note("eigenvalues", eigen && "");
  note("system", unknowns.length > 1 && `it has ${unknowns.join(", ")}`);
  note(
    "delay",
    findNodes(stated, (e) => e.kind === "integral" || (isUnknown(e) && e.args.length > 0), false)
      .filter(isUnknown)
      .map((e) => `it holds ${formatExpression(e)}`)[0],
  );
  note(
    "fractional",
    holding((e) => e.kind === "caputo"),
  );
  note(
    "integral",
    holding((e) => e.kind === "integral"),
  );
  note(
    "point-sources",
    holding((e) => e.kind === "delta"),
  );
  note("periodic", boundary.some(({ kind }) => kind === "periodic") && "");
  note("inverse", boundary.some(({ kind }) => kind === "unknown") && "");
  const order = Math.max(...equations.map(({ residual }) => orderOf(residual)));
  note("high-order", order > 2 && `it is of order ${order}`);
  note("low-order", domain && order < 2 && `it is of order ${order}`);

  const nonlinear = all.find((equation) => !isLinear(equation.stated));
  const curved = nonlinear && termsOf(nonlinear.residual).find((term) => hasUnknown(term.coefficient));
  note("nonlinear", nonlinear && (curved ? `it is nonlinear in ${formatExpression(curved.unknown)}` : ""));

  const varying = equations
    .flatMap(({ residual }) => termsOf(residual))
    .filter((term) => usesVariable(term.coefficient, ...axes));
  const [highest] = varying.sort((a, b) => orderOf(b.unknown) - orderOf(a.unknown));
  note(
    "variable-coefficients",
    highest && `the coefficient of ${formatExpression(highest.unknown)} is ${formatExpression(highest.coefficient)}`,
  );

  note("backward", domain && time && unknowns.length === 1 && runsBackwards(equations[0].residual, domain, time) && "");
  for (const rate of impulsesOf(stated, problem)) {
    // In a field's equation, a store that steps with time is conserved as one that steps with the solution is.
    const isStore =
      domain && hasUnknown(rate) && !conditionsOf(problem).some((c) => hasNode(c.stated, (e) => e.key === rate.key));
    note(isStore ? "moving-jumps" : "impulses", `it holds ${formatExpression(rate)}`);
  }
  for (const { node, moves } of domain ? switchesOf(stated).filter(isLostByExpanding) : []) {
    note(moves ? "moving-jumps" : "jumps", `a derivative is taken across ${formatExpression(node)}`);
  }
  const hump = domain && elusiveHump({ ...problem, domain });
  note("narrow-data", hump && `${formatExpression(hump.node)} near ${formatPoint(hump.point)}`);
  const hidden = domain && hiddenJump(stated, domain, time?.[0] ?? 0);
  note("hidden-jumps", hidden && `${formatExpression(hidden.formula)} jumps at ${formatPoint(hidden.point)}`);
  return found;
}

/** Refuses a problem with any feature not listed, so that a method never meets one that it was not written for. */
export function acceptOnly(problem: Posed, supported: readonly Feature[]): true | Refusal {
  for (const feature of Object.keys(phrases) as Feature[]) {
    const evidence = problem.features.get(feature);
    if (evidence === undefined || supported.includes(feature)) continue;
    return {
      reason: `it does not handle ${phrases[feature]}${evidence && ` (${evidence})`}`,
      remedy: remedies[feature],
    };
  }
  return true;
}
