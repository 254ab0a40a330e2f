import {
  expand,
  findNodes,
  hasUnknown,
  isLinear,
  isUnknown,
  RbfError,
  sourceOf,
  substitute,
  subtract,
  unknown,
  usesVariable,
} from "@rbf/core";
import type { Derivative, Expression } from "@rbf/core";

/** A Caputo derivative stands in a formula as a derivative by time of this order or above, one for each distinct order. */
export const firstMemory = 8;

export function caputoOrders(formulas: readonly Expression[]): Expression[] {
  const orders = findNodes(formulas, (e) => e.kind === "caputo").map((e) => expand(e.args[1]));
  if (orders.some((order) => hasUnknown(order) || usesVariable(order, "x", "y", "z"))) {
    throw new RbfError("not-applicable", "The order of a Caputo derivative varies with more than the time.");
  }
  return [...new Map(orders.map((order) => [order.key, order])).values()];
}

/** Moves each Caputo derivative of an expanded formula onto the unknowns. */
export function withMemories(formula: Expression, orders: readonly Expression[]): Expression {
  return substitute(formula, (e) => {
    if (e.kind !== "caputo") return undefined;
    const [inner, order] = e.args;
    const isNested =
      findNodes(inner, (part) => part.kind === "caputo" || (isUnknown(part) && part.derivative[3] > 0)).length > 0;
    if (!isLinear(inner) || usesVariable(inner, "t") || isNested) {
      throw new RbfError(
        "not-applicable",
        "A Caputo derivative is taken of more than a fixed linear form of the unknowns.",
      );
    }
    const slot = firstMemory + orders.findIndex(({ key }) => key === expand(order).key);
    const remembered = substitute(inner, (leaf) =>
      isUnknown(leaf) ? unknown(leaf.name, [...leaf.derivative.slice(0, 3), slot] as unknown as Derivative) : undefined,
    );
    return subtract(remembered, sourceOf(inner));
  });
}
