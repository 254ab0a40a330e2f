// A stand-in for a solver: it reads u = f off the first equation, so these tests see the statistics alone.
import { apply, differentiateBy, evaluateAt, problem, sourceOf } from "@rbf/core";
import type { Field, Method, Problem, ProblemDescription } from "@rbf/core";
import { interval } from "@rbf/geometry";

export const reader: Method = {
  name: "reader",
  accepts: () => true,
  *approximations({ equations, coordinates }) {
    const value = apply("negate", sourceOf(equations[0].residual));
    const values: Field["values"] = (quantities, sites) =>
      evaluateAt(
        quantities.map(({ derivative }) => differentiateBy(value, derivative)),
        coordinates,
        sites,
      );
    yield { nodes: 1, result: { kind: "field", field: { values } }, options: {}, errorEstimate: 0, details: undefined };
  },
};

export const given = (
  formula: string,
  random: ProblemDescription["random"],
  outputs?: Record<string, string>,
): Problem => problem({ domain: interval({ from: 0, to: 1 }), random, equation: `u = ${formula}`, outputs });
