import { invalid, underPath, type Path } from "../errors.js";
import { differentiateBy, expand, substituteVariables } from "../formula/differentiate.js";
import {
  axes,
  findNodes,
  hasNode,
  hasUnknown,
  isUnknown,
  isZero,
  spaceOrder,
  substitute,
  subtract,
  usesVariable,
  type Expression,
} from "../formula/expression.js";
import { formatExpression } from "../formula/format.js";
import type { Scope } from "../formula/scope.js";
import { describeShape, entriesOf, isScalar, sameShape, zipTensors } from "../formula/tensor.js";
import type { Equations } from "./description.js";
import type { Assignment, Equation } from "./types.js";

/** The entries of a key that takes one text or a list, each with its path. */
export function entries(value: Equations | undefined, path: Path): { text: string; path: Path }[] {
  if (typeof value === "string") return [{ text: value, path }];
  return (value ?? []).map((text, i) => ({ text, path: [...path, i] }));
}

export function equationOf(stated: Expression, path: Path): Equation {
  return { stated, residual: underPath(path, () => expand(stated)), path };
}

export function checkNoNormal(formula: Expression, path: Path): void {
  if (usesVariable(formula, "nx", "ny", "nz")) {
    throw invalid("The normal and dn(...) exist only on the boundary.", { path });
  }
}

/** An equation between vectors gives one for each component. */
export function readEquations(scope: Scope, text: string, path: Path): Equation[] {
  const [left, right] = scope.sides(text, path);
  const againstZero = isScalar(right) && isZero(right);
  if (!againstZero && !sameShape(left, right)) {
    throw invalid(`The left side is ${describeShape(left)}, and the right ${describeShape(right)}.`, { path });
  }
  return entriesOf(againstZero ? left : zipTensors(left, right, subtract)).map((stated) => {
    const equation = equationOf(stated, path);
    if (hasNode(stated, (e) => e.kind === "total" || e.kind === "peak")) {
      throw invalid("total(...) and peak(...) belong under outputs.", { path });
    }
    const [bad] = findNodes(stated, (e) => e.kind === "number" && Number.isNaN(e.value));
    if (bad)
      throw invalid(`A constant in "${text}" is not a number.`, {
        path,
        remedy: "Look for 0 / 0, or a root or logarithm of a negative value.",
      });
    if (!hasUnknown(stated)) throw invalid(`"${text}" holds no unknown.`, { path });
    return equation;
  });
}

/** Reads `u = ...` entries. With `rates`, `dt(u) = ...` is allowed too. */
export function readAssignments(scope: Scope, value: Equations | undefined, key: string, rates = false): Assignment[] {
  const seen = new Set<string>();
  return entries(value, [key]).map(({ text, path }) => {
    const [target, formula] = scope
      .sides(text, path)
      .map((side) => (isScalar(side) ? underPath(path, () => expand(side)) : undefined));
    const isTarget = target && isUnknown(target) && target.args.length === 0 && spaceOrder(target.derivative) === 0;
    if (!isTarget || !formula || (target.derivative[3] > 0 && !rates)) {
      throw invalid(`"${text}" must have an unknown alone on its left.`, {
        path,
        remedy: `Write u = ...${rates ? " or dt(u) = ..." : ""}`,
      });
    }
    if (hasUnknown(formula)) throw invalid(`The right side of "${text}" cannot hold an unknown.`, { path });
    checkNoNormal(formula, path);
    if (seen.has(target.key)) throw invalid(`${formatExpression(target)} is given twice.`, { path });
    seen.add(target.key);
    return { unknown: target.name, order: target.derivative[3], value: formula, path };
  });
}

/** A formula with given functions in place of the unknowns. */
function withUnknowns(formula: Expression, values: readonly Assignment[]): Expression {
  return substitute(formula, (e) => {
    const value = isUnknown(e) ? values.find(({ unknown }) => unknown === e.name)?.value : undefined;
    if (!isUnknown(e) || !value) return undefined;
    const place = Object.fromEntries(e.args.map((arg, i) => [axes[i], withUnknowns(arg, values)]));
    return substituteVariables(differentiateBy(value, e.derivative), place);
  });
}

/** The equation of which `exact` is the solution. */
export function manufacture({ stated, path }: Equation, exact: readonly Assignment[]): Equation {
  return equationOf(subtract(stated, withUnknowns(stated, exact)), path);
}
