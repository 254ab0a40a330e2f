import { invalid, RbfError } from "@rbf/core";
import { columnOf, dot, multiplySparse, type DenseMatrix } from "@rbf/linalg";
import { gaussLegendre } from "@rbf/numerics";
import { LinearSystem, type LinearProblem } from "./system.js";

export type History = readonly ArrayLike<number>[];

const unproven = (reason: string, remedy?: string): RbfError =>
  new RbfError("not-applicable", `No bound is proven here: ${reason}.`, { remedy });

/** (Δt/2) tr(RᵀB⁻¹R): the distance from the history's own flux to the nearest one that balances. */
export function gapOf(system: LinearSystem, residual: DenseMatrix): number {
  let sum = 0;
  for (let k = 0; k < residual.columns; k++)
    sum += dot(columnOf(residual, k), system.solveStiffness(columnOf(residual, k)));
  return (system.step * sum) / 2;
}

function admissibleHistory(system: LinearSystem, values: History): DenseMatrix {
  const history = system.historyOf(values);
  const wanted = system.admissible((i, k) => history.data[i + k * history.rows]);
  const size = history.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (wanted.data.every((value, at) => Math.abs(value - history.data[at]) <= 1e-12 * size)) return history;
  throw invalid("The history must be finite, and take the given values on the boundary.");
}

/**
 * The duality gap d of any history that takes the boundary values. With e its difference from the exact solution of the
 * discrete equations, Δt Σ ‖eₖ‖²_B + ‖e_end‖²_W ≤ 2d. It says nothing of the error of the elements and the steps.
 */
export function dualityGap(problem: LinearProblem, values: History): number {
  const system = new LinearSystem(problem);
  if (!system.isCertifiable)
    throw unproven("the gap needs elements, and a value on part of the boundary", "Judge by the residual.");
  return gapOf(system, system.residual(admissibleHistory(system, values)));
}

function lineSystem(problem: LinearProblem): LinearSystem {
  const system = new LinearSystem(problem);
  const { dimension, laplacian, open } = system.space;
  if (dimension === 1 && !laplacian && open.length === 1) return system;
  throw unproven("it needs elements on a line, with a value at one end and a flux at the other");
}

/**
 * A bound on the error against the exact solution of the differential equation. With e that error, for the history
 * taken as linear between nodes and levels, √(∫ capacity·e(T)² dx + ∬ conductivity·eₓ² dx dt) is at most this.
 * Data that are functions are known only by samples, so the bound is for the problem whose data are linear between the
 * samples, with the conductivity constant in each cell: say `ofSampledData` to accept that.
 */
export function errorBound(problem: LinearProblem, values: History, { ofSampledData = false } = {}): number {
  const system = lineSystem(problem);
  const { space, times, step, capacity, conductivity, start } = system;
  const {
    weights: lengths,
    walls,
    fixed,
    open: [wall],
  } = space;
  const data = [
    problem.source,
    problem.initial,
    problem.conductivity,
    ...walls.flatMap((end) => Object.values(problem.boundary(end))),
  ];
  if (!ofSampledData && data.some((given) => typeof given === "function"))
    throw unproven(
      "data that are functions are known only by samples",
      "Pass ofSampledData to bound the error for data that are linear between them.",
    );
  const history = admissibleHistory(system, values);
  const [[node, value]] = fixed;
  if (problem.time && Math.abs(start[node] - value(times[0])) > 1e-12 * Math.abs(start[node]))
    throw unproven("the initial value disagrees with the boundary");

  const [inSpace, inTime] = [gaussLegendre(3), gaussLegendre(2)];
  const [n, outward] = [lengths.length, wall.normal[0]];
  let sum = 0;
  for (let k = 0; k < history.columns; k++) {
    const now = columnOf(history, k);
    const before = !problem.time ? now : k === 0 ? start : columnOf(history, k - 1);
    const instants = [problem.time ? times[k] : times[k + 1], times[k + 1]];
    const [sources, inflows] = [instants.map((t) => system.sourceAt(t)), instants.map((t) => wall.inflow(t, 0))];
    inTime.points.forEach((share, q) => {
      const blend = (old: number, next: number): number => old + share * (next - old);
      const demand = (i: number): number =>
        (capacity * (now[i] - before[i])) / step - blend(sources[0][i], sources[1][i]);
      // The inward flux that balances exactly: what enters, less what the cells on the way take up.
      let carried = blend(inflows[0], inflows[1]);
      for (let passed = 0; passed < n; passed++) {
        const cell = outward > 0 ? n - 1 - passed : passed;
        const [near, far] = outward > 0 ? [cell + 1, cell] : [cell, cell + 1];
        const [h, first, second] = [lengths[cell], demand(near), demand(far)];
        const own = (conductivity[cell] * (blend(before[near], now[near]) - blend(before[far], now[far]))) / h;
        inSpace.points.forEach((s, p) => {
          const miss = carried - h * s * (first + (s * (second - first)) / 2) - own;
          sum += (step * inTime.weights[q] * h * inSpace.weights[p] * miss * miss) / conductivity[cell];
        });
        carried -= (h * (first + second)) / 2;
      }
    });
  }
  return Math.sqrt(sum);
}

/** What the thesis calls the duality gap: how far the flux is from its own average at the nodes. It bounds nothing. */
export function fluxSmoothingIndicator(problem: LinearProblem, values: History): number {
  const system = lineSystem(problem);
  const {
    gradient,
    weights: lengths,
    open: [wall],
  } = system.space;
  const history = system.historyOf(values);
  const n = lengths.length;
  let sum = 0;
  for (let k = 0; k < history.columns; k++) {
    const sigma = multiplySparse(gradient, columnOf(history, k)).map((slope, j) => slope * system.conductivity[j]);
    const atNode = (i: number): number => {
      if (i === wall.node) return wall.normal[0] * wall.inflow(system.times[k + 1], 0);
      return i === 0
        ? 1.5 * sigma[0] - 0.5 * sigma[1]
        : i === n
          ? 1.5 * sigma[n - 1] - 0.5 * sigma[n - 2]
          : (sigma[i - 1] + sigma[i]) / 2;
    };
    sigma.forEach(
      (own, j) => (sum += (lengths[j] * ((atNode(j) + atNode(j + 1)) / 2 - own) ** 2) / system.conductivity[j]),
    );
  }
  return (system.step * sum) / 2;
}
