import {
  isRbfError,
  noDerivative,
  orderOf,
  RbfError,
  weightedMean,
  type Field,
  type Request,
  type Warning,
} from "@rbf/core";
import { addScaled, type LinearSolver } from "@rbf/linalg";
import { newtonWithContinuation, type NewtonResult } from "@rbf/numerics";
import { assigned, coefficientsOf } from "../algebra/coefficients.js";
import { Factoriser } from "../algebra/factoriser.js";
import { fieldOf } from "../algebra/fields.js";
import type { Linearisation, System } from "../algebra/system.js";
import { addPoles } from "../point-sources/singular-parts.js";
import { floatingSolver, floatingUnknowns, type Floating } from "./floating.js";

export interface SteadyState {
  readonly x: Float64Array;
  readonly field: Field;
  /** The last Jacobian, before and after it was factored. */
  readonly linearisation: Linearisation;
  readonly solver: LinearSolver;
  readonly factorisations: number;
  readonly warnings: readonly Warning[];
  /** Where only fluxes are given: the uniform source that had to be added, and its effect in the terms of the tolerance. */
  readonly imbalance?: { readonly unknown: string; readonly source: number; readonly effect: number };
}

/** For each unknown, the level that its conditions point to: one Newton step on each, averaged. */
function boundaryLevels(system: System, otherwise: number): number[] {
  const state = { vectors: [] };
  const sums = system.discretisation.model.unknowns.map(() => [0, 0]);
  for (const rows of system.rows.filter(({ group }) => group.isBoundary && !group.far)) {
    const [residuals, coefficients] = [rows.residuals(state), rows.coefficients(state)];
    rows.terms.forEach((terms, f) => {
      const t = terms.findIndex(({ unknown }) => orderOf(unknown) === 0);
      if (t < 0) return;
      // A value counts for far more than the ambient of a Robin condition.
      const [sum, weight] = [sums[rows.unknownOf(terms[t].unknown)], terms.length === 1 ? 1 : 1e-6];
      residuals[f].forEach((residual, i) => {
        const level = -residual / coefficients[f][t][i];
        if (Number.isFinite(level)) [sum[0], sum[1]] = [sum[0] + weight * level, sum[1] + weight];
      });
    });
  }
  return sums.map(([sum, weight]) => sum / weight || otherwise);
}

function* startsOf(system: System, coarser: Field | undefined): Generator<Float64Array> {
  const { discretisation } = system;
  const { unknowns, problem } = discretisation.model;
  if (coarser) {
    yield coefficientsOf(discretisation, (body, k, sites) => {
      const wanted = [{ name: unknowns[k], derivative: noDerivative }];
      const whole = (coarser.materials?.[body].field ?? coarser).values(wanted, sites);
      return addPoles(problem, discretisation.model.bodies[body], wanted, sites, whole, -1)[0];
    });
  }
  const guesses = unknowns.map((name) => problem.guess.find(({ unknown }) => unknown === name));
  // Zero is a poor start where a coefficient vanishes there, as in div(u grad u).
  for (const otherwise of guesses.every(Boolean) || coarser ? [0] : [0, 1]) {
    const levels = boundaryLevels(system, otherwise);
    yield coefficientsOf(discretisation, (body, k, sites) =>
      assigned(discretisation, body, guesses[k], sites, levels[k]),
    );
  }
}

function stalled(reached: number): RbfError {
  const cause =
    reached > 0.01
      ? `Continuation from the guess reached ${Math.round(100 * reached)}% of the way, and met a fold: this branch has no solution beyond it.`
      : "Continuation from the guess stalled at once.";
  return new RbfError("diverged", `Newton's method did not converge. ${cause}`, {
    remedy: "The problem may have no solution with these constants. If it has, give a closer guess.",
  });
}

/** The effect of a uniform source: against diffusion a over a length L, it moves the field by about source·L²/(30a). */
function imbalanceOf(
  system: System,
  linearisation: Linearisation,
  x: Float64Array,
  floating: readonly number[],
  sources: Float64Array,
): SteadyState["imbalance"] {
  const { unknowns, problem } = system.discretisation.model;
  const scales = system.scalesOf(
    x,
    unknowns.map(() => 0),
  );
  const found = floating.map((k, i) => {
    const leading = system.rows[0].terms[k].flatMap(({ unknown }, t) =>
      orderOf(unknown) === 2 ? [linearisation[0][k][t]] : [],
    );
    const diffusion = Math.max(
      ...leading.map((column) => column.reduce((sum, value) => sum + Math.abs(value), 0) / column.length),
    );
    const effect = (Math.abs(sources[i]) * (problem.domain?.size ?? 1) ** 2) / (30 * diffusion * scales[k]);
    return { unknown: unknowns[k], source: sources[i], effect: Math.min(1, effect) };
  });
  return found.sort((a, b) => b.effect - a.effect)[0];
}

/** Solves a steady system, linear or not. `coarser` is an earlier solution to start from. */
export function solveSteady(system: System, request: Request, coarser?: Field): SteadyState {
  const { discretisation, layout } = system;
  const { model } = discretisation;
  const floating = floatingUnknowns(model);
  const factoriser = new Factoriser(system, request);
  const residual = (x: Float64Array): Float64Array => system.residual({ vectors: [x] });
  let linearisation: Linearisation = [];
  let freed: Floating | undefined;
  let scales: number[] | undefined;
  const linearise = (x: Float64Array): LinearSolver => {
    linearisation = system.linearise({ vectors: [x] });
    if (floating.length === 0) return factoriser.factor(linearisation, { scales });
    return (freed = floatingSolver(system, factoriser, linearisation, floating, { scales })).solver;
  };

  const solveLinear = (): Pick<NewtonResult, "x" | "solver"> => {
    const x = new Float64Array(layout.size);
    system.checkFinite({ vectors: [] }, system.linearise({ vectors: [] }));
    const solver = linearise(x);
    addScaled(x, -1, solver.solve(system.residual({ vectors: [] })));
    // The residual takes differences first, so this step removes the round-off of a large datum.
    return { x: addScaled(x, -1, solver.solve(residual(x), 1e-2)), solver };
  };
  const solveNonlinear = (): NewtonResult => {
    let failure: RbfError | undefined;
    for (const start of startsOf(system, coarser)) {
      try {
        system.checkFinite({ vectors: [start] }, system.linearise({ vectors: [start] }));
      } catch (error) {
        if (!isRbfError(error)) throw error;
        failure ??= error;
        continue;
      }
      const size = (change: Float64Array, x: Float64Array): number => system.relativeSize(change, x);
      const tolerance = Math.min(1e-6, Math.max(1e-11, request.tol / (system.isSparse ? 1000 : 30)));
      const result = newtonWithContinuation({ residual, linearise, size }, start, { tolerance });
      // A flat basis leaves noise in each correction. That is no fold, and the estimate sees what it costs.
      if (result.converged || (result.solver && result.remaining < 1e-7)) return result;
      failure ??= stalled(result.reached);
    }
    throw failure as RbfError;
  };
  if (coarser && !system.isSparse && model.unknowns.length > 1) {
    const [start] = startsOf(system, coarser);
    scales = system
      .scalesOf(
        start,
        model.unknowns.map(() => Infinity),
      )
      .map((scale) => (scale > 1e-300 ? scale : 1));
  }
  const { x, solver } = model.isLinear ? solveLinear() : solveNonlinear();
  const field = fieldOf(discretisation, layout, () => x);
  const state = {
    x,
    field,
    linearisation,
    solver: solver as LinearSolver,
    factorisations: factoriser.count,
    warnings: [],
  };
  if (!freed || !model.problem.domain) return state;

  const { points, weights } = model.problem.domain.interiorQuadrature(discretisation.spacing);
  if (model.problem.symmetry) weights.forEach((weight, i) => (weights[i] = weight * points[2 * i]));
  const names = floating.map((k) => model.unknowns[k]);
  const columns = field.values(
    names.map((name) => ({ name, derivative: noDerivative })),
    { points },
  );
  freed.constants.forEach((constant, i) => addScaled(x, -weightedMean(columns[i], weights), constant));
  return {
    ...state,
    imbalance: imbalanceOf(system, linearisation, x, floating, freed.sources(residual(x))),
    warnings: names.map((name) => ({
      code: "up-to-a-constant",
      message: `The problem fixes ${name} only up to a constant, so its mean is taken as zero.`,
    })),
  };
}

/** Throws once two resolutions agree on an imbalance that matters. One that still falls is the discretisation's own. */
export function checkBalance(now: SteadyState["imbalance"], before: SteadyState["imbalance"], tol: number): void {
  if (!now || !before || now.effect <= tol || !(Math.abs(now.source - before.source) < 0.03 * Math.abs(now.source)))
    return;
  throw new RbfError(
    "no-solution",
    `There is no steady solution: only fluxes are given for ${now.unknown}, and they do not balance the sources. A uniform source of size ${Math.abs(now.source).toPrecision(3)} is left over.`,
    {
      path: ["boundary"],
      remedy:
        "Make the net flux equal the total source, give a value or a Robin condition somewhere, or solve in time.",
    },
  );
}
