import { RbfError, type Expression, type Request } from "@rbf/core";
import { lu, maxNorm, norm, type LinearSolver } from "@rbf/linalg";
import { newton, newtonWithContinuation, type NonlinearSystem } from "@rbf/numerics";
import type { Model } from "./model.js";
import { wholeDerivative, type Guess, type Space } from "./space.js";
import { Context, type Term } from "./terms.js";

interface Row {
  readonly term: Term;
  readonly place: ArrayLike<number>;
  readonly node: number;
}

/** A model's equations at the nodes of a space, and its conditions. */
export class Collocation {
  solver: LinearSolver | undefined;
  private readonly context: Context;
  private readonly equations: Term[];
  private readonly rows: Row[];
  private rowSizes = new Float64Array(0);

  constructor(
    private readonly model: Model,
    readonly space: Space,
    private readonly request: Pick<Request, "tick" | "tol">,
  ) {
    const context = (this.context = new Context(model.problem, space));
    this.equations = model.equations.map((formula) => context.term(formula));
    this.rows = [
      ...this.equations.flatMap((term, k) => {
        const [from, to] = space.collocated(k);
        return Array.from({ length: to - from }, (_, i) => ({ term, place: this.node(from + i), node: from + i }));
      }),
      ...model.conditions.map(({ formula, at }) => ({ term: context.term(formula), place: [at], node: -1 })),
    ];
  }

  get nodeCount(): number {
    return this.space.nodes.length / this.space.axes.length;
  }

  /** Whether it found a solution, which the space then holds. A `patient` solve falls back on continuation. */
  solve(guess: Guess, patient: boolean): boolean {
    const { space } = this;
    const system = this.system();
    let x: Float64Array = new Float64Array(space.size);
    let converged = true;
    if (this.model.problem.features.has("nonlinear")) {
      const options = {
        tolerance: Math.max(1e-12, Math.min(1e-8, 0.01 * this.request.tol)),
        mostJacobians: 20,
        leastDamping: 0.02,
      };
      const result = (patient ? newtonWithContinuation : newton)(system, space.approximate(guess), options);
      // Flat multiquadrics leave a noise that the iteration cannot get under.
      [x, converged, this.solver] = [result.x, result.converged || result.remaining < 1e-5, result.solver];
    } else {
      const residual = system.residual(x);
      const bad = residual.findIndex((value) => !Number.isFinite(value));
      if (bad >= 0) throw this.notFinite(bad);
      this.solver = system.linearise(x);
      x = this.solver.solve(residual.map((value) => -value));
      if (space.hasCells && this.isBlownUp(x, residual)) {
        throw new RbfError("singular", "The equations have no solution, or more than one.", {
          remedy: "Check the conditions, and whether a factor of an integral is an eigenvalue.",
        });
      }
      // Only a pass with the solution in place shows what the integrals miss.
      if (this.context.integrals.length > 0) system.residual(x, 7);
    }
    space.load(x);
    space.focus = -1;
    return converged && x.every(Number.isFinite);
  }

  /** The largest share of an integral that its rule could not reach, and that integral. */
  worstIntegral(): { share: number; formula?: Expression } {
    return this.context.integrals
      .map(({ missed, largest, formula }) => ({ share: missed / largest || 0, formula }))
      .reduce<{
        share: number;
        formula?: Expression;
      }>((worst, one) => (one.share > worst.share ? one : worst), { share: 0 });
  }

  /** The root-mean-square residual midway between nodes, which the solve did not fit. */
  residualBetweenNodes(): number {
    const residuals = Array.from({ length: this.nodeCount - 1 }, (_, i) => {
      const next = this.node(i + 1);
      const place = this.node(i).map((coordinate, a) => (coordinate + next[a]) / 2);
      return this.equations.map((term) => this.enter({ term, place, node: -1 }).value());
    }).flat();
    return norm(Float64Array.from(residuals)) / Math.sqrt(residuals.length);
  }

  private node(index: number): Float64Array {
    const { nodes, axes } = this.space;
    return nodes.subarray(index * axes.length, (index + 1) * axes.length);
  }

  private enter({ term, place, node }: Row): Term {
    for (let a = 0; a < place.length; a++) this.context.values[a] = place[a];
    this.space.focus = node;
    return term;
  }

  private system(): Omit<NonlinearSystem, "residual"> & { residual(x: Float64Array, stride?: number): Float64Array } {
    const { space, rows, request, model } = this;
    const entered = (row: number): Term => {
      if (row % 16 === 0) request.tick({ stage: "integrals", nodes: this.nodeCount, fraction: row / rows.length });
      return this.enter(rows[row]);
    };
    const valuesOf = (x: Float64Array): Float64Array[] => {
      space.load(x);
      return model.highest.map((_, k) => {
        const quantity = wholeDerivative(k, 0);
        return Float64Array.from({ length: this.nodeCount }, (__, i) =>
          space.read(quantity, this.node((space.focus = i)), false),
        );
      });
    };
    return {
      residual: (x: Float64Array, stride = 1) => {
        space.load(x);
        for (const integral of this.context.integrals) integral.missed = integral.largest = 0;
        return Float64Array.from(rows, (_, row) => (row % stride === 0 ? entered(row).value() : 0));
      },
      linearise: (x) => {
        space.load(x);
        const matrix = space.assemble((row) => entered(row).addGradient(1));
        // Rows are scaled alike, so that their units do not choose the pivots.
        const { rows: n, data } = matrix;
        const sizes = (this.rowSizes = new Float64Array(n).fill(1e-300));
        for (let at = 0; at < data.length; at++) sizes[at % n] = Math.max(sizes[at % n], Math.abs(data[at]));
        for (let at = 0; at < data.length; at++) data[at] /= sizes[at % n];
        const factors = lu(matrix);
        return { condition: factors.condition, solve: (b) => factors.solve(b.map((value, i) => value / sizes[i])) };
      },
      size(change, x) {
        const [moved, values] = [valuesOf(change), valuesOf(x)];
        const reach = values.map(
          (column) => maxNorm(column.map((value) => value - column[0])) + 1e-3 * maxNorm(column),
        );
        return Math.max(...moved.map((column, k) => maxNorm(column) / (reach[k] || 1)));
      },
    };
  }

  /** Whether the solution is so large beside its data that round-off alone made it. */
  private isBlownUp(x: Float64Array, residual: Float64Array): boolean {
    return maxNorm(x) > 1e14 * maxNorm(residual.map((value, i) => value / this.rowSizes[i]));
  }

  private notFinite(row: number): RbfError {
    const { coordinates } = this.model.problem;
    const place = Array.from(this.rows[row].place, (value, a) => `${coordinates[a]} = ${Number(value.toPrecision(6))}`);
    return new RbfError("diverged", `The equation is not finite at ${place.join(", ")}.`, {
      remedy: "Look for a division by zero, or a root or logarithm of a negative value.",
    });
  }
}
