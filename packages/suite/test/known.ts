// Stand-ins for the tests of files, pictures and the benchmark, whose subject is not any real method.
import { differentiateBy, evaluateAt, ladder, solve } from "@rbf/core";
import type { Approximation, Field, Method, Problem, Result, Solution } from "@rbf/core";
import { scatterNodes } from "@rbf/geometry";
import { loadProblem, type ProblemFile } from "../src/index.js";

export function load(text: string, files: Record<string, string> = {}, set?: Record<string, number>): ProblemFile {
  return loadProblem(text, { source: "p.yaml", set, readFile: (path) => new TextEncoder().encode(files[path]) });
}

/** The field with one formula for each unknown. */
export function fieldOf(problem: Problem, formulas: readonly string[]): Field {
  const { domain, unknowns, coordinates } = problem;
  return {
    nodes: domain && scatterNodes(domain, domain.size / 12).points,
    values: (quantities, sites) =>
      evaluateAt(
        quantities.map(({ name, derivative }) =>
          differentiateBy(problem.read(formulas[unknowns.indexOf(name)]), derivative),
        ),
        coordinates,
        sites,
      ),
  };
}

export function solutionWith(problem: Problem, result: Result | readonly string[]): Solution {
  const whole: Result = "kind" in result ? result : { kind: "field", field: fieldOf(problem, result) };
  const approximation = { nodes: 1, result: whole, options: {}, errorEstimate: 1e-9, details: undefined };
  return solve(problem, { name: "known", accepts: () => true, approximations: () => [approximation] });
}

/** A method whose answer with n nodes is `formula(n)`, and whose estimate is 1 / n². */
export function methodGiving(problem: Problem, formula: (nodes: number) => string, most = 1e4): Method {
  const rung = (nodes: number): Approximation => ({
    nodes,
    result: { kind: "field", field: fieldOf(problem, [formula(nodes)]) },
    options: {},
    errorEstimate: nodes ** -2,
    details: undefined,
  });
  return {
    name: "known",
    accepts: () => true,
    approximations: (_, request) => ladder(request, { first: 16, growth: 2, most, estimatesItself: true }, rung),
  };
}
