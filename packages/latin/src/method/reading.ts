// Reads ∂e/∂t − div σ = f from an equation as it was stated, so that no jump is lost by differentiating it.
import {
  add,
  apply,
  constant,
  differentiate,
  divide,
  expand,
  findNodes,
  hasUnknown,
  isLinear,
  isUnknown,
  multiply,
  orderOf,
  RbfError,
  substitute,
  subtract,
  switchesOf,
  whereLevelIs,
  unknown,
  usesVariable,
  variable,
  type Axis,
  type Expression,
} from "@rbf/core";

/** Up to one common sign, the equation is ∂(stored + Σ factor·∫ capacity du)/∂t − div flux = source + reaction. */
export interface Conservation {
  readonly stored: Expression;
  readonly capacities: readonly { readonly factor: Expression; readonly capacity: Expression }[];
  readonly flux: readonly Expression[];
  readonly source: Expression;
  readonly reaction: Expression;
}

export const unfit = (reason: string): RbfError => new RbfError("not-applicable", reason);

const isNamed = (e: Expression, name: string): boolean => e.kind === "operation" && e.name === name;
const hasJump = (e: Expression): boolean => switchesOf([e]).some(({ jumps }) => jumps);
export const hasRate = (e: Expression): boolean =>
  findNodes(expand(e), isUnknown).some(({ derivative }) => derivative[3] > 0);

/** The terms of a sum or the factors of a product, with signs and divisions carried along. */
function operands(e: Expression, of: "+" | "*"): Expression[] {
  const [a, b] = e.args;
  const negated = (part: Expression): Expression[] =>
    of === "+" ? operands(part, of).map((term) => apply("negate", term)) : [constant(-1), ...operands(part, of)];
  if (isNamed(e, of)) return [...operands(a, of), ...operands(b, of)];
  if (isNamed(e, "negate")) return negated(a);
  if (of === "+" && isNamed(e, "-")) return [...operands(a, of), ...negated(b)];
  if (of === "*" && isNamed(e, "/"))
    return [...operands(a, of), ...operands(b, of).map((part) => divide(constant(1), part))];
  return [e];
}

export function readConservation(stated: Expression, name: string, dimension: number): Conservation {
  const isKept = (e: Expression): boolean =>
    e.kind === "derivative" && hasUnknown(e) && (e.axis === "t" || hasRate(e) || orderOf(expand(e)) > 1 || hasJump(e));
  const outer = findNodes<Expression & { axis: Axis }>(stated, isKept, false);
  const marks = outer.map((_, k) => variable(`term ${k}`));
  const marked = expand(substitute(stated, (e) => marks[outer.findIndex(({ key }) => key === e.key)]));
  const isMark = (e: Expression): boolean => marks.some(({ key }) => key === e.key);
  if (!isLinear(marked, isMark)) throw unfit("the equation is not linear in its rate and its divergence");

  let [stored, rest] = [constant(0), substitute(marked, (e) => (isMark(e) ? constant(0) : undefined))];
  const flux = Array.from({ length: dimension }, () => constant(0));
  const capacities: Conservation["capacities"][number][] = [];
  outer.forEach(({ axis, args: [inner] }, k) => {
    const factor = differentiate(marked, marks[k]);
    const inside = expand(inner);
    if (hasRate(inner) || hasRate(factor) || (axis === "t" && orderOf(inside) > 0))
      throw unfit("it does not handle second or mixed derivatives by time");
    if (switchesOf([inner]).some(({ jumps, differentiated }) => jumps && differentiated > 0))
      throw unfit("a jump is differentiated twice");
    if (axis !== "t") {
      if (hasJump(factor))
        throw unfit("a coefficient that jumps stands outside the divergence; write div(k * grad(u))");
      // a ∂(w) = ∂(a w) − w ∂(a)
      const along = "xyz".indexOf(axis);
      flux[along] = subtract(flux[along], multiply(factor, inside));
      rest = subtract(rest, multiply(inside, differentiate(factor, variable(axis))));
      return;
    }
    if (orderOf(factor) > 0 || usesVariable(factor, "t"))
      throw unfit("the heat capacity may depend only on the place and the unknown");
    if (!hasUnknown(factor)) return void (stored = add(stored, multiply(factor, inside)));
    const factors = operands(factor, "*");
    const capacity = multiply(differentiate(inside, unknown(name)), ...factors.filter(hasUnknown));
    if (usesVariable(capacity, "x", "y") || usesVariable(inside, "t") || hasJump(inside))
      throw unfit("it cannot integrate this capacity; write the term as dt(...) of what is stored");
    capacities.push({ capacity, factor: multiply(constant(1), ...factors.filter((part) => !hasUnknown(part))) });
  });
  if (orderOf(rest) > 1 || flux.some((part) => orderOf(part) > 1))
    throw unfit("the second derivatives are not a divergence; write div(...) of the flux");
  const terms = operands(apply("negate", rest), "+");
  return {
    stored,
    capacities,
    flux,
    source: add(...terms.filter((term) => !hasUnknown(term))),
    reaction: add(...terms.filter(hasUnknown)),
  };
}

/** The values of the unknown at which formulas switch, ascending. */
export function thresholdsOf(formulas: readonly Expression[], name: string): number[] {
  const found = switchesOf(formulas).flatMap(
    ({ level }) => (level && whereLevelIs(level, unknown(name), [0])[0]) ?? [],
  );
  return [...new Set(found)].sort((a, b) => a - b);
}
