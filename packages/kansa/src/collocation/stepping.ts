import { timeOrderOf, type Model, type Stepping } from "@rbf/collocation";

/**
 * The error allowed in one time step, and the longest step. Both fall from rung to rung, so that the change between two
 * shows the error in time too. Waves carry the error of every step along, so theirs is shared among the `steps` of the
 * run before.
 */
export function steppingFor(model: Model, tol: number, rung: number, steps = 100): Stepping {
  const share = Math.max(1 / 50, 1 / (3 * 4 ** rung));
  return {
    tolerance: Math.max(1e-12, tol * (timeOrderOf(model) === 2 ? Math.min(share, 0.5 / steps) : share)),
    leastSteps: 20 * 1.5 ** Math.min(rung, 4),
  };
}
