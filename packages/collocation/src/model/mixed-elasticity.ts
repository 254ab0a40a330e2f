import {
  add,
  alongAxis,
  constant,
  divide,
  equationOf,
  evaluateAt,
  expand,
  multiply,
  noDerivative,
  orderOf,
  resolveSwitches,
} from "@rbf/core";
import { sample, substitute, subtract, unknown, type Equation, type Field, type Posed } from "@rbf/core";
import { roughness } from "./leaves.js";

/** (λ/μ) div u, the pressure in units of the shear modulus. */
export const swellingName = "#swelling";

/** Displacements alone lock when λ > 2μ, and are poor where a clamped edge meets a free one. */
function needsMixedForm({ physics, domain, boundary, coordinates, time }: Posed): boolean {
  if (physics?.name !== "elasticity" || !domain) return false;
  const points = Float64Array.from(domain.pieces.flatMap(({ middle }) => [...middle, ...(time ? [time[0]] : [])]));
  const ratio = expand(divide(physics.quantities.lambda, physics.quantities.mu));
  const dependsOnSolution =
    substitute(ratio, (e) => (e.kind === "unknown" ? constant(0) : undefined)).key !== ratio.key;
  if (dependsOnSolution) return false;
  const [ratios] = evaluateAt([ratio], coordinates, { points });
  const heldCounts = boundary.map(
    ({ conditions }) => conditions.filter(({ residual }) => orderOf(residual) === 0).length,
  );
  const isClampedAndFree = heldCounts.some((count) => count >= domain.dimension) && heldCounts.includes(0);
  return (
    ratios.every((value) => value > 0.01) &&
    (ratios.some((value) => value > 2) || (isClampedAndFree && domain.dimension === 2))
  );
}

/** The problem with the swelling as one more unknown, where that is needed. `isLocal` spaces must damp its roughness. */
export function mixedForm(problem: Posed, isLocal: boolean): Posed {
  if (!problem.physics || !needsMixedForm(problem)) return problem;
  const { swelling, dilatation, lambda, mu } = problem.physics.quantities;
  const q = unknown(swellingName);
  const mixed = ({ stated, path }: Equation): Equation =>
    equationOf(
      substitute(stated, (e) => (e.key === swelling.key ? multiply(mu, q) : undefined)),
      path,
    );
  const law = subtract(
    dilatation,
    add(multiply(divide(mu, lambda), q), isLocal ? roughness(swellingName) : constant(0)),
  );
  return {
    ...problem,
    unknowns: [...problem.unknowns, swellingName],
    equations: [...problem.equations.map(mixed), equationOf(law, problem.equations[0].path)],
    boundary: problem.boundary.map((rule) => ({ ...rule, conditions: rule.conditions.map(mixed) })),
  };
}

/** Makes the stretches of a field add up to the dilatation that its swelling gives, which λ would otherwise magnify. */
export function withTrueDilatation(problem: Posed, below: ReadonlyMap<string, boolean>, field: Field): Field {
  if (!problem.physics || !problem.unknowns.includes(swellingName)) return field;
  const { components, quantities } = problem.physics;
  const { dilatation, lambda, mu } = quantities;
  const excess = expand(
    resolveSwitches(subtract(multiply(divide(mu, lambda), unknown(swellingName, noDerivative)), dilatation), below),
  );
  return {
    ...field,
    values(wanted, sites) {
      const isStretch = wanted.map(
        ({ name, derivative }) =>
          components.includes(name) && derivative.join() === alongAxis(components.indexOf(name)).join(),
      );
      const columns = field.values(wanted, sites);
      if (!isStretch.includes(true)) return columns;
      const [gap] = sample(problem, field, [excess], sites);
      return columns.map((column, k) =>
        isStretch[k] ? column.map((value, i) => value + gap[i] / components.length) : column,
      );
    },
  };
}
