// From functions that are given to their coefficients in the spaces.
import { evaluateAt, resolveSwitches, withTime, type Assignment, type Sites } from "@rbf/core";
import { concatenate } from "@rbf/linalg";
import type { Discretisation } from "./layout.js";

/** The coefficients of functions that are given body by body. */
export function coefficientsOf(
  { patches }: Discretisation,
  given: (body: number, unknown: number, sites: Sites) => Float64Array,
): Float64Array {
  return concatenate(
    patches.flatMap(({ spaces }, body) => spaces.map((space, k) => space.fit((sites) => given(body, k, sites)))),
  );
}

/** The values of an initial value or a guess in one body, or a constant where there is none. */
export function assigned(
  { model }: Pick<Discretisation, "model">,
  body: number,
  assignment: Assignment | undefined,
  sites: Sites,
  otherwise = 0,
): Float64Array {
  const { dimension, problem, bodies } = model;
  if (!assignment) return new Float64Array(sites.points.length / dimension).fill(otherwise);
  return evaluateAt(
    [resolveSwitches(assignment.value, bodies[body].below)],
    problem.coordinates,
    withTime(sites, dimension, problem.time?.[0]),
  )[0];
}
