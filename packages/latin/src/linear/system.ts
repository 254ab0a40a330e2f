// Backward Euler for all levels at once: K uₖ − M uₖ₋₁ = loadₖ, with K = M + B. Histories have a column for each step.
import { checkSchema, invalid } from "@rbf/core";
import {
  columnOf,
  denseMatrix,
  multiplySparse,
  type DenseMatrix,
  type LinearSolver,
  type SparseMatrix,
} from "@rbf/linalg";
import { moveSite, siteFor } from "../nonlinear/directions.js";
import type { Site } from "../nonlinear/laws.js";
import {
  bounded,
  factorise,
  systemMatrix,
  type Bounded,
  type Condition,
  type DiffusionSpace,
  type Wall,
} from "../spaces/space.js";

/** capacity·∂u/∂t − div(conductivity ∇u) = source. */
export interface LinearProblem {
  readonly space: DiffusionSpace;
  /** An inflow may depend on the time, but not on u. */
  readonly boundary: (wall: Wall) => Condition;
  /** Without it the problem is steady. */
  readonly time?: readonly [number, number];
  readonly steps?: number;
  readonly capacity?: number;
  /** On elements it may vary, and is read at the middle of each. */
  readonly conductivity?: number | ((point: Float64Array) => number);
  readonly source?: number | ((site: Site) => number);
  readonly initial?: number | ((point: Float64Array) => number);
}

export class LinearSystem {
  readonly space: Bounded;
  /** The start and the end of each step. A steady problem counts as one step of length 1 with no capacity. */
  readonly times: Float64Array;
  readonly step: number;
  readonly capacity: number;
  readonly conductivity: Float64Array;
  readonly start: Float64Array;
  /** The diagonal of M. It is 0 at the fixed nodes, where K has rows of the identity and the load is the value. */
  readonly inertia: Float64Array;
  readonly matrix: SparseMatrix;
  readonly loads: DenseMatrix;
  factorisations = 0;
  private stiffness: LinearSolver | undefined;

  constructor(readonly problem: LinearProblem) {
    const { time, capacity = 1, conductivity = 1, initial = 0 } = problem;
    const space = (this.space = bounded(problem.space, problem.boundary));
    const { dimension, nodes, mass, fixed, open, fluxPoints, weights, laplacian } = space;
    const [from, to] = time ?? [0, 1];
    const steps = (time ? problem.steps : 1) as number;
    checkSchema({ type: "integer", min: 1 }, steps, ["steps"]);
    checkSchema({ type: "number", above: 0 }, to - from, ["time"]);
    if (time) checkSchema({ type: "number", above: 0 }, capacity, ["capacity"]);
    else if (fixed.size === 0) throw invalid("A steady problem needs a value somewhere on its boundary.");
    const sampled = (given: number | ((point: Float64Array) => number), points: Float64Array, i: number): number =>
      typeof given === "number" ? given : given(points.subarray(i * dimension, (i + 1) * dimension));
    this.conductivity = weights.map((_, j) => sampled(conductivity, fluxPoints, j));
    if (!this.conductivity.every((k) => k > 0))
      throw invalid("It must be positive everywhere.", { path: ["conductivity"] });
    if (laplacian && typeof conductivity !== "number")
      throw invalid("On RBF-FD it must be a number.", {
        path: ["conductivity"],
        remedy: "Use elements, or solveLatin.",
      });

    this.step = (to - from) / steps;
    this.capacity = time ? capacity : 0;
    this.times = new Float64Array(steps + 1).map((_, k) => from + k * this.step);
    this.start = mass.map((_, i) => sampled(initial, nodes, i));
    this.inertia = mass.map((share, i) => (fixed.has(i) ? 0 : (share * this.capacity) / this.step));
    this.matrix = systemMatrix(
      space,
      mass.map(() => this.capacity / this.step),
      this.conductivity,
    );
    this.loads = denseMatrix(mass.length, steps);
    for (let k = 0; k < steps; k++) {
      const [load, t] = [columnOf(this.loads, k), this.times[k + 1]];
      this.sourceAt(t).forEach((value, i) => (load[i] = mass[i] * value));
      for (const { row, weight, inflow } of open) {
        if (Math.abs(inflow(t, 1) - inflow(t, 0)) > 1e-9 * Math.abs(inflow(t, 0)))
          throw invalid("An inflow that depends on u needs solveLatin.", { path: ["boundary"] });
        load[row] += weight * inflow(t, 0);
      }
      for (const [node, value] of fixed) load[node] = value(t);
    }
    if (!this.loads.data.every(Number.isFinite) || !this.start.every(Number.isFinite))
      throw invalid("The source, the boundary data or the initial values are not finite.");
  }

  sourceAt(time: number): Float64Array {
    const { source = 0 } = this.problem;
    const site = { ...siteFor(this.space.dimension), time };
    return this.space.mass.map((_, i) =>
      typeof source === "number" ? source : (moveSite(site, this.space.nodes, i), source(site)),
    );
  }

  factors(matrix = this.matrix): LinearSolver {
    this.factorisations++;
    return factorise(this.space, matrix);
  }

  /** A history with the fixed values put in. */
  admissible(entry: (node: number, step: number) => number): DenseMatrix {
    const { rows, columns, data } = this.loads;
    return denseMatrix(rows, columns, (i, k) => (this.space.fixed.has(i) ? data[i + k * rows] : entry(i, k)));
  }

  /** loadₖ + M uₖ₋₁ */
  sideOf(history: DenseMatrix, k: number): Float64Array {
    const before = k === 0 ? this.start : columnOf(history, k - 1);
    return columnOf(this.loads, k).map((load, i) => load + this.inertia[i] * before[i]);
  }

  residualAt(history: DenseMatrix, k: number): Float64Array {
    const side = this.sideOf(history, k);
    return multiplySparse(this.matrix, columnOf(history, k)).map((value, i) => value - side[i]);
  }

  residual(history: DenseMatrix): DenseMatrix {
    const residual = denseMatrix(history.rows, history.columns);
    for (let k = 0; k < history.columns; k++) columnOf(residual, k).set(this.residualAt(history, k));
    return residual;
  }

  /** Whether B is symmetric and positive definite, as the duality gap needs. */
  get isCertifiable(): boolean {
    return !this.space.laplacian && this.space.fixed.size > 0;
  }

  /** B⁻¹r, for an r that is zero at the fixed nodes. */
  solveStiffness(r: Float64Array): Float64Array {
    this.stiffness ??= this.factors(systemMatrix(this.space, new Float64Array(r.length), this.conductivity));
    return this.stiffness.solve(r);
  }

  /** The levels from the start on, or the steady state, as one matrix of the steps. */
  historyOf(values: readonly ArrayLike<number>[]): DenseMatrix {
    const { rows, columns } = this.loads;
    const skipped = this.problem.time ? 1 : 0;
    if (values.length !== columns + skipped || values.some(({ length }) => length !== rows))
      throw invalid(`The history must have ${columns + skipped} levels of ${rows} values.`);
    return denseMatrix(rows, columns, (i, k) => values[k + skipped][i]);
  }
}
