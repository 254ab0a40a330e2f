import {
  conditionsOf,
  evaluateAt,
  formatExpression,
  formatPoint,
  invalid,
  isLinear,
  orderOf,
  ruleFor,
  sourceOf,
  termsOf,
  usesVariable,
  withTime,
  type Domain,
  type Expression,
  type Path,
  type Posed,
  type Refusal,
  type Sites,
} from "@rbf/core";
import { concatenate } from "@rbf/linalg";
import { pointAt, type Part } from "../bases/basis.js";
import type { Conditions } from "../conditions.js";

/** A formula of place, and of time where the problem has one. A value that is not finite is the input's fault. */
export function valuesAt(problem: Posed, formula: Expression, sites: Sites, time: number, path: Path): Float64Array {
  const { dimension } = problem.domain as Domain;
  const { points, normals } = withTime(sites, dimension, problem.time && time);
  const [values] = evaluateAt([formula], problem.coordinates, { points, normals });
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return values;
  const place = formatPoint(pointAt(points, problem.coordinates.length, bad));
  throw invalid(`This is ${values[bad]} at ${place}.`, { path });
}

/** Why the conditions are not linear ones of values and first derivatives, if they are not. */
export function refuseConditions(problem: Posed): Refusal | undefined {
  for (const { stated, residual } of conditionsOf(problem)) {
    if (!isLinear(stated)) return { reason: "it does not handle a nonlinear boundary condition" };
    if (orderOf(residual) > 1) return { reason: "it does not handle a second derivative in a boundary condition" };
    for (const { unknown, coefficient } of termsOf(residual)) {
      if (unknown.derivative[3] > 0) return { reason: "it does not handle a rate in a boundary condition" };
      if (usesVariable(coefficient, "t"))
        return {
          reason: `a boundary condition has the coefficient ${formatExpression(coefficient)}, which varies in time`,
        };
    }
  }
  const count = problem.unknowns.length;
  const odd = problem.boundary.find(({ kind, conditions }) => kind === "conditions" && conditions.length !== count);
  return odd && !problem.features.has("inverse")
    ? { reason: `"${odd.key}" has ${odd.conditions.length} conditions, and it needs ${count}` }
    : undefined;
}

export function conditionsFrom(problem: Posed): Conditions {
  const { dimension, pieces } = problem.domain as Domain;
  const start = problem.time?.[0] ?? 0;
  const rules = pieces.map((piece) => ruleFor(problem.boundary, piece));
  const stated = problem.boundary.flatMap((rule) =>
    rule.conditions.map(({ residual, path }, place) => {
      return { rule, place, path, terms: termsOf(residual), source: sourceOf(residual) };
    }),
  );
  const leaves = [
    ...new Map(stated.flatMap(({ terms }) => terms.map(({ unknown }) => [unknown.key, unknown] as const))),
  ];
  const parts = leaves.map(
    ([, { name, derivative }]): Part => ({
      component: problem.unknowns.indexOf(name),
      derivative: derivative.slice(0, 3),
    }),
  );

  return (all) => {
    const sites: number[] = [];
    const firstRows = Array.from(all.pieces, (piece, i) => {
      const count = rules[piece]?.conditions.length ?? 0;
      return sites.push(...new Array<number>(count).fill(i)) - count;
    });
    const coefficients = parts.map(() => new Float64Array(sites.length));
    const groups = stated.map(({ rule, place, path, terms, source }) => {
      const own = firstRows.flatMap((_, i) => (rules[all.pieces[i]] === rule ? [i] : []));
      const [points, normals] = [all.points, all.normals].map((of) =>
        concatenate(own.map((i) => pointAt(of, dimension, i))),
      );
      const write = (formula: Expression, time: number, factor: number, out: Float64Array): void =>
        valuesAt(problem, formula, { points, normals }, time, path).forEach(
          (value, k) => (out[firstRows[own[k]] + place] = factor * value),
        );
      for (const { unknown, coefficient } of terms)
        write(coefficient, start, 1, coefficients[leaves.findIndex(([key]) => key === unknown.key)]);
      return { write, source };
    });
    return {
      points: all.points,
      sites: Int32Array.from(sites),
      parts,
      coefficients,
      data(time) {
        const sides = new Float64Array(sites.length);
        for (const { write, source } of groups) write(source, time, -1, sides);
        return sides;
      },
    };
  };
}
