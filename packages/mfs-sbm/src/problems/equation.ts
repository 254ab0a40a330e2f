// What the methods need to know of an equation, read from its classification.
import {
  add,
  constant,
  constantValue,
  divide,
  findNodes,
  formatExpression,
  isLinear,
  isUnknown,
  isZero,
  multiply,
  orderOf,
  sourceOf,
  spaceOrder,
  substitute,
  termsOf,
  unknown,
  usesVariable,
  type Domain,
  type Expression,
  type Posed,
  type Refusal,
} from "@rbf/core";
import type { Operator } from "../rows.js";

/** The operator applied to u is `sources`, one formula for each component. */
export interface SteadyEquation {
  readonly kind: "steady";
  readonly operator: Operator;
  readonly sources: readonly Expression[];
}

/** Δu = source(x, u, ∇u) */
export interface NonlinearEquation {
  readonly kind: "nonlinear";
  readonly source: Expression;
}

/** capacity·uₜ + Σ weight·Dᵒʳᵈᵉʳu = diffusivity·Δu + relaxation·Δuₜ − decay·u + source(x, t) */
export interface TransientEquation {
  readonly kind: "transient";
  readonly capacity: number;
  readonly memory: readonly { readonly weight: number; readonly order: Expression }[];
  readonly diffusivity: number;
  readonly relaxation: number;
  readonly decay: number;
  readonly source: Expression;
}

export type Reading = SteadyEquation | NonlinearEquation | TransientEquation;

const noSolution = "which leaves no fundamental solution";
const useLocal = "Use rbf-fd.";

/** The one coefficient of the Laplacian, or of its rate, if the second derivatives make a Laplacian. */
function laplacianCoefficient(residual: Expression, dimension: number, rate: number): Expression | undefined {
  const second = termsOf(residual).filter(
    ({ unknown: { derivative } }) => spaceOrder(derivative) === 2 && derivative[3] === rate,
  );
  if (second.length === 0) return constant(0);
  const first = second[0].coefficient;
  const isSame = (other: Expression): boolean =>
    other.key === first.key || Math.abs((constantValue(other) ?? NaN) / (constantValue(first) ?? NaN) - 1) < 1e-13;
  const fits = second.every((term) => term.unknown.derivative.includes(2) && isSame(term.coefficient));
  return fits && second.length === dimension && orderOf(first) < 2 ? first : undefined;
}

function readElasticity({ physics, equations, time, features }: Posed): Reading | Refusal {
  const [mu, lambda] = ["mu", "lambda"].map((name) =>
    physics?.name === "elasticity" ? constantValue(physics.quantities[name]) : undefined,
  );
  if (physics?.name !== "elasticity" || equations.length !== physics.components.length)
    return {
      reason: `it solves one equation or the elasticity preset, and no other system (${features.get("system")})`,
    };
  if (time || features.has("nonlinear")) return { reason: "it handles only steady linear elasticity" };
  if (mu === undefined || lambda === undefined)
    return { reason: `E or nu is not constant, ${noSolution}`, remedy: useLocal };
  const lower = equations.flatMap(({ residual }) => termsOf(residual)).find((term) => orderOf(term.unknown) < 2);
  if (lower) return { reason: `the body force depends on ${formatExpression(lower.unknown)}`, remedy: useLocal };
  return {
    kind: "steady",
    operator: { shift: 0, poissonRatio: lambda / (2 * (lambda + mu)) },
    sources: equations.map(({ residual }) => divide(sourceOf(residual), constant(-mu))),
  };
}

/** Reads the equation. With `iterates`, any terms below the Laplacian of a steady one may go into its source. */
export function readEquation(problem: Posed, iterates: boolean): Reading | Refusal {
  if (problem.unknowns.length > 1) return readElasticity(problem);
  const { dimension } = problem.domain as Domain;
  const [name] = problem.unknowns;
  const [{ stated, residual: whole }] = problem.equations;

  // Each Caputo derivative stands in as an unknown of its own, so that it gets a coefficient.
  const memories = findNodes(whole, (e) => e.kind === "caputo");
  for (const { args } of memories) {
    if (args[0].key !== unknown(name).key) return { reason: `it takes caputo(...) only of ${name} itself` };
    if (usesVariable(args[1], "x", "y", "z") || findNodes(args[1], isUnknown).length > 0) {
      const reason = `the order ${formatExpression(args[1])} varies in space, ${noSolution}; it may depend only on t`;
      return { reason };
    }
  }
  const standIns = memories.map((_, k) => unknown(`caputo ${k}`));
  const residual = substitute(whole, (e) => standIns[memories.findIndex(({ key }) => key === e.key)]);

  const [main, rate] = [0, 1].map((order) => laplacianCoefficient(residual, dimension, order));
  if (!main || !rate)
    return { reason: `its second derivatives are not a multiple of lap(${name}), ${noSolution}`, remedy: useLocal };
  const terms = termsOf(residual);
  const varying = [...terms]
    .sort((a, b) => orderOf(b.unknown) - orderOf(a.unknown))
    .find(({ coefficient }) => constantValue(coefficient) === undefined);
  const drift = terms.find((term) => orderOf(term.unknown) === 1);
  if (varying || drift || !isLinear(stated)) {
    if (iterates && !problem.time) {
      const rest = substitute(residual, (e) => (isUnknown(e) && orderOf(e) === 2 ? constant(0) : undefined));
      return { kind: "nonlinear", source: divide(multiply(constant(-1), rest), main) };
    }
    const reason = !isLinear(stated)
      ? "it does not handle nonlinear problems"
      : varying
        ? `it needs constant coefficients, and ${formatExpression(varying.coefficient)} varies, ${noSolution}`
        : `it does not handle the first derivative ${formatExpression(drift?.unknown ?? main)}`;
    return { reason, remedy: problem.time ? useLocal : "Use rbf-fd or mafs." };
  }

  const coefficientOf = (leaf: Expression): number =>
    constantValue(add(...terms.filter((term) => term.unknown.key === leaf.key).map((term) => term.coefficient))) ?? 0;
  const [diffusion, relaxation] = [main, rate].map((e) => constantValue(e) ?? 0);
  const source = sourceOf(residual);
  if (!problem.time) {
    const shift = -coefficientOf(unknown(name)) / diffusion || 0;
    return {
      kind: "steady",
      operator: { shift },
      sources: [isZero(source) ? source : divide(source, constant(-diffusion))],
    };
  }
  const high = terms.find((term) => term.unknown.derivative[3] > 1);
  if (high) return { reason: `it does not handle ${formatExpression(high.unknown)}`, remedy: useLocal };
  const sign = -Math.sign(diffusion || relaxation);
  const equation: TransientEquation = {
    kind: "transient",
    capacity: sign * coefficientOf(unknown(name, [0, 0, 0, 1])),
    memory: memories.map(({ args }, k) => ({ weight: sign * coefficientOf(standIns[k]), order: args[1] })),
    diffusivity: -sign * diffusion,
    relaxation: -sign * relaxation,
    decay: sign * coefficientOf(unknown(name)),
    source: multiply(constant(-sign), source),
  };
  const inertias = [equation.capacity, equation.relaxation, ...equation.memory.map(({ weight }) => weight)];
  if (inertias.some((inertia) => inertia < 0)) return { reason: "the equation diffuses backwards in time" };
  return inertias.some((inertia) => inertia > 0) ? equation : { reason: "the equation has a time span but no rate" };
}
