// The rate of a step is an impulse, which is dropped when derivatives are carried out.
import { levelOf, whereLevelIs } from "../formula/classify.js";
import { compileFunction, inputsOf } from "../formula/compile.js";
import { differentiateBy, expand, substituteVariables } from "../formula/differentiate.js";
import {
  constant,
  constantValue,
  findNodes,
  hasNode,
  hasUnknown,
  isOperation,
  isUnknown,
  variable,
  type Expression,
} from "../formula/expression.js";
import type { Posed } from "./types.js";

type Span = readonly [number, number];

const mayStep = (e: Expression): boolean =>
  e.kind === "opaque" ? !!e.source.breakpoints : isOperation(e, "<") || isOperation(e, "<=") || isOperation(e, "sign");

/** Whether a formula of one input steps within a span. A switch that is not linear in the input is taken for a step. */
function steps(formula: Expression, input: Expression, [from, to]: Span): boolean {
  const evaluate = compileFunction(formula, [input]);
  const stepsAt = (place: number | undefined): boolean => {
    if (place === undefined) return true;
    if (place < from || place >= to) return false;
    const gap = 1e-9 * (Number.isFinite(to) ? to - from : Math.abs(place) || 1) + 4e-15 * Math.abs(place);
    const [near, far] = [gap, 32 * gap].map((by) => evaluate([place + by]) - evaluate([Math.max(from, place - by)]));
    // Where the two sides meet, the change shrinks with the gap.
    return Math.abs(near) > Math.abs(far) / 2 + 1e-13 * Math.abs(evaluate([place]));
  };
  return findNodes(formula, mayStep).some((e) =>
    e.kind === "opaque"
      ? whereLevelIs(e.args[0], input, e.source.breakpoints as readonly number[]).some(stepsAt)
      : whereLevelIs(levelOf(e) as Expression, input, [0]).some(stepsAt),
  );
}

/** Whether a delayed unknown steps: within its history, or from there to another initial value. */
function pastSteps(leaf: Expression, { history, initial }: Omit<Posed, "features">, time: Span): boolean {
  if (!isUnknown(leaf) || leaf.args.length === 0) return false;
  const given = history.find(({ unknown }) => unknown === leaf.name);
  if (!given) return false;
  const pastAt = (t: Expression): Expression =>
    substituteVariables(differentiateBy(given.value, leaf.derivative), { t });
  const start = constant(time[0]);
  const first = initial.find(({ unknown, order }) => unknown === leaf.name && order === leaf.derivative[3]);
  const before = constantValue(pastAt(start)) ?? NaN;
  const after = (first && constantValue(substituteVariables(first.value, { t: start }))) ?? NaN;
  if (Math.abs(after - before) > 1e-12 * Math.max(Math.abs(after), Math.abs(before))) return true;
  const read = pastAt(leaf.args[3]);
  const t = variable("t");
  return inputsOf([read]).every(({ key }) => key === t.key) ? steps(read, t, time) : hasNode(pastAt(t), mayStep);
}

/** The derivatives by time of something that steps with time, or with the solution where there is no domain. */
export function impulsesOf(stated: readonly Expression[], problem: Omit<Posed, "features">): Expression[] {
  const { time, domain } = problem;
  if (!time) return [];
  const isRate = (e: Expression): boolean => e.kind === "caputo" || (e.kind === "derivative" && e.axis === "t");
  const stepsIn = (part: Expression): boolean => {
    const [input, other] = inputsOf([part]);
    if (input?.kind === "variable" && input.name === "t" && !other) return steps(part, input, time);
    return !domain && hasUnknown(part) && (!!other || steps(part, input, [-Infinity, Infinity]));
  };
  return findNodes(stated, isRate).filter(({ args: [operand] }) => {
    const expanded = expand(operand);
    if (hasNode(expanded, (e) => pastSteps(e, problem, time))) return true;
    if (!hasNode(expanded, mayStep)) return false;
    return findNodes(expanded, (e) => mayStep(e) || inputsOf([e]).length < 2, false).some(stepsIn);
  });
}
