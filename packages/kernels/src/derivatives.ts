import { invalid } from "@rbf/core";
import type { Kernel } from "./kernel.js";

/** How often a function is differentiated along each axis. Missing entries are 0. */
export type MultiIndex = readonly number[];

/** Writes one value for each derivative to `out`. `offset` is the point minus the centre. */
export type KernelDerivatives = (offset: ArrayLike<number>, epsilon: number, out: Float64Array) => void;

/** n! / (j! 2ʲ (n − 2j)!), the ways to pick j pairs out of n. */
const pairings = [[1], [1], [1, 1], [1, 3], [1, 6, 3]];

export const totalOrder = (derivative: MultiIndex, dimension: number): number =>
  derivative.slice(0, dimension).reduce((sum, n) => sum + n, 0);

const highestOrder = (derivatives: readonly MultiIndex[], dimension: number): number =>
  Math.max(0, ...derivatives.map((derivative) => totalOrder(derivative, dimension)));

/** Seven numbers for each term: its derivative, a factor, the order of a reduced derivative, and four axes, with `dimension` for 1. */
export function derivativeTerms(derivatives: readonly MultiIndex[], dimension: number): Int32Array {
  const highest = highestOrder(derivatives, dimension);
  if (highest > 4) throw invalid(`Kernels have derivatives up to order 4, not ${highest}.`);
  const terms = derivatives.flatMap((derivative, target) => {
    let partial = [{ factor: 1, order: 0, axes: [] as number[] }];
    derivative.slice(0, dimension).forEach((n, axis) => {
      partial = partial.flatMap(({ factor, order, axes }) =>
        pairings[n].map((ways, j) => ({
          factor: factor * ways,
          order: order + n - j,
          axes: [...axes, ...new Array<number>(n - 2 * j).fill(axis)],
        })),
      );
    });
    return partial.flatMap(({ factor, order, axes }) => [
      target,
      factor,
      order,
      ...[0, 1, 2, 3].map((i) => axes[i] ?? dimension),
    ]);
  });
  return Int32Array.from(terms);
}

/** Derivatives of a kernel along the axes, up to order 4, in any dimension. */
export function kernelDerivatives(
  kernel: Kernel,
  derivatives: readonly MultiIndex[],
  dimension: number,
): KernelDerivatives {
  const [code, highest] = [derivativeTerms(derivatives, dimension), highestOrder(derivatives, dimension)];
  const reduced = new Float64Array(5);
  const x = new Float64Array(dimension + 1).fill(1);
  const count = derivatives.length;
  return (offset, epsilon, out) => {
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++) squared += (x[axis] = offset[axis]) * offset[axis];
    kernel.radial(squared, epsilon, highest, reduced);
    for (let k = 0; k < count; k++) out[k] = 0;
    for (let at = 0; at < code.length; at += 7) {
      out[code[at]] +=
        code[at + 1] * reduced[code[at + 2]] * x[code[at + 3]] * x[code[at + 4]] * x[code[at + 5]] * x[code[at + 6]];
    }
  };
}
