import { spaceOrder, type Field } from "@rbf/core";
import type { Block } from "@rbf/geometry";
import { alongAxes, lattice, lineMatrix, productOf, type Jet, type Line } from "../lines/line.js";

/** A function's numbers at one time, or one of their derivatives by time. */
export type Course = (time: number, rate: number) => Float64Array;

/** The derivatives of a function at one point, by the reference coordinates and by time. */
export type Probe = (orders: readonly number[], rate: number) => number;

const single: Jet = { first: 0, rows: [Float64Array.of(1)] };

/** One derivative of Σ data[a, b, c]·φₐ·φ_b·φ_c. */
export function contract(
  data: Float64Array,
  [n0, n1 = 1]: readonly number[],
  [first, second = single, third = single]: readonly Jet[],
  [p, q = 0, r = 0]: readonly number[],
): number {
  const [a, b, c] = [first.rows[p], second.rows[q], third.rows[r]];
  let sum = 0;
  for (let k = 0; k < c.length; k++) {
    for (let j = 0; j < b.length; j++) {
      const at = first.first + n0 * (second.first + j + n1 * (third.first + k));
      let inner = 0;
      for (let i = 0; i < a.length; i++) inner += a[i] * data[at + i];
      sum += inner * b[j] * c[k];
    }
  }
  return sum;
}

/** A field on a block. `probeAt` is given the highest order that will be asked of it. */
export function fieldFrom(
  block: Block,
  axes: readonly ArrayLike<number>[],
  probeAt: (reference: readonly number[], order: number, time: number) => Probe,
  times?: Float64Array,
): Field {
  const { dimension } = block;
  const width = dimension + Number(times !== undefined);
  const spacing = (productOf(block.lengths) / productOf(axes.map(({ length }) => length))) ** (1 / dimension);
  return {
    times,
    spacing: () => spacing,
    nodes: Float64Array.from(lattice(axes).flatMap((at) => block.place(at))),
    values(quantities, { points }) {
      const count = points.length / width;
      const order = Math.max(0, ...quantities.map(({ derivative }) => spaceOrder(derivative)));
      const results = quantities.map(() => new Float64Array(count));
      const timeOf = (i: number): number => (times ? points[i * width + dimension] : 0);
      const turns = Array.from({ length: count }, (_, i) => i);
      for (const i of times ? turns.sort((a, b) => timeOf(a) - timeOf(b)) : turns) {
        const reference = block.locate(points.subarray(i * width, i * width + dimension));
        const [probe, rule] = [probeAt(reference, order, timeOf(i)), block.chainRule(reference, order)];
        for (let k = 0; k < quantities.length; k++) {
          const { derivative } = quantities[k];
          for (const { orders, weight } of rule(derivative)) results[k][i] += weight * probe(orders, derivative[3]);
        }
      }
      return results;
    },
  };
}

/** For a product field, its values on a product of reference points at any time. */
export const latticeReaders = new WeakMap<Field, (axes: readonly Float64Array[]) => (time: number) => Float64Array>();

/** The field of a product of lines. `axes` are its nodes, and `times` are there if it changes in time. */
export function productField(
  block: Block,
  lines: readonly Line[],
  axes: readonly ArrayLike<number>[],
  course: Course,
  times?: Float64Array,
): Field {
  const sizes = lines.map(({ size }) => size);
  const matrices = lines.map(({ coefficients }) => coefficients);
  const shape = lines.map(({ size, coefficients }) => coefficients?.rows ?? size);
  let held = { time: NaN, pages: [] as Float64Array[] };
  const probeAt = (reference: readonly number[], order: number, time: number): Probe => {
    if (time !== held.time) held = { time, pages: [] };
    const jets = lines.map((line, axis) => line.at(reference[axis], order));
    return (orders, rate) =>
      contract((held.pages[rate] ??= alongAxes(matrices, course(time, rate), sizes)), shape, jets, orders);
  };
  const field = fieldFrom(block, axes, probeAt, times);
  latticeReaders.set(field, (points) => {
    const toValues = lines.map((line, axis) => lineMatrix(line, points[axis], 0));
    return (time) => alongAxes(toValues, course(time, 0), sizes);
  });
  return field;
}
