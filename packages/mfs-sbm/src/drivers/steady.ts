import { RbfError, spacingFor, type Approximation, type Posed, type Quadrature, type Warning } from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled } from "@rbf/linalg";
import { added, concatenate, joined, sumOf, type Basis, type Evaluate } from "../bases/basis.js";
import type { BoundarySystem, Form } from "../forms/form.js";
import type { SteadyEquation } from "../problems/equation.js";
import { applyRows, rowMatrix } from "../rows.js";
import { boundaryFactors } from "../solver.js";
import type { Details, Plan } from "./plan.js";
import { boundaryMiss, Evidence, fieldOf } from "./evidence.js";
import { freeModes, sizesOf, slackBasis, withoutModes } from "./free-modes.js";
import { SourceLadder } from "./source-ladder.js";

function widened({ basis, matrix }: BoundarySystem, { rows }: Form, extra: Basis): BoundarySystem {
  const more = rowMatrix(rows, extra, undefined, matrix.rows - rows.sites.length);
  const [height, columns] = [matrix.rows, matrix.columns + extra.size];
  return {
    basis: joined(basis, extra),
    matrix: { rows: height, columns, data: concatenate([matrix.data, more.data]) },
  };
}

export function freeModeWarning({ physics, unknowns }: Posed): Warning {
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

export function unbalanced({ physics }: Posed, share: number): RbfError {
  const [what, remedy] = physics
    ? [
        "The loads on a body that is free to move do not balance",
        "Balance the forces and moments, or hold the body somewhere.",
      ]
    : ["The fluxes through the boundary do not balance the source", "Balance them, or give a value somewhere."];
  const reason = `${what}, so there is no steady solution (the imbalance amounts to ${share.toExponential(1)} of the field).`;
  return new RbfError("no-solution", reason, { path: ["boundary"], remedy });
}

/** A steady linear problem, by ever more sources and ever finer particular solutions. */
export function* steady(
  problem: Posed,
  shape: Shape,
  equation: SteadyEquation,
  plan: Plan,
): Generator<Approximation<Details>> {
  const { operator } = equation;
  const { tol, tick } = plan;
  const components = problem.unknowns.length;
  const evidence = new Evidence(problem, plan.quickest);
  const source = new SourceLadder(problem, shape, equation, plan.particulars());
  let free: { modes: Evaluate[]; slack?: Basis; rule?: Quadrature } | undefined;
  let imbalanceBefore = NaN;
  let hasSourceError = false;

  for (const { form, options, warnings = [] } of plan.forms()) {
    const { rows } = form;
    free ??= { modes: freeModes(shape, operator, rows) };
    const { modes } = free;
    const slack = modes.length > 0 ? (free.slack ??= slackBasis(shape, operator, modes, tick)) : undefined;
    const plain = form.system(operator);
    const system = slack ? widened(plain, form, slack) : plain;
    const factors = boundaryFactors(system, tick, slack && 1e-13);
    const [data, checks] = [rows.data(0), form.checks()];

    // The source's fit moves on with each rung, so that the change between rungs shows its error too.
    if (hasSourceError) source.refine();
    let coefficients: Float64Array, evaluate: Evaluate, values: Float64Array[], miss: number;
    const relative = (size: number): number => evidence.relative(values, new Array<number>(components).fill(size));
    do {
      const inner = source.best.evaluate;
      coefficients = factors.solve(addScaled(data.slice(), -1, applyRows(rows, inner(rows.parts, rows.points))));
      evaluate = added(inner, sumOf(system.basis, coefficients));
      miss = boundaryMiss(checks, evaluate);
      values = evidence.valuesOf(evaluate);
    } while (source.best.miss > 0.3 * miss && relative(source.best.miss) > 0.1 * tol && source.refine());
    hasSourceError = relative(source.best.miss) > 1e-2 * tol;

    let imbalance = 0;
    if (slack) {
      const step = spacingFor(shape, 200);
      free.rule ??= shape.interiorQuadrature(() => step, shape.dimension === 2 ? 10 : 4);
      evaluate = withoutModes(evaluate, modes, components, free.rule);
      values = evidence.valuesOf(evaluate);
      const excess = sumOf(slack, coefficients.subarray(plain.basis.size));
      imbalance = evidence.relative(values, sizesOf(excess, modes, components, evidence.probes));
    }
    const estimate = evidence.estimate(values, miss + source.best.miss);
    const hasSettled = Math.abs(imbalance / imbalanceBefore - 1) < 0.1;
    if (imbalance > tol && imbalance > 3 * estimate && hasSettled) throw unbalanced(problem, imbalance);
    imbalanceBefore = imbalance;

    yield {
      nodes: form.nodes.length / shape.dimension,
      result: { kind: "field", field: fieldOf(problem, evaluate, form.nodes, form.spacing) },
      options: { ...options, ...source.best.options },
      errorEstimate: Math.max(estimate, imbalance),
      warnings: slack ? [...warnings, freeModeWarning(problem)] : warnings,
      condition: () => factors.condition(),
      details: { boundaryResidual: relative(miss), sourceResidual: relative(source.best.miss) },
    };
  }
}
