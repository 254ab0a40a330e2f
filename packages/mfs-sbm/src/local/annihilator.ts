import { add, differentiateBy, findNodes, isZero, switchesOf, type Expression } from "@rbf/core";
import { addScaled, concatenate, leastSquares, multiplyVector, norm, scaled } from "@rbf/linalg";
import type { Annihilator } from "./expansion.js";

const mostFactors = 4;
/** The Laplacians of a formula that is not of this kind swell quickly. */
const mostNodes = 1500;

/**
 * The shortest product of factors Δ − μ that takes a formula to zero, if there is one. It is the first linear relation
 * among the formula's Laplacians, which `valuesOf` evaluates at many points. `length` is the domain's size.
 */
export function annihilatorOf(
  source: Expression,
  valuesOf: (formula: Expression) => Float64Array,
  length: number,
): Annihilator | undefined {
  if (isZero(source)) return [];
  if (findNodes(source, (e) => e.kind === "opaque").length > 0 || switchesOf([source]).length > 0) return undefined;
  const columns = [valuesOf(source)];
  for (
    let [depth, formula] = [1, source];
    depth <= mostFactors && findNodes(formula, () => true).length < mostNodes;
    depth++
  ) {
    formula = add(differentiateBy(formula, [2, 0, 0, 0]), differentiateBy(formula, [0, 2, 0, 0]));
    const next = scaled(valuesOf(formula), length ** (2 * depth));
    if (!Number.isFinite(norm(next))) return undefined;
    if (norm(next) <= 1e-12 * norm(columns[depth - 1])) return new Array<number>(depth).fill(0);
    const matrix = { rows: next.length, columns: depth, data: concatenate(columns) };
    const coefficients = leastSquares(matrix).solve(next);
    if (norm(addScaled(multiplyVector(matrix, coefficients), -1, next)) <= 1e-11 * norm(next))
      return Array.from(coefficients, (c, m) => c / length ** (2 * (depth - m)));
    columns.push(next);
  }
  return undefined;
}
