import {
  formatPoint,
  orderOf,
  residualsOf,
  ruleFor,
  termsOf,
  type BoundaryRule,
  type Domain,
  type Posed,
  type Refusal,
} from "@rbf/core";
import { blockOf, type Block } from "@rbf/geometry";

/** A problem with its block, and the one rule that holds on each face. */
export interface OnBlock {
  readonly problem: Posed;
  readonly block: Block;
  readonly rules: readonly BoundaryRule[];
}

export const elsewhere = "rbf-fd solves such problems on any shape.";

export function onBlock(problem: Posed): OnBlock | Refusal {
  const domain = problem.domain as Domain;
  if (!("soundings" in domain)) return { reason: "its domain is not a shape of @rbf/geometry" };
  const block = blockOf(domain);
  if ("reason" in block) return { ...block, remedy: elsewhere };
  const rules: BoundaryRule[] = [];
  for (const face of block.faces) {
    const found = face.map((piece) => ruleFor(problem.boundary, domain.pieces[piece]));
    const other = found.findIndex((rule) => !rule || rule !== found[0]);
    if (other >= 0 && found[other]) {
      const place = formatPoint(domain.pieces[face[other]].middle);
      return { reason: `it needs one rule on each whole side, and another holds at ${place}`, remedy: elsewhere };
    }
    if (!found[0]) return { reason: "a side has no condition" };
    rules.push(found[0]);
  }
  return { problem, block, rules };
}

/** The highest derivative by time. */
export const rateOrder = (problem: Posed): number =>
  Math.max(
    ...residualsOf(problem)
      .flatMap(termsOf)
      .map(({ unknown }) => unknown.derivative[3]),
  );

/** Refuses a steady problem that holds its unknown only through derivatives. */
export function acceptsLevel({ problem, rules }: OnBlock): true | Refusal {
  const all = [...problem.equations, ...rules.flatMap(({ conditions }) => conditions)];
  const isHeld = all.some(({ residual }) => termsOf(residual).some(({ unknown }) => orderOf(unknown) === 0));
  if (isHeld || problem.eigen) return true;
  return { reason: `the problem fixes ${problem.unknowns[0]} only up to a constant`, remedy: "Use rbf-fd." };
}

/** What the grids of values take: order 2 along every axis, and one condition below that order on each face. */
export function acceptsSecondOrder(posed: OnBlock): true | Refusal {
  const { problem, block, rules } = posed;
  const leaves = termsOf(problem.equations[0].residual).map(({ unknown }) => unknown.derivative);
  const flat = block.lengths.findIndex((_, axis) => !leaves.some((derivative) => derivative[axis] === 2));
  if (flat >= 0) return { reason: `the equation has no second derivative by ${"xyz"[flat]}` };
  if (rules.some(({ conditions }) => conditions.length !== 1 || orderOf(conditions[0].residual) > 1))
    return { reason: "it needs one condition of order 0 or 1 on each side" };
  if (rateOrder(problem) > 2) return { reason: "it does not handle derivatives by time above order 2" };
  if (problem.time && rateOrder(problem) === 0) return { reason: "the problem has a time but no derivative by it" };
  return acceptsLevel(posed);
}
