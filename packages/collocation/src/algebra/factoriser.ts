import { isRbfError, type Request } from "@rbf/core";
import { analyse, iterativeSolver, leastSquares, lu, scaled, sparseLu } from "@rbf/linalg";
import type { LinearSolver, SparseAnalysis, SparseMatrix } from "@rbf/linalg";
import { joined } from "../spaces/space.js";
import type { Linearisation, Rates, System } from "./system.js";

export interface Factoring {
  /** The weight of rates in the Jacobian. */
  readonly alpha?: Rates;
  /** The size of each unknown, by which the rows of a dense system are weighed. */
  readonly scales?: readonly number[];
  /** Rows whose diagonal is strengthened, which takes a constant out of the null space. */
  readonly pins?: readonly { readonly row: number; readonly column: number }[];
}

/** In 3D, above this many rows, GMRES is quicker than factors for a few right-hand sides, and for many. */
const mostDirect = { few: 2500, many: 25000 };

/** Least squares weighs its rows as if over this many spacings. With 1, it gives up the equation to fit a corner. */
const leastSquaresReach = 3;

/** Makes Jacobians ready to solve with. All those of one system share a sparse ordering. */
export class Factoriser {
  count = 0;
  private analysis?: SparseAnalysis;
  private isIterative: boolean;

  constructor(
    private readonly system: System,
    private readonly request: Pick<Request, "tick">,
    solves: "few" | "many" = "few",
  ) {
    this.isIterative = system.discretisation.model.dimension === 3 && system.layout.size > mostDirect[solves];
  }

  factor(linearisation: Linearisation, { alpha = 0, scales, pins = [] }: Factoring = {}): LinearSolver {
    const { system } = this;
    const { rowCount, size } = system.layout;
    const tick = (fraction: number): void =>
      this.request.tick({ stage: "factors", nodes: system.weights.length, fraction });
    tick(0);
    this.count++;
    if (system.isSparse) {
      const matrix = system.sparseJacobian(linearisation, alpha);
      // The diagonal is the first entry of each row.
      for (const { row } of pins) matrix.values[matrix.rowStart[row]] *= 2;
      return this.sparse(matrix, tick);
    }
    const rowSizes = system.rowSizes(
      linearisation,
      scales ?? system.discretisation.model.unknowns.map(() => 1),
      alpha,
      rowCount === size ? 1 : leastSquaresReach,
    );
    const matrix = system.denseJacobian(linearisation, alpha, rowSizes);
    for (const { row, column } of pins) matrix.data[row + column * rowCount] += 1;
    const factors = rowCount === size ? lu(matrix) : leastSquares(matrix, { damping: 1e-13, tick });
    const rowScales = rowSizes.map((value) => 1 / value);
    return { solve: (b) => factors.solve(scaled(b, rowScales)), condition: () => factors.condition() };
  }

  private sparse(matrix: SparseMatrix, tick: (fraction: number) => void): LinearSolver {
    const { patches, model } = this.system.discretisation;
    const places = {
      points: joined(patches.flatMap(({ spaces }) => spaces.map(({ homes }) => homes))),
      dimension: model.dimension,
    };
    const direct = (): LinearSolver =>
      sparseLu(matrix, { analysis: (this.analysis ??= analyse(matrix, places)), tick });
    if (!this.isIterative) return direct();
    let solver = iterativeSolver(matrix, { places, tick });
    return {
      solve: (b, accuracy) => {
        try {
          return solver.solve(b, accuracy ?? 1e-10);
        } catch (error) {
          if (!isRbfError(error) || error.code !== "not-converged") throw error;
          [this.isIterative, solver] = [false, direct()];
          return solver.solve(b, accuracy);
        }
      },
      condition: () => solver.condition(),
    };
  }
}
