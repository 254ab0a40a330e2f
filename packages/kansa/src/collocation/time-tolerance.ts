import { timeOrderOf, type Model } from "@rbf/collocation";

/**
 * The error allowed in one time step. It falls from rung to rung, so that the change between two shows the error in
 * time too. Waves carry the error of every step along, and need far less.
 */
export function stepTolerance(model: Model, tol: number, rung: number): number {
  return Math.max(1e-12, tol / (timeOrderOf(model) === 2 ? 300 : 10) / 2.5 ** (Math.min(rung, 6) - 1));
}
