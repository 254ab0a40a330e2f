// What the fractional method reads from a problem before it lays out any node.
import {
  add,
  apply,
  compileFunction,
  conditionsOf,
  constant,
  constantValue,
  differentiateBy,
  divide,
  findNodes,
  hasUnknown,
  inputsOf,
  invalid,
  isUnknown,
  multiply,
  node,
  ruleFor,
  startValue,
  substitute,
  substituteVariables,
  subtract,
  unknown,
  variable,
  withArgs,
  type Expression,
  type Posed,
  type Unknown,
} from "@rbf/core";
import { breakpointsOf, crossingsOf, distinctWithin, pulseEdgesOf } from "@rbf/numerics";
import type { Highest } from "./piecewise-space.js";
import { wholeDerivative, type Quantity } from "./space.js";

export interface Model {
  readonly problem: Posed;
  readonly equations: readonly Expression[];
  /** Each holds at one place on the first axis. */
  readonly conditions: readonly { readonly formula: Expression; readonly at: number }[];
  readonly highest: readonly Highest[];
  /** For each axis, its start, its breakpoints and its end. */
  readonly edges: readonly (readonly number[])[];
  /** The power by which nodes crowd towards a start, unless the user says otherwise. */
  readonly grading: number;
}

const t = variable("t");
const mostBreakpoints = 60;
const isCaputo = (e: Expression): boolean => e.kind === "caputo";
const wholeOrder = ({ derivative }: Unknown): number => derivative[0] + derivative[3];

/** Of an unknown, or of the Caputo derivative of one. */
export function quantityOf({ unknowns }: Posed, formula: Expression): Quantity {
  const leaf = (isCaputo(formula) ? formula.args[0] : formula) as Unknown;
  const index = unknowns.indexOf(leaf.name);
  const order = add(constant(wholeOrder(leaf)), isCaputo(formula) ? formula.args[1] : constant(0));
  const fixed = constantValue(order);
  if (fixed !== undefined) return wholeDerivative(index, fixed);
  const evaluate = compileFunction(order, [t]);
  return { unknown: index, key: `${index} ${order.key}`, order: (time) => evaluate([time]) };
}

const sampleTimes = ([start, end]: readonly number[]): number[] =>
  Array.from({ length: 1025 }, (_, i) => start + ((end - start) * i) / 1024);

/** The Caputo derivative of any formula as an integral, with the value at t taken out so that it holds up to whole orders. */
function caputoIntegral(formula: Expression, order: Expression, start: number, whole: number): Expression {
  const rate = differentiateBy(formula, [0, 0, 0, whole]);
  const s = variable("past");
  const place = [variable("x"), variable("y"), variable("z"), s];
  const moved = (e: Expression): Expression =>
    substitute(e, (part) =>
      isUnknown(part) && part.args.length === 0 ? withArgs(part, place) : part.key === t.key ? s : undefined,
    );
  const power = subtract(constant(whole), order);
  const body = multiply(subtract(moved(rate), rate), apply("^", subtract(t, s), subtract(power, constant(1))));
  const integral = node({ kind: "integral", variable: "past" }, [body, constant(start), t]);
  const sum = add(multiply(power, integral), multiply(rate, apply("^", subtract(t, constant(start)), power)));
  return divide(sum, apply("gamma", add(power, constant(1))));
}

/** Leaves Caputo derivatives on plain unknowns only. */
function withPlainCaputo(root: Expression, time: readonly number[]): Expression {
  return substitute(root, (e) => {
    if (!isCaputo(e)) return undefined;
    const [formula, order] = e.args;
    const evaluate = compileFunction(order, [t]);
    const orders = sampleTimes(time).map((at) => evaluate([at]));
    const wrong = orders.find((value) => !(value >= 0 && value <= 6));
    if (wrong !== undefined)
      throw invalid(`A Caputo order must lie from 0 to 6, but one is ${wrong}.`, { path: ["equation"] });
    if (isUnknown(formula) && formula.args.length === 0) return e;
    const [a, b] = formula.args;
    const of = (part: Expression): Expression => withPlainCaputo(withArgs(e, [part, order]), time);
    if (formula.kind === "operation" && ["+", "-", "negate"].includes(formula.name))
      return withArgs(formula, formula.args.map(of));
    if (formula.kind === "operation" && formula.name === "*" && a.kind === "number") return multiply(a, of(b));
    const wholes = [...new Set(orders.map(Math.ceil))].sort();
    return wholes
      .map((whole) => (whole === 0 ? formula : caputoIntegral(formula, order, time[0], whole)))
      .reduceRight((later, form, k) => apply("if", apply("<=", order, constant(wholes[k])), form, later));
  });
}

function readingsOf(formulas: readonly Expression[]): Expression[] {
  return findNodes(formulas, (e) => isCaputo(e) || isUnknown(e), false);
}

function sideConditions(
  problem: Posed,
  highest: readonly Highest[],
  [start, end]: readonly number[],
): Model["conditions"] {
  const { domain, unknowns, initial, boundary } = problem;
  if (domain) {
    if (highest.every(({ order }) => order === 0)) return [];
    return [start, end].flatMap((at, side) => {
      const rule = ruleFor(boundary, domain.pieces[domain.nearestBoundary([at]).piece]);
      return (rule?.conditions ?? []).map(({ residual }) => ({
        formula: substituteVariables(residual, { nx: constant(2 * side - 1) }),
        at,
      }));
    });
  }
  const needed = unknowns.flatMap((name, k) =>
    Array.from({ length: Math.ceil(highest[k].order) }, (_, order) => ({ unknown: name, order })),
  );
  const stated = boundary.length > 0 || initial.length > needed.length ? initial : needed;
  const starts = stated.map(({ unknown: name, order }) => {
    const value = startValue(problem, name, order);
    const wanted = order === 0 ? name : `d${"t".repeat(order)}(${name})`;
    if (value !== undefined) return subtract(unknown(name, [0, 0, 0, order]), constant(value));
    throw invalid(
      `The initial ${order === 0 ? "value" : "rate"} ${wanted} is missing: the order passes ${order} within the time span.`,
      {
        path: ["initial"],
        remedy: `Add "${wanted} = ..." under initial.`,
      },
    );
  });
  return [...starts, ...conditionsOf(problem).map(({ residual }) => residual)].map((formula) => ({
    formula,
    at: start,
  }));
}

/** The breakpoints and pulses of the data, and the first few echoes of the start and of them in delays and moving limits. */
function edgesOf(formulas: readonly Expression[], span: readonly [number, number], axis: string): number[] {
  let points = distinctWithin([...breakpointsOf(formulas, span, axis), ...pulseEdgesOf(formulas, span, axis)], span);
  const lags = findNodes(formulas, () => true).flatMap((e) =>
    isUnknown(e) ? e.args.slice(3) : e.kind === "integral" ? e.args.slice(1) : [],
  );
  for (let echo = 0; echo < 4; echo++) {
    const marks = [span[0], ...points];
    const more = distinctWithin([...points, ...lags.flatMap((lag) => crossingsOf(lag, marks, span, axis))], span);
    if (more.length > 12) break;
    points = more;
  }
  return [span[0], ...(points.length > mostBreakpoints ? [] : points), span[1]];
}

/** A solution starts like a power wherever the equation holds one. A small order needs the nodes to crowd more. */
function gradingOf(formulas: readonly Expression[], orders: readonly number[], dimension: number): number {
  const isRoot = (e: Expression): boolean =>
    e.kind === "operation" &&
    (e.name === "sqrt" || e.name === "log" || (e.name === "^" && !Number.isInteger(constantValue(e.args[1])))) &&
    !hasUnknown(e) &&
    inputsOf([e.args[0]]).length > 0;
  const fractions = orders.filter((order) => !Number.isInteger(order));
  if (fractions.length === 0 && findNodes(formulas, isRoot).length === 0) return 1;
  return dimension > 1 ? 2 : Math.min(...fractions) < 0.35 ? 6 : 4;
}

export function modelOf(problem: Posed): Model {
  const { domain, time, coordinates, unknowns } = problem;
  const spans = coordinates.map(
    (_, a): readonly [number, number] => time ?? [domain?.bounds.from[a] ?? 0, domain?.bounds.to[a] ?? 1],
  );
  const equations = problem.equations.map(({ residual }) => withPlainCaputo(residual, spans[0]));
  const quantities = readingsOf(equations).map((formula) => quantityOf(problem, formula));
  const times = sampleTimes(spans[0]);
  const highest = unknowns.map((_, k) => {
    const at = (when: number): number =>
      Math.max(0, ...quantities.filter((q) => q.unknown === k).map((q) => q.order(when)));
    const order = Math.max(...times.map(at));
    // The power that is taken out of the highest derivative has to stay integrable.
    return { order, atStart: Math.max(at(times[0]), order - 0.9) };
  });
  const conditions = sideConditions(problem, highest, spans[0]);
  const needed = highest.reduce((sum, { order }) => sum + Math.ceil(order), 0);
  const path = [domain ? "boundary" : problem.boundary.length > 0 ? "conditions" : "initial"];
  if (conditions.length !== needed) {
    throw invalid(
      `The orders of the equations call for ${needed} condition${needed === 1 ? "" : "s"}, not ${conditions.length}.`,
      { path },
    );
  }
  const tooHigh = readingsOf(conditions.map(({ formula }) => formula))
    .map((formula) => quantityOf(problem, formula))
    .find((quantity) => quantity.order(times[0]) > highest[quantity.unknown].order);
  if (tooHigh)
    throw invalid(`A condition holds a higher derivative of ${unknowns[tooHigh.unknown]} than the equations do.`, {
      path,
    });
  const orders = quantities.flatMap((quantity) => [quantity.order(times[0]), quantity.order(times[1])]);
  return {
    problem,
    equations,
    conditions,
    highest,
    edges: spans.map((span, a) => edgesOf(equations, span, coordinates[a])),
    grading: gradingOf(equations, orders, coordinates.length),
  };
}
