import { isUnknown, type Assignment, type Field } from "@rbf/core";
import type { DenseMatrix } from "@rbf/linalg";
import { assemble } from "../blocks/dense.js";
import { productField, type Course } from "../blocks/field.js";
import type { OnBlock } from "../blocks/scope.js";
import { Imposed, named, Stations, type ReferenceTerm, type Supply } from "../blocks/stations.js";
import { alongAxes, lattice, productOf, type NodalLine } from "../lines/line.js";

/** The nodes at which one formula holds. Each node's row has the node's own index. */
interface Group {
  readonly imposed: Imposed;
  readonly indices: Int32Array;
}

/** The terms of a linear operator in each group. */
export type GridOperator = readonly (readonly ReferenceTerm[])[];

/** A problem of order 2 by its values on a product of lines. It applies operators axis by axis. */
export class Grid {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly size: number;
  /** The inner nodes, then each face. A node on several faces belongs to that of the highest axis. */
  readonly groups: readonly Group[];

  constructor(
    readonly posed: OnBlock,
    readonly lines: readonly NodalLine[],
  ) {
    const { problem, block, rules } = posed;
    const shape = (this.shape = lines.map(({ size }) => size));
    this.strides = shape.map((_, axis) => productOf(shape.slice(0, axis)));
    this.size = productOf(shape);
    this.groups = [undefined, ...rules.keys()].map((face) => {
      const own = face === undefined ? -1 : face >> 1;
      const picks = shape.map((count, axis) => {
        const all = Array.from({ length: count }, (_, i) => i);
        return axis < own ? all : axis > own ? all.slice(1, -1) : [((face as number) % 2) * (count - 1)];
      });
      const references = lattice(picks.map((chosen, axis) => chosen.map((i) => lines[axis].nodes[i])));
      return {
        imposed: new Imposed(
          face === undefined ? problem.equations[0] : rules[face].conditions[0],
          new Stations(block, references, face),
        ),
        indices: Int32Array.from(lattice(picks), (at) => at.reduce((sum, i, axis) => sum + i * this.strides[axis], 0)),
      };
    });
  }

  /** One number at every node, from those of each group. */
  gather(of: (group: Group, g: number) => Float64Array): Float64Array {
    const all = new Float64Array(this.size);
    this.groups.forEach((group, g) => {
      const values = of(group, g);
      for (let i = 0; i < values.length; i++) all[group.indices[i]] = values[i];
    });
    return all;
  }

  /** An initial value or a guess at the nodes. */
  assigned(given: Assignment | undefined): Float64Array {
    const start = named("t", this.posed.problem.time?.[0] ?? 0);
    if (!given) return new Float64Array(this.size);
    return this.gather(({ imposed: { stations } }) =>
      stations.checked(stations.evaluator([given.value])(start)[0], given.path),
    );
  }

  /** The derivatives of x by the reference coordinates, each computed once. */
  private derivativesOf(x: Float64Array): (orders: readonly number[]) => Float64Array {
    const known = new Map<string, Float64Array>();
    let centred: Float64Array | undefined;
    return (orders) => {
      if (orders.every((order) => order === 0)) return x;
      // Without its datum, a large and nearly constant field loses no digits.
      centred ??= x.map((value) => value - x[0]);
      const matrices = orders.map((order, axis) => (order > 0 ? this.lines[axis].derivative(order) : undefined));
      const values = known.get(orders.join()) ?? alongAxes(matrices, centred, this.shape);
      known.set(orders.join(), values);
      return values;
    };
  }

  /** For each group, what its formula needs, given the values and their rates. The block must be a box. */
  supplies(time: number, state: readonly Float64Array[]): Supply[] {
    const { block } = this.posed;
    const derivatives = state.map((x) => this.derivativesOf(x));
    return this.groups.map(({ indices }) => (input) => {
      if (!isUnknown(input)) return named("t", time)(input);
      const [{ orders, weight }] = block.chainRule([], 2)(input.derivative);
      const all = derivatives[input.derivative[3]]?.(orders);
      if (!all) return 0;
      const values = new Float64Array(indices.length);
      for (let i = 0; i < values.length; i++) values[i] = weight * all[indices[i]];
      return values;
    });
  }

  residual(time: number, state: readonly Float64Array[]): Float64Array {
    const supplies = this.supplies(time, state);
    return this.gather(({ imposed }, g) => imposed.residual(supplies[g]));
  }

  /** The Jacobian, with each derivative by time weighed as `rates` says. */
  operator(time: number, state: readonly Float64Array[], rates: readonly number[]): GridOperator {
    const supplies = this.supplies(time, state);
    return this.groups.map(({ imposed }, g) => imposed.operator(supplies[g], rates));
  }

  apply(operator: GridOperator, x: Float64Array): Float64Array {
    const derivative = this.derivativesOf(x);
    const result = new Float64Array(this.size);
    this.groups.forEach(({ indices }, g) => {
      for (const { orders, weights } of operator[g]) {
        const values = derivative(orders);
        for (let i = 0; i < indices.length; i++) result[indices[i]] += weights[i] * values[indices[i]];
      }
    });
    return result;
  }

  matrix(operator: GridOperator): DenseMatrix {
    const sets = this.groups.map(({ indices }, g) => ({
      terms: operator[g],
      rows: indices,
      along: this.lines.map((line, axis) => ({
        picks: indices.map((index) => Math.floor(index / this.strides[axis]) % line.size),
        matrix: line.derivative,
      })),
    }));
    return assemble(sets, this.size, this.shape);
  }

  field(course: Course, times?: Float64Array): Field {
    const axes = this.lines.map(({ nodes }) => nodes);
    return productField(this.posed.block, this.lines, axes, course, times);
  }
}

/** The root mean square of the values about their mean, taken over all the arrays. For a constant, its size. */
export function spreadOf(...states: readonly Float64Array[]): number {
  const count = states.length * states[0].length;
  let [sum, squares] = [0, 0];
  for (const state of states) for (const value of state) sum += value;
  for (const state of states) for (const value of state) squares += (value - sum / count) ** 2;
  const [spread, size] = [Math.sqrt(squares / count), Math.abs(sum / count)];
  return spread > 1e-9 * size ? spread : size;
}
