// An unknown of first order in space is carried by a flow. It takes a condition where the flow enters a body, and none where it leaves.
import {
  add,
  alongAxis,
  apply,
  constant,
  differentiate,
  divergenceForm,
  evaluateAt,
  formatPoint,
  hasUnknown,
  inputsOf,
  isLostByExpanding,
  multiply,
  orderOf,
  RbfError,
  subtract,
  switchesOf,
  termsOf,
  unknown,
  withTime,
  type Equation,
  type Expression,
  type Posed,
} from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { alongNormal } from "./joints.js";

/** A flow that crosses the boundary at less than this share of its speed runs along it. */
const grazing = 1e-6;

/** Another unknown of first order whose slope is in the equation of unknown `k`. */
const partnerOf = (
  { residual }: Equation,
  k: number,
  unknowns: readonly string[],
  orders: readonly number[],
): string | undefined => unknowns.find((name, j) => j !== k && orders[j] === 1 && orderOf(residual, name) === 1);

/** The unknowns of first order whose own equation holds their slope and no partner's. A pressure is not one. */
export function carriedUnknowns(
  equations: readonly Equation[],
  unknowns: readonly string[],
  orders: readonly number[],
): number[] {
  const own = unknowns.map((name, k) => orderOf(equations[k].residual, name));
  if (orders.some((order, k) => order === 2 && own[k] < 2)) return [];
  return [...unknowns.keys()].filter(
    (k) => orders[k] === 1 && own[k] === 1 && !partnerOf(equations[k], k, unknowns, orders),
  );
}

const rateOf = (equation: Expression, name: string): Expression | undefined =>
  termsOf(equation).find(({ unknown: leaf }) => leaf.name === name && leaf.derivative[3] > 0 && orderOf(leaf) === 0)
    ?.coefficient;

/** The velocity along the outward normal, and the margin within which that counts as zero. */
export interface Outflow {
  readonly speed: Expression;
  readonly margin: Expression;
  /** An equation with no rate can be read with the flow running either way. */
  readonly isReversible: boolean;
}

/** How fast an expanded equation carries `name` out through the boundary. */
export function outflowOf(equation: Expression, name: string, dimension: number): Outflow {
  const rate = rateOf(equation, name);
  const velocity = Array.from({ length: dimension }, (_, axis) =>
    multiply(apply("sign", rate ?? constant(1)), differentiate(equation, unknown(name, alongAxis(axis)))),
  );
  return {
    speed: alongNormal(velocity),
    margin: multiply(constant(grazing), add(...velocity.map((part) => apply("abs", part)))),
    isReversible: !rate,
  };
}

/** One body as a carried unknown meets it. */
export interface Passage {
  readonly shape: Shape;
  readonly outflow: Outflow;
  /** Whether a piece of its boundary is no joint, and has no condition for the unknown. */
  isOpen(piece: number): boolean;
}

/** Whether the velocity is known before the solve. */
export const isKnown = ({ speed }: Outflow): boolean =>
  inputsOf([speed]).every((input) => input.kind === "variable" && /^(n?[xyz]|t)$/.test(input.name));

/** An open place where the flow enters, with `sense` 1, or leaves, with −1. */
function openInflow({ coordinates, time }: Posed, passages: readonly Passage[], sense: number): string | undefined {
  const times = time ? [0.01, 0.25, 0.5, 0.75, 1].map((share) => time[0] + share * (time[1] - time[0])) : [undefined];
  for (const { shape, outflow, isOpen } of passages) {
    if (!isKnown(outflow) || !shape.pieces.some((_, piece) => isOpen(piece))) continue;
    const { dimension } = shape;
    const rule = shape.boundaryQuadrature(() => shape.size / 16);
    for (const t of times) {
      const [speeds, margins] = evaluateAt([outflow.speed, outflow.margin], coordinates, withTime(rule, dimension, t));
      const i = speeds.findIndex((speed, at) => isOpen(rule.pieces[at]) && sense * speed < -margins[at]);
      if (i >= 0) return formatPoint(rule.points.subarray(i * dimension, (i + 1) * dimension));
    }
  }
  return undefined;
}

/** 1, or −1 where the conditions have a reversible flow run backwards. It throws where they leave the unknown open. */
export function senseOf(problem: Posed, name: string, passages: readonly Passage[]): number {
  const place = openInflow(problem, passages, 1);
  if (!place) return 1;
  if (passages.every(({ outflow }) => outflow.isReversible) && !openInflow(problem, passages, -1)) return -1;
  throw new RbfError(
    "not-applicable",
    `The equation for ${name} is of first order, and needs a condition where its flow enters, as at ${place}.`,
    { path: ["boundary"], remedy: `Give ${name} a value there. If it is a flux, write one equation of second order.` },
  );
}

/** Throws for first-order equations that hold each other's slopes: no single flow says which side of a joint leads. */
export function checkCrossing(
  equation: Equation,
  k: number,
  unknowns: readonly string[],
  orders: readonly number[],
): void {
  const other = partnerOf(equation, k, unknowns, orders);
  if (orders[k] === 2 || !other) return;
  throw new RbfError(
    "not-applicable",
    `A first-order system that couples ${unknowns[k]} to the slope of ${other} cannot cross a joint or a periodic boundary.`,
    { path: equation.path, remedy: "Eliminate one of them, which leaves an equation of second order." },
  );
}

/** What a carried unknown keeps across a joint: its flux where a derivative is taken across the jump, or else its value. */
export function keptAcross({ stated, path }: Equation, name: string, dimension: number): Expression {
  if (!switchesOf([stated]).some(isLostByExpanding)) return unknown(name);
  const { flux, rest } = divergenceForm(stated, dimension);
  if (orderOf(rest, name) === 0) return alongNormal(flux);
  throw new RbfError(
    "not-applicable",
    "A coefficient jumps, and the equation does not show which flux is continuous there.",
    { path, remedy: `Write its derivatives in space as one divergence, such as div(velocity * ${name}).` },
  );
}

/**
 * At a joint, `gap` vanishes where the flow enters, and the equation holds where it leaves. A flow that depends on the
 * solution may start from rest, and then the side that `isFirst` closes the gap.
 */
export function upwind(
  { speed, margin }: Outflow,
  sense: number,
  isFirst: boolean,
  gap: Expression,
  equation: Expression,
): Expression {
  const leaving = multiply(constant(sense), speed);
  const enters = apply(isFirst && hasUnknown(speed) ? "<=" : "<", leaving, subtract(constant(0), margin));
  return apply("if", enters, gap, equation);
}
