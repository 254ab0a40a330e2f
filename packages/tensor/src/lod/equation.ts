// The equation as lod needs it: dt(u) = Σ (κᵢ ∂ᵢᵢu + vᵢ ∂ᵢu) + c u + remainder + source + Σ σ W.
import {
  acceptOnly,
  add,
  alongAxis,
  apply,
  conditionsOf,
  constant,
  differentiate,
  divide,
  findNodes,
  hasUnknown,
  isLinear,
  isUnknown,
  isZero,
  multiply,
  sourceOf,
  spaceOrder,
  substitute,
  termsOf,
  unknown,
  usesVariable,
  variable,
} from "@rbf/core";
import type { Expression, Path, Posed, Refusal } from "@rbf/core";

export interface Noise {
  readonly amplitude: Expression;
  readonly covariance: Expression;
  readonly path: Path;
}

export interface SplitEquation {
  /** For each axis, the coefficients of u, of its slope and of its curvature. They depend on the place alone. */
  readonly lines: readonly (readonly Expression[])[];
  /** What is nonlinear in u and its slopes, or changes with time. */
  readonly remainder: Expression;
  readonly source: Expression;
  readonly noises: readonly Noise[];
}

const without = (formula: Expression, leaves: readonly Expression[]): Expression =>
  substitute(formula, (e) => (leaves.some(({ key }) => key === e.key) ? constant(0) : undefined));

/** The value that a condition gives to u. */
export const heldValue = (condition: Expression): Expression =>
  apply("negate", divide(sourceOf(condition), termsOf(condition)[0].coefficient));

function refusalOfData(problem: Posed, noises: readonly string[]): string | undefined {
  const isValue = (e: Expression): boolean =>
    isLinear(e) && termsOf(e).length === 1 && termsOf(e)[0].unknown.derivative.every((order) => order === 0);
  if (
    !problem.boundary.every(({ conditions }) => conditions.length === 1 && isValue(conditions[0].residual)) ||
    problem.boundary.length === 0
  )
    return "it needs the value of the unknown on the whole boundary";
  const data = [...conditionsOf(problem).map(({ residual }) => residual), ...problem.initial.map(({ value }) => value)];
  if (data.some((e) => usesVariable(e, ...noises))) return "noise can stand in the equation only";
  const derivatives = findNodes(problem.equations[0].stated, (e) => e.kind === "derivative");
  return derivatives.some((e) => usesVariable(e, ...noises)) ? "it cannot differentiate noise" : undefined;
}

export function splitEquation(problem: Posed): SplitEquation | Refusal {
  const verdict = acceptOnly(problem, ["transient", "random", "1D", "2D", "3D", "nonlinear", "variable-coefficients"]);
  if (verdict !== true) return verdict;
  if (!problem.domain || !problem.time) return { reason: "it needs a problem in space and time" };
  const inputs = problem.random.filter((input) => input.kind === "noise");
  const names = inputs.map(({ name }) => name);
  const reason = refusalOfData(problem, names);
  if (reason) return { reason };

  const [name] = problem.unknowns;
  const { residual } = problem.equations[0];
  const rate = unknown(name, alongAxis(3, 1));
  const mass = differentiate(residual, rate);
  const slope = apply("negate", divide(without(residual, [rate]), mass));
  if (
    isZero(mass) ||
    hasUnknown(mass) ||
    usesVariable(mass, ...names) ||
    findNodes(slope, (e) => isUnknown(e) && e.derivative[3] > 0).length > 0
  )
    return { reason: "it needs an equation that gives the first rate of the unknown" };

  const noises = inputs.map(({ name: own, covariance }) => ({
    amplitude: differentiate(slope, variable(own)),
    covariance,
    path: ["random", own, "noise"],
  }));
  if (
    !isLinear(slope, (e) => e.kind === "variable" && names.includes(e.name)) ||
    noises.some(({ amplitude }) => hasUnknown(amplitude))
  )
    return { reason: "its noise must be additive: a term with no unknown in it" };

  const drift = without(slope, names.map(variable));
  const { dimension } = problem.domain;
  const fixed = termsOf(drift).filter(
    ({ unknown: leaf, coefficient }) =>
      Math.max(...leaf.derivative) === spaceOrder(leaf.derivative) &&
      !hasUnknown(coefficient) &&
      !usesVariable(coefficient, "t") &&
      isLinear(drift, (e) => e.key === leaf.key),
  );
  const rest = without(
    drift,
    fixed.map((term) => term.unknown),
  );
  if (findNodes(rest, (e) => isUnknown(e) && spaceOrder(e.derivative) > 1).length > 0)
    return { reason: "it needs diffusion along the axes that depends on the place alone" };
  const coefficient = (axis: number, order: number): Expression =>
    add(
      ...fixed
        .filter((term) => term.unknown.key === unknown(name, alongAxis(axis, order)).key)
        .map((term) => term.coefficient),
    );
  const lines = Array.from({ length: dimension }, (_, axis) => [
    multiply(constant(1 / dimension), coefficient(axis, 0)),
    coefficient(axis, 1),
    coefficient(axis, 2),
  ]);
  if (lines.some((line) => isZero(line[2]))) return { reason: "it needs diffusion along every axis" };
  // A remainder such as log(u) has no value at u = 0, so only terms that are free of u are taken out.
  const [source, remainder] = sorted(rest);
  return { lines, remainder, source, noises };
}

/** The sum of the terms without the unknown, and that of the others. */
function sorted(e: Expression): [free: Expression, bound: Expression] {
  if (!hasUnknown(e)) return [e, constant(0)];
  const [a, b] = e.args;
  const name = e.kind === "operation" ? e.name : "";
  if (name === "+" || name === "-")
    return [0, 1].map((k) => apply(name, sorted(a)[k], sorted(b)[k])) as [Expression, Expression];
  if (name === "negate") return sorted(a).map((part) => apply(name, part)) as [Expression, Expression];
  if (name === "/" && !hasUnknown(b)) return sorted(a).map((part) => divide(part, b)) as [Expression, Expression];
  return [constant(0), e];
}
