import {
  errorScales,
  formatPoint,
  invalid,
  noDerivative,
  RbfError,
  rootMeanSquare,
  spaceOrder,
  withTime,
} from "@rbf/core";
import { concatenate, denseMatrix, indexRange, sparseMatrix, type DenseMatrix, type SparseMatrix } from "@rbf/linalg";
import { firstMemory } from "../model/memory.js";
import { applyOperator, type Operator } from "../spaces/space.js";
import { addPoles } from "../point-sources/singular-parts.js";
import { layoutOf, type Discretisation, type Layout } from "./layout.js";
import { Rows, type Reading, type State } from "./rows.js";

/** The Jacobian before it is assembled: for each group, formula and term, the coefficient at every node. */
export type Linearisation = readonly (readonly (readonly Float64Array[])[])[];

/** How each derivative by time answers to a change of the coefficients: by the powers of one number, or by a list. */
export type Rates = number | readonly number[];

const weightOf = (alpha: Rates, order: number): number =>
  typeof alpha === "number" ? alpha ** (order < firstMemory ? order : 1) : alpha[order];

/** The rows of one formula: for each term, how its unknown is read, and its coefficient times `factor`. */
interface JacobianRows {
  readonly targets: Int32Array;
  readonly parts: readonly (Reading & { readonly column: Float64Array; readonly factor: number })[];
}

/** A discretised problem as algebra: its residual, its Jacobian, and the sizes of things. */
export class System {
  readonly layout: Layout;
  readonly rows: readonly Rows[];
  /** The share of the domain that each node stands for, body after body. */
  readonly weights: Float64Array;
  private readonly atNodes: Operator[][];
  private poles?: Float64Array[][];

  constructor(readonly discretisation: Discretisation) {
    const { patches } = discretisation;
    this.layout = layoutOf(discretisation);
    this.rows = this.layout.groups.map((group) => new Rows(group, discretisation, this.layout));
    this.weights = concatenate(
      patches.map(({ nodes }) =>
        nodes.spacings.map((h, i) => h ** nodes.dimension / (i < nodes.boundary.weights.length ? 2 : 1)),
      ),
    );
    this.atNodes = patches.map(({ nodes, spaces }) => {
      const places = { points: nodes.points, nodes: indexRange(nodes.count) };
      const known = new Map([...new Set(spaces)].map((space) => [space, space.operators(places, [noDerivative])[0]]));
      return spaces.map((space) => known.get(space) as Operator);
    });
  }

  get isSparse(): boolean {
    return this.atNodes[0][0].columns !== undefined;
  }

  residual(state: State): Float64Array {
    return this.scatter((rows) => rows.residuals(state));
  }

  linearise(state: State): Linearisation {
    return this.rows.map((rows) => rows.coefficients(state));
  }

  /** One number for each row, from a column for each formula of each group. */
  scatter(columnsOf: (rows: Rows, group: number) => readonly ArrayLike<number>[]): Float64Array {
    const result = new Float64Array(this.layout.rowCount);
    this.rows.forEach((rows, g) =>
      columnsOf(rows, g).forEach((column, f) => {
        const targets = rows.group.entries[f].rows;
        for (let i = 0; i < targets.length; i++) if (targets[i] >= 0) result[targets[i]] = column[i];
      }),
    );
    return result;
  }

  /** Throws, with the place, where a formula or one of its coefficients has no value. */
  checkFinite(state: State, linearisation: Linearisation): void {
    const { dimension, isLinear, problem } = this.discretisation.model;
    this.rows.forEach((rows, g) =>
      rows.residuals(state).forEach((residual, f) => {
        const { places, entries } = rows.group;
        const columns = [residual, ...linearisation[g][f]];
        const i = entries[f].rows.findIndex(
          (row, at) => row >= 0 && columns.some((column) => !Number.isFinite(column[at])),
        );
        if (i < 0) return;
        const reason = `This has no finite value at ${formatPoint(places.points.subarray(i * dimension, (i + 1) * dimension))}: a term is NaN or infinite there.`;
        const { path } = entries[f];
        if (isLinear)
          throw invalid(reason, {
            path,
            remedy: "Look for a division by zero, or a root or logarithm of a negative number.",
          });
        throw new RbfError("diverged", reason, {
          path,
          remedy: `If the unknown's own value is the cause, change ${problem.time ? "initial" : "guess"}.`,
        });
      }),
    );
  }

  /** The size of each row when every unknown varies by its scale over `reach` spacings. Rates count `alpha` times. */
  rowSizes(linearisation: Linearisation, scales: readonly number[], alpha: Rates = 0, reach = 1): Float64Array {
    const sizes = this.scatter((rows, g) =>
      rows.terms.map((terms, f) => {
        const sum = new Float64Array(rows.spacings.length);
        terms.forEach(({ unknown }, t) => {
          const [factor, order] = [
            scales[rows.unknownOf(unknown)] * weightOf(alpha, unknown.derivative[3]),
            spaceOrder(unknown.derivative),
          ];
          const column = linearisation[g][f][t];
          for (let i = 0; i < sum.length; i++)
            sum[i] += (factor * Math.abs(column[i])) / (reach * rows.spacings[i]) ** order;
        });
        return sum;
      }),
    );
    return sizes.map((size) => size || 1);
  }

  /** ∂R/∂y + α ∂R/∂y′ + α² ∂R/∂y″. Its pattern does not depend on the values. */
  sparseJacobian(linearisation: Linearisation, alpha: Rates = 0): SparseMatrix {
    const { rowCount, size } = this.layout;
    const entries = this.entries(linearisation, alpha);
    const [entryOf, siteOf] = [new Int32Array(rowCount), new Int32Array(rowCount)];
    let expected = 0;
    entries.forEach(({ targets, parts }, e) => {
      expected +=
        targets.length *
        [...new Set(parts.map(({ offset }) => offset))].reduce(
          (sum, at) => sum + Math.max(...parts.map(({ offset, operator }) => (offset === at ? operator.width : 0))),
          0,
        );
      targets.forEach((row, i) => row >= 0 && ((entryOf[row] = e), (siteOf[row] = i)));
    });
    const fillRow = (row: number, add: (column: number, value: number) => void): void => {
      const i = siteOf[row];
      add(row, 0);
      for (const { operator, offset, column, factor } of entries[entryOf[row]].parts) {
        const { width, weights } = operator;
        const [columns, coefficient] = [operator.columns as Int32Array, factor * column[i]];
        for (let at = i * width, end = at + width; at < end; at++) add(offset + columns[at], coefficient * weights[at]);
      }
    };
    return sparseMatrix(rowCount, size, fillRow, expected + rowCount);
  }

  /** The same for a global space, with each row divided by its size. */
  denseJacobian(linearisation: Linearisation, alpha: Rates, rowSizes: Float64Array): DenseMatrix {
    const { rowCount, size } = this.layout;
    const matrix = denseMatrix(rowCount, size);
    const { data } = matrix;
    const line = new Float64Array(size);
    for (const { targets, parts } of this.entries(linearisation, alpha)) {
      targets.forEach((row, i) => {
        if (row < 0) return;
        line.fill(0);
        for (const {
          operator: { width, weights },
          offset,
          column,
          factor,
        } of parts) {
          const coefficient = (factor * column[i]) / rowSizes[row];
          for (let j = 0; j < width; j++) line[offset + j] += coefficient * weights[i * width + j];
        }
        for (let j = 0; j < size; j++) data[row + j * rowCount] = line[j];
      });
    }
    return matrix;
  }

  /** Each unknown at the nodes, body after body. */
  nodeValues(x: Float64Array): Float64Array[] {
    const { offsets } = this.layout;
    return offsets[0].map((_, k) =>
      concatenate(this.atNodes.map((operators, body) => applyOperator(operators[k], x, offsets[body][k]))),
    );
  }

  /** The same with the poles of point sources, as they are at the end time. */
  wholeValues(x: Float64Array): Float64Array[] {
    const { model, patches } = this.discretisation;
    const { problem, bodies, unknowns, dimension } = model;
    if (!bodies[0].singular) return this.nodeValues(x);
    const quantities = unknowns.map((name) => ({ name, derivative: noDerivative }));
    const poles = (this.poles ??= patches.map(({ nodes }, body) => {
      const zeros = unknowns.map(() => new Float64Array(nodes.count));
      return addPoles(problem, bodies[body], quantities, withTime(nodes, dimension, problem.time?.[1]), zeros);
    }));
    return this.nodeValues(x).map((column, k) =>
      concatenate(poles.map((own) => own[k])).map((pole, i) => column[i] + (Number.isFinite(pole) ? pole : 0)),
    );
  }

  /** The root mean square of each unknown. */
  sizesOf(x: Float64Array): number[] {
    return this.nodeValues(x).map((column) => rootMeanSquare(column, this.weights));
  }

  /** What each unknown's error is measured against, given the sizes of the errors. */
  scalesOf(x: Float64Array, errors: readonly number[]): number[] {
    const { problem } = this.discretisation.model;
    const values = this.wholeValues(x);
    const own = errorScales(problem, values.slice(0, problem.unknowns.length), this.weights, errors);
    return values
      .map((column, k) => own[k] ?? rootMeanSquare(column, this.weights))
      .map((scale) => scale || Number.MIN_VALUE);
  }

  /** The size of a change to x, relative to the spread of the worst of the problem's own unknowns. */
  relativeSize(change: Float64Array, x: Float64Array): number {
    const errors = this.sizesOf(change).slice(0, this.discretisation.model.problem.unknowns.length);
    const scales = this.scalesOf(x, errors);
    return Math.max(...errors.map((error, k) => error / scales[k]));
  }

  private entries(linearisation: Linearisation, alpha: Rates): JacobianRows[] {
    return this.rows.flatMap((rows, g) =>
      rows.group.entries.map(({ rows: targets }, f) => ({
        targets,
        parts: rows.slopesOf(f).map(({ operator, offset, term, timeOrder }) => ({
          operator,
          offset,
          column: term === undefined ? new Float64Array(targets.length).fill(1) : linearisation[g][f][term],
          factor: weightOf(alpha, timeOrder),
        })),
      })),
    );
  }
}
