import { timeOrderOf, type Model } from "@rbf/collocation";

/**
 * The error allowed in one time step. It falls from rung to rung, so that the change between two shows the error in
 * time too. Waves carry the error of every step along, so theirs is shared among the `steps` of the run before.
 */
export function stepTolerance(model: Model, tol: number, rung: number, steps = 100): number {
  const share = Math.max(1 / 50, 1 / (3 * 4 ** rung));
  return Math.max(1e-12, tol * (timeOrderOf(model) === 2 ? Math.min(share, 0.5 / steps) : share));
}
