import { orderOf, RbfError, unknown, type Field, type Posed, type Request } from "@rbf/core";
import { addScaled, norm, type LinearSolver } from "@rbf/linalg";
import { newtonWithContinuation, type NonlinearSystem } from "@rbf/numerics";
import type { Rung } from "../blocks/climb.js";
import type { OnBlock } from "../blocks/scope.js";
import { Imposed, Stations } from "../blocks/stations.js";
import { spreadOf, type Grid } from "./grid.js";
import { gridSolver } from "./separable.js";

export type Solved = Pick<Rung<unknown>, "condition" | "hiddenError"> & { readonly field: Field };

/** The guess at some stations. Without one, the mean of the values that the faces hold. */
export function startFor({ problem, block, rules }: OnBlock, stations: Stations): Float64Array {
  const [guess] = problem.guess;
  if (guess) return stations.checked(stations.evaluator([guess.value])()[0], guess.path);
  const levels = rules.flatMap(({ conditions }, face) => {
    const middle = block.lengths.map((_, axis) => (axis === face >> 1 ? 2 * (face % 2) - 1 : 0));
    return conditions
      .filter(({ residual }) => orderOf(residual) === 0)
      .map((condition) => new Imposed(condition, new Stations(block, [middle], face)))
      .map((imposed) => -imposed.residual()[0] / imposed.operator()[0].weights[0])
      .filter(Number.isFinite);
  });
  return new Float64Array(stations.count).fill(levels.reduce((sum, level) => sum + level / levels.length, 0));
}

/** Solves a steady system, linear or not. `check` throws, with the place, where the residual is not finite. */
export function steadyState(
  system: Omit<NonlinearSystem, "size"> & { check(x: Float64Array): void; valuesOf?(x: Float64Array): Float64Array },
  start: Float64Array,
  problem: Posed,
  request: Request,
): { x: Float64Array; solver: LinearSolver; noise: number } {
  system.check(start);
  const size = (change: Float64Array, x: Float64Array): number => {
    const [step, values] = [change, x].map((own) => system.valuesOf?.(own) ?? own);
    return norm(step) / Math.sqrt(step.length) / (spreadOf(values) || 1);
  };
  // After one more step the residual is round-off, so the step that it asks for shows how much of x is.
  const settled = (x: Float64Array, solver: LinearSolver): ReturnType<typeof steadyState> => {
    addScaled(x, -1, solver.solve(system.residual(x), 1e-2));
    const step = solver.solve(system.residual(x), 1e-2);
    return { x, solver, noise: 2 * size(step, x) };
  };
  if (!problem.features.has("nonlinear")) {
    const solver = system.linearise(start);
    return settled(addScaled(start.slice(), -1, solver.solve(system.residual(start))), solver);
  }
  const { x, solver, converged } = newtonWithContinuation(
    {
      ...system,
      linearise: (values) => (request.tick({ stage: "Newton", nodes: start.length }), system.linearise(values)),
      size,
    },
    start,
    { tolerance: Math.max(1e-11, Math.min(1e-6, request.tol / 100)) },
  );
  if (converged && solver) return settled(x, solver);
  throw new RbfError("diverged", "Newton's method did not converge.", {
    remedy: "The problem may have no solution with these constants. If it has, give a closer guess.",
  });
}

/** A steady problem on a box. */
export function solveOnGrid(grid: Grid, request: Request, coarser?: Field): Solved {
  const { posed } = grid;
  const tick = (): void => request.tick({ stage: "iteration", nodes: grid.size });
  const { x, solver, noise } = steadyState(
    {
      check: (values) => grid.supplies(0, [values]).forEach((supply, g) => grid.groups[g].imposed.source(supply)),
      residual: (values) => grid.residual(0, [values]),
      linearise: (values) => gridSolver(grid, grid.operator(0, [values], [1]), tick),
    },
    grid.gather(
      ({ imposed: { stations } }) =>
        coarser?.values([unknown(posed.problem.unknowns[0])], stations)[0] ?? startFor(posed, stations),
    ),
    posed.problem,
    request,
  );
  return { field: grid.field(() => x), condition: () => solver.condition(), hiddenError: noise };
}
