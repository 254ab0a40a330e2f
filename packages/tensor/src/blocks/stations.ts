import {
  columnEvaluator,
  formatPoint,
  isUnknown,
  RbfError,
  siteColumn,
  termsOf,
  type Column,
  type Equation,
  type Expression,
  type Term,
} from "@rbf/core";
import type { Block } from "@rbf/geometry";

/** One derivative by the reference coordinates, with its weight at each station. */
export interface ReferenceTerm {
  readonly orders: readonly number[];
  readonly weights: Float64Array;
}

/** The weights of one derivative along one axis. */
export function weightsAlong(
  terms: readonly ReferenceTerm[],
  axis: number,
  order: number,
  count: number,
): Float64Array {
  const term = terms.find(({ orders }) => orders.every((n, k) => n === (k === axis ? order : 0)));
  return term?.weights ?? new Float64Array(count);
}

/** Values of the unknown's derivatives, of t or of the eigenvalue. An unknown without one is zero. */
export type Supply = (input: Expression) => Column | undefined;

export const named =
  (name: string, value: number): Supply =>
  (input) =>
    input.kind === "variable" && input.name === name ? value : undefined;

/** Points of a block at which formulas are evaluated. On a face they have normals. */
export class Stations {
  readonly count: number;
  readonly points: Float64Array;
  readonly normals: Float64Array | undefined;

  constructor(
    readonly block: Block,
    readonly references: readonly (readonly number[])[],
    readonly face?: number,
  ) {
    this.count = references.length;
    this.points = Float64Array.from(references.flatMap((at) => block.place(at)));
    this.normals = face === undefined ? face : Float64Array.from(references.flatMap((at) => block.normal(at, face)));
  }

  evaluator(formulas: readonly Expression[]): (supply?: Supply) => Float64Array[] {
    const evaluate = columnEvaluator(formulas);
    const axes = ["x", "y", "z"].slice(0, this.block.dimension);
    return (supply) =>
      evaluate(
        this.count,
        (input) => siteColumn(input, axes, this) ?? supply?.(input) ?? (isUnknown(input) ? 0 : undefined),
      );
  }

  /** Throws where a value is not finite. */
  checked(values: Float64Array, path: Equation["path"]): Float64Array {
    const i = values.findIndex((value) => !Number.isFinite(value));
    if (i < 0) return values;
    // A grid has nodes on corners and centre lines, where sound data may be singular, so another method may apply.
    const place = formatPoint(this.block.place(this.references[i]));
    throw new RbfError("not-applicable", `This is ${values[i]} at the node ${place}.`, { path });
  }

  /** Σ weights·(derivative by x, y, z), in derivatives by the reference coordinates. */
  inReference(terms: readonly ReferenceTerm[]): ReferenceTerm[] {
    const order = Math.max(0, ...terms.map(({ orders }) => orders.reduce((sum, n) => sum + n)));
    const found = new Map<number, ReferenceTerm>();
    const weightsOf = (orders: readonly number[]): Float64Array => {
      const key = orders.reduce((sum, n) => 32 * sum + n);
      const term = found.get(key) ?? { orders, weights: new Float64Array(this.count) };
      found.set(key, term);
      return term.weights;
    };
    // One rule serves the whole of a box.
    const run = this.block.isBox ? this.count : 1;
    for (let from = 0; from < this.count; from += run) {
      const rule = this.block.chainRule(this.references[from], order);
      for (const term of terms) {
        for (const { orders, weight } of rule(term.orders)) {
          const sums = weightsOf(orders);
          for (let i = from; i < from + run; i++) sums[i] += weight * term.weights[i];
        }
      }
    }
    return [...found.values()];
  }
}

/** An equation or a condition at some stations. */
export class Imposed {
  readonly terms: readonly Term[];
  private readonly residuals: (supply?: Supply) => Float64Array[];
  private readonly slopes: (supply?: Supply) => Float64Array[];

  constructor(
    readonly equation: Pick<Equation, "residual" | "path">,
    readonly stations: Stations,
  ) {
    this.terms = termsOf(equation.residual);
    this.residuals = stations.evaluator([equation.residual]);
    this.slopes = stations.evaluator(this.terms.map(({ coefficient }) => coefficient));
  }

  residual(supply?: Supply): Float64Array {
    return this.residuals(supply)[0];
  }

  /** The residual, which must be finite. Where the unknown is left out, it is the source. */
  source(supply?: Supply): Float64Array {
    return this.stations.checked(this.residual(supply), this.equation.path);
  }

  /** The Jacobian, in which a derivative of order r by time counts `rates[r]` times. */
  operator(supply?: Supply, rates: readonly number[] = [1]): ReferenceTerm[] {
    const columns = this.slopes(supply);
    return this.stations.inReference(
      this.terms.flatMap(({ unknown: { derivative } }, k) => {
        const factor = rates[derivative[3]];
        if (!factor) return [];
        const weights = this.stations.checked(columns[k], this.equation.path).map((value) => factor * value);
        return { orders: derivative.slice(0, this.stations.block.dimension), weights };
      }),
    );
  }
}
