import type { Approximation, Posed } from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled, maxNorm } from "@rbf/linalg";
import { added, sumOf, valueParts } from "../bases/basis.js";
import type { SteadyEquation } from "../problems/equation.js";
import { applyRows } from "../rows.js";
import { boundaryFactors } from "../solver.js";
import { boundaryMiss, Evidence, fieldOf } from "./evidence.js";
import type { MfsDetails, Plan } from "./plan.js";
import { illPosed, steadiest } from "./regularise.js";
import { SourceLadder } from "./source-ladder.js";

const dampings = Array.from({ length: 13 }, (_, k) => 10 ** -(k + 1));

/** An inverse Cauchy problem by sources all round the boundary, with Tikhonov's damping chosen from the data. */
export function* inverse(
  problem: Posed,
  shape: Shape,
  equation: SteadyEquation,
  plan: Plan,
): Generator<Approximation<MfsDetails>> {
  const { tol, tick } = plan;
  const evidence = new Evidence(problem);
  const source = new SourceLadder(problem, shape, equation, plan.particulars());
  let before: Float64Array[] | undefined;
  for (const { form, options } of plan.forms()) {
    const { rows } = form;
    const system = form.system(equation.operator);
    const checks = form.checks();
    // What the source's fit leaves acts as noise, so it is taken far below the tolerance.
    const relativeToData = (size: number): number =>
      size / (before ? evidence.relative(before, [1]) ** -1 : maxNorm(rows.data(0)) || 1);
    while (relativeToData(source.best.miss) > 1e-4 * tol && source.refine());
    const inner = source.best.evaluate;
    const data = addScaled(rows.data(0), -1, applyRows(rows, inner(rows.parts, rows.points)));
    const candidates = dampings.map((damping) => {
      const evaluate = added(inner, sumOf(system.basis, boundaryFactors(system, tick, damping).solve(data)));
      return { damping, evaluate, values: evidence.valuesOf(evaluate), miss: boundaryMiss(checks, evaluate) };
    });
    const { chosen, rival, doubt } = steadiest(candidates, (a, b) => evidence.distances(a.values, b.values)[0]);
    const relative = (size: number): number => evidence.relative(chosen.values, [size]);
    const change = before ? evidence.distances(chosen.values, before)[0] : Infinity;
    const [own, other] = [chosen, rival].map(({ evaluate }) => evaluate(valueParts(1), form.nodes)[0]);
    before = chosen.values;
    yield {
      nodes: form.nodes.length / shape.dimension,
      result: { kind: "field", field: fieldOf(problem, chosen.evaluate, form.nodes, form.spacing) },
      options: { ...options, ...source.best.options, damping: chosen.damping },
      errorEstimate: Math.max(Number.EPSILON, relative(3 * Math.max(doubt, change) + source.best.miss)),
      warnings: [illPosed(relative(maxNorm(addScaled(own, -1, other))))],
      details: { boundaryResidual: relative(chosen.miss), sourceResidual: relative(source.best.miss) },
    };
  }
}
