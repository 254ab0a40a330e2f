import type { Request } from "@rbf/core";
import { concatenate, leastSquares, lu, scaled, sparseSolvers, type LinearSolver } from "@rbf/linalg";
import type { Linearisation, Rates, System } from "./system.js";

export interface Factoring {
  /** The weight of rates in the Jacobian. */
  readonly alpha?: Rates;
  /** The size of each unknown, by which the rows of a dense system are weighed. */
  readonly scales?: readonly number[];
  /** Rows whose diagonal is strengthened, which takes a constant out of the null space. */
  readonly pins?: readonly { readonly row: number; readonly column: number }[];
}

/** Least squares weighs its rows as if over this many spacings. With 1, it gives up the equation to fit a corner. */
const leastSquaresReach = 3;

/** Makes Jacobians ready to solve with. All those of one system share a sparse ordering. */
export class Factoriser {
  count = 0;
  private sparse?: ReturnType<typeof sparseSolvers>;

  constructor(
    private readonly system: System,
    private readonly request: Pick<Request, "tick">,
    private readonly solves: "few" | "many" = "few",
  ) {}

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
      return (this.sparse ??= this.sparseSolvers())(matrix, tick);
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

  private sparseSolvers(): ReturnType<typeof sparseSolvers> {
    const { discretisation, layout } = this.system;
    const { patches, model } = discretisation;
    const points = concatenate(patches.flatMap(({ spaces }) => spaces.map(({ homes }) => homes)));
    const kinds = new Uint8Array(layout.size);
    for (const offsets of layout.offsets) offsets.forEach((offset, k) => kinds.fill(k, offset));
    return sparseSolvers({ places: { points, dimension: model.dimension }, kinds, solves: this.solves });
  }
}
