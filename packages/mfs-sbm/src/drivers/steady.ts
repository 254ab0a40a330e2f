import { RbfError, spacingFor, type Approximation, type Posed, type Quadrature, type Warning } from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled, concatenate } from "@rbf/linalg";
import { added, joined, sumOf, type Basis, type Evaluate } from "../bases/basis.js";
import type { BoundarySystem, Form } from "../forms/form.js";
import type { SteadyEquation } from "../problems/equation.js";
import { applyRows, rowMatrix } from "../rows.js";
import { boundaryFactors } from "../solver.js";
import type { MfsDetails, Plan } from "./plan.js";
import { boundaryMiss, Evidence, fieldOf } from "./evidence.js";
import { freeModes, sizesOf, slackBasis, withoutModes } from "./free-modes.js";
import { SourceLadder, type SourceSolution } from "./source-ladder.js";

function widened({ basis, matrix }: BoundarySystem, { rows }: Form, extra: Basis): BoundarySystem {
  const more = rowMatrix(rows, extra, undefined, matrix.rows - rows.sites.length);
  const [height, columns] = [matrix.rows, matrix.columns + extra.size];
  return {
    basis: joined(basis, extra),
    matrix: { rows: height, columns, data: concatenate([matrix.data, more.data]) },
  };
}

function freeModeWarning({ physics, unknowns }: Posed): Warning {
  return physics
    ? {
        code: "rigid-motion",
        message: "The conditions leave a rigid motion free, so the displacement has none of it.",
        remedy: "Hold the body somewhere to fix it.",
      }
    : {
        code: "mean-zero",
        message: `The conditions fix ${unknowns[0]} only up to a constant, so its mean is set to zero.`,
        remedy: "Give a value somewhere to fix the level.",
      };
}

function unbalanced({ physics }: Posed, share: number): RbfError {
  const [what, remedy] = physics
    ? [
        "The loads on a body that is free to move do not balance",
        "Balance the forces and moments, or hold the body somewhere.",
      ]
    : ["The fluxes through the boundary do not balance the source", "Balance them, or give a value somewhere."];
  const size = share < 0.1 ? ` (the imbalance amounts to ${share.toExponential(1)} of the field)` : "";
  const reason = `${what}, so there is no steady solution${size}.`;
  return new RbfError("no-solution", reason, { path: ["boundary"], remedy });
}

interface Fitted {
  readonly coefficients: Float64Array;
  readonly evaluate: Evaluate;
  readonly values: Float64Array[];
}

function meanRule(shape: Shape, tol: number): Quadrature {
  const step = spacingFor(shape, 200);
  return shape.interiorQuadrature(() => step, shape.dimension === 2 ? 10 : tol < 1e-3 ? 4 : 2);
}

/** A steady linear problem, by ever more sources and ever finer particular solutions. */
export function* steady(
  problem: Posed,
  shape: Shape,
  equation: SteadyEquation,
  plan: Plan,
): Generator<Approximation<MfsDetails>> {
  const { operator } = equation;
  const { tol, tick } = plan;
  const components = problem.unknowns.length;
  const evidence = new Evidence(problem, plan.quickest);
  const source = new SourceLadder(problem, shape, equation, plan.particulars());
  let free: { modes: Evaluate[]; slack?: Basis } | undefined;
  let imbalanceBefore = NaN;
  let rule: Quadrature | undefined;

  for (const { form, options, warnings = [] } of plan.forms()) {
    const { rows } = form;
    free ??= { modes: freeModes(shape, operator, rows) };
    const { modes } = free;
    const slack = modes.length > 0 ? (free.slack ??= slackBasis(shape, operator, modes, tick)) : undefined;
    const plain = form.system(operator);
    const system = slack ? widened(plain, form, slack) : plain;
    const factors = boundaryFactors(system, tick, slack && 1e-13);
    const [data, checks] = [rows.data(0), form.checks()];

    const solveWith = ({ evaluate: inner }: SourceSolution): Fitted => {
      const coefficients = factors.solve(addScaled(data.slice(), -1, applyRows(rows, inner(rows.parts, rows.points))));
      const whole = added(inner, sumOf(system.basis, coefficients));
      const evaluate = slack ? withoutModes(whole, modes, components, evidence.probes) : whole;
      return { coefficients, evaluate, values: evidence.valuesOf(evaluate) };
    };

    // What the source's residual does to the field is measured too, by the change since the fit before.
    let [rough, fitted] = [source.runnerUp && solveWith(source.runnerUp), solveWith(source.best)];
    const relative = (size: number): number =>
      evidence.relative(fitted.values, new Array<number>(components).fill(size));
    let miss = boundaryMiss(checks, fitted.evaluate);
    const sourceError = (): number =>
      source.errorAfter(rough && Math.max(...evidence.distances(fitted.values, rough.values)));
    const needsFiner = (): boolean => sourceError() > 0.3 * miss && !(relative(sourceError()) < 0.2 * tol);
    for (let best = source.best; needsFiner() && source.refine(); best = source.best) {
      if (source.best === best) rough ??= solveWith(source.runnerUp as SourceSolution);
      else [rough, fitted] = [fitted, solveWith(source.best)];
      miss = boundaryMiss(checks, fitted.evaluate);
    }
    const { coefficients, evaluate: roughly, values } = fitted;
    // A fine rule takes out the free modes exactly. It is dear, so only a field that is looked at pays for it.
    let exactly = slack ? undefined : roughly;
    const evaluate: Evaluate = (parts, points) =>
      (exactly ??= withoutModes(roughly, modes, components, (rule ??= meanRule(shape, tol))))(parts, points);

    const excess = slack && sumOf(slack, coefficients.subarray(plain.basis.size));
    const imbalance = excess ? evidence.relative(values, sizesOf(excess, modes, components, evidence.probes)) : 0;
    const estimate = evidence.estimate(values, miss + source.best.miss, sourceError());
    const hasSettled = Math.abs(imbalance / imbalanceBefore - 1) < 0.1 || Math.min(imbalance, imbalanceBefore) > 1;
    if (imbalance > tol && imbalance > 3 * estimate && hasSettled) throw unbalanced(problem, imbalance);
    imbalanceBefore = imbalance;

    yield {
      nodes: form.nodes.length / shape.dimension,
      result: { kind: "field", field: fieldOf(problem, evaluate, form.nodes, form.spacing) },
      options: { ...options, ...source.best.options },
      errorEstimate: Math.max(estimate, imbalance),
      warnings: slack ? [...warnings, freeModeWarning(problem)] : warnings,
      condition: () => factors.condition(),
      details: { boundaryResidual: relative(miss), sourceResidual: relative(sourceError()) },
    };
  }
}
