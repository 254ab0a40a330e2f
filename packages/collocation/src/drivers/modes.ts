import {
  conditionsOf,
  differentiate,
  invalid,
  isLinear,
  isZero,
  orderOf,
  RbfError,
  residualsOf,
  sourceOf,
  variable,
} from "@rbf/core";
import type { Field, Posed, Refusal, Request, Warning } from "@rbf/core";
import { dominantEigenpairs, maxNorm, scaled, type LinearSolver } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { Factoriser } from "../algebra/factoriser.js";
import { fieldOf } from "../algebra/fields.js";
import type { State } from "../algebra/rows.js";
import type { Linearisation, System } from "../algebra/system.js";

export interface Modes {
  readonly eigenvalues: Float64Array;
  /** The largest imaginary part, relative to the largest eigenvalue. */
  readonly imaginary: number;
  readonly vectors: readonly Float64Array[];
  readonly modes: readonly Field[];
  /** The Jacobian at the shift, before and after it was factored. */
  readonly shift: number;
  readonly linearisation: Linearisation;
  readonly solver: LinearSolver;
  /** The size against which errors in the eigenvalues are measured. */
  readonly scale: number;
  readonly warnings: readonly Warning[];
}

export const atEigenvalue = (value: number, vectors: readonly Float64Array[]): State => ({
  vectors,
  named: () => value,
});

/** An eigenproblem must be A u = λ B u, with no source. */
export function acceptsEigenproblem(problem: Posed): true | Refusal {
  if (!problem.eigen) return true;
  const { name } = problem.eigen;
  const all = residualsOf(problem);
  if (problem.features.has("nonlinear")) return { reason: "the eigenvalue problem is nonlinear in its unknowns" };
  if (all.every((formula) => isLinear(formula, ({ key }) => key === variable(name).key))) return true;
  return {
    reason: `the problem is not linear in the eigenvalue ${name}`,
    remedy: `If only ${name}^2 appears, make that the eigenvalue.`,
  };
}

/** Throws where an equation or a condition of an eigenproblem has a term without an unknown. */
export function checkHomogeneous(problem: Posed): void {
  const loaded = [...problem.equations, ...conditionsOf(problem)].find(({ residual }) => !isZero(sourceOf(residual)));
  if (!loaded) return;
  throw invalid("In an eigenvalue problem every term must hold an unknown.", {
    path: loaded.path,
    remedy: "Set sources and boundary values to zero.",
  });
}

/** About the gap between the lowest eigenvalues: stiffness over mass, at the length of the domain. */
function naturalScale(system: System): number {
  const { problem } = system.discretisation.model;
  const [zero, one] = [0, 1].map((value) => system.linearise(atEigenvalue(value, [])));
  const length = (problem.domain?.size ?? 1) / 3;
  let [stiffness, mass] = [0, 0];
  system.rows.forEach(({ terms, group }, g) =>
    terms.forEach((list, f) =>
      list.forEach(({ unknown, coefficient }, t) => {
        const order = orderOf(unknown) + Number(group.isBoundary);
        if (!group.isBoundary && order === 2) stiffness = Math.max(stiffness, maxNorm(zero[g][f][t]) / length ** order);
        const slope = differentiate(coefficient, variable(problem.eigen?.name ?? ""));
        if (!isZero(slope))
          mass = Math.max(mass, maxNorm(one[g][f][t].map((value, i) => value - zero[g][f][t][i])) / length ** order);
      }),
    ),
  );
  return stiffness / mass || 1;
}

/** The eigenvalues nearest to the stated one, by shift and invert. */
export function solveModes(system: System, request: Request): Modes {
  const { discretisation, layout } = system;
  const { problem } = discretisation.model;
  const { count, near } = problem.eigen as NonNullable<Posed["eigen"]>;
  checkHomogeneous(problem);

  // The shift stands a little off, for `near` may itself be an eigenvalue.
  const natural = naturalScale(system);
  const shift = near - 0.0731 * natural;
  const linearisation = system.linearise(atEigenvalue(shift, []));
  system.checkFinite(atEigenvalue(shift, []), linearisation);
  const solver = new Factoriser(system, request, "many").factor(linearisation);
  const name = variable(problem.eigen?.name ?? "");
  const masses = system.rows.map((rows) =>
    rows.evaluator(rows.group.entries.map(({ formula }) => differentiate(formula, name))),
  );
  const apply = (x: Float64Array): Float64Array =>
    solver.solve(
      scaled(
        system.scatter((_, g) => masses[g]({ vectors: [x] })),
        -1,
      ),
      1e-11,
    );

  const random = seededRandom(request.seed, 1);
  const pairs = dominantEigenpairs(apply, {
    count: count + 2,
    start: () => apply(apply(Float64Array.from({ length: layout.size }, () => random.normal()))),
    tolerance: Math.max(system.isSparse ? 1e-10 : 1e-7, Math.min(1e-7, request.tol / 100)),
    tick: () => request.tick({ stage: "modes", nodes: system.weights.length }),
  });
  const found = pairs
    .map(({ real, imaginary, vector }) => ({
      value: shift + real / (real ** 2 + imaginary ** 2),
      imaginary: imaginary / (real ** 2 + imaginary ** 2),
      vector,
    }))
    .sort((a, b) => Math.hypot(a.value - near, a.imaginary) - Math.hypot(b.value - near, b.imaginary))
    .slice(0, count)
    .sort((a, b) => a.value - b.value);
  if (found.length < count)
    throw new RbfError("not-converged", `Only ${found.length} of the ${count} eigenvalues were found.`);

  const eigenvalues = Float64Array.from(found, ({ value }) => value);
  const scale = Math.max(maxNorm(eigenvalues), 0.1 * natural);
  const imaginary = Math.max(...found.map((pair) => Math.abs(pair.imaginary))) / scale;
  // Each mode is scaled so that its value of largest size is 1.
  const vectors = found.map(({ vector }) => {
    const columns = system.nodeValues(vector).slice(0, problem.unknowns.length);
    return scaled(
      vector,
      1 /
        columns.reduce(
          (most, column) => column.reduce((m, value) => (Math.abs(value) > Math.abs(m) ? value : m), most),
          0,
        ),
    );
  });
  const complex = {
    code: "complex-eigenvalues",
    message: "Some of the eigenvalues are complex. Only their real parts are given.",
  };
  return {
    eigenvalues,
    imaginary,
    vectors,
    modes: vectors.map((vector) => fieldOf(discretisation, layout, () => vector)),
    shift,
    linearisation,
    solver,
    scale,
    warnings: imaginary > 1e-3 ? [complex] : [],
  };
}
