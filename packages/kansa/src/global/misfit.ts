import type { SteadyState, System } from "@rbf/collocation";
import { orderOf } from "@rbf/core";

/**
 * The error that the residual of a least-squares fit points to. Where the basis cannot follow the solution, as at a
 * re-entrant corner, two resolutions agree on a wrong answer, and only this shows it. A scaled residual η acts as a
 * source of strength η h^(d − 2); the sources are summed as if their signs were random. A missed value counts by its
 * mean square over the boundary.
 */
export function misfitOf(system: System, { x, linearisation }: SteadyState): number {
  const { dimension, problem, unknowns } = system.discretisation.model;
  const length = problem.domain?.size ?? 1;
  const sizes = system.rowSizes(
    linearisation,
    system.scalesOf(
      x,
      unknowns.map(() => Infinity),
    ),
  );
  const reach = system.scatter(({ group, spacings }) =>
    group.entries.map(({ formula }) => {
      const power = group.isBoundary && orderOf(formula) === 0 ? (dimension - 1) / 2 : Math.max(0, dimension - 2);
      return spacings.map((h) => (h / length) ** power);
    }),
  );
  return Math.sqrt(
    system.residual({ vectors: [x] }).reduce((sum, value, row) => sum + ((value * reach[row]) / sizes[row]) ** 2, 0),
  );
}
