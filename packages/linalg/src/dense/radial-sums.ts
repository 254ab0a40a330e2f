import { withScratch } from "../engine/engine.js";
import type { DenseMatrix } from "./matrix.js";

export const factors = ["one", "root", "log", "decay"] as const;

/**
 * sᵖᵒʷᵉʳ times 1, √s, log √s or exp(−s), where s = shift + scale r². These run on SIMD: log r is `log` with power 0,
 * and 1/r is `root` with power −1. With a positive power, `log` gives 0 at s = 0.
 */
export interface RadialForm {
  readonly factor: (typeof factors)[number];
  readonly power: number;
  readonly shift: number;
}

/** A function of the distance from each of some centers. Points have their coordinates together. */
export interface RadialTerms {
  readonly dimension: number;
  readonly centers: Float64Array;
  /** Replaces squared distances by the function's values. It must not call other dense algebra. */
  values(data: Float64Array, from: number, to: number): void;
  /** The same function, where it has such a form. It is used in place of `values` where WebAssembly runs. */
  readonly form?: RadialForm;
  /** 1 by default. */
  readonly scale?: number;
}

/** A batch has about this many pairs, which keeps its values in the cache. Sums store none, and take more. */
const pairsPerCall = { values: 100_000, sums: 2_000_000 };

function run(terms: RadialTerms, points: Float64Array, weights: Float64Array | undefined, result: Float64Array): void {
  const { dimension, centers, form, scale = 1 } = terms;
  const n = centers.length / dimension;
  const count = points.length / dimension;
  if (n === 0) return;
  const columns = weights ? weights.length / n : 0;
  const width = columns || n;
  // The kernels write pairs of values.
  const step = columns || n + (n % 2);
  const batch = Math.min(count, Math.ceil(pairsPerCall[weights ? "sums" : "values"] / (n + 8 * (dimension + columns))));
  const size = n * (dimension + columns + 1) + batch * (dimension + step) + 2;
  withScratch(size, (on, buffer) => {
    const { heap } = on;
    const centresAt = buffer + n;
    const weightsAt = centresAt + n * dimension;
    const pointsAt = weightsAt + n * columns;
    const out = pointsAt + batch * dimension;
    for (let axis = 0; axis < dimension; axis++) {
      for (let j = 0; j < n; j++) heap[centresAt + axis * n + j] = centers[j * dimension + axis];
    }
    if (weights) heap.set(weights, weightsAt);
    for (let first = 0; first < count; first += batch) {
      const some = Math.min(batch, count - first);
      heap.set(points.subarray(first * dimension, (first + some) * dimension), pointsAt);
      if (form && on.run) {
        const { power, shift } = form;
        heap.fill(0, out, out + some * columns);
        // prettier-ignore
        on.run("radial", 40 * some * n, some, factors.indexOf(form.factor), power, shift, scale, dimension, n, centresAt, columns, weightsAt, some, pointsAt, out);
      } else {
        for (let i = 0; i < some; i++) {
          const row = weights ? buffer : out + i * step;
          heap.fill(0, row, row + n);
          for (let axis = 0; axis < dimension; axis++) {
            const x = heap[pointsAt + i * dimension + axis];
            for (let j = 0, at = centresAt + axis * n; j < n; j++)
              heap[row + j] += (heap[at + j] - x) * (heap[at + j] - x);
          }
          terms.values(heap, row, row + n);
          for (let c = 0; c < columns; c++) heap[out + i * columns + c] = on.dot(n, row, weightsAt + c * n);
        }
      }
      if (step === width) result.set(heap.subarray(out, out + some * width), first * width);
      else
        for (let i = 0; i < some; i++)
          for (let j = 0; j < n; j++) result[(first + i) * n + j] = heap[out + i * step + j];
    }
  });
}

/** The terms' values, with a row for each centre and a column for each point. `data` is reused if it is given. */
export function radialMatrix(terms: RadialTerms, points: Float64Array, data?: Float64Array): DenseMatrix {
  const [rows, columns] = [terms.centers.length / terms.dimension, points.length / terms.dimension];
  data ??= new Float64Array(rows * columns);
  run(terms, points, undefined, data);
  return { rows, columns, data };
}

/** Σⱼ wⱼ f(|x − cⱼ|) for each column of weights, one column after the other. A point's sums come together. */
export function radialSums(terms: RadialTerms, weights: Float64Array, points: Float64Array): Float64Array {
  const sums = new Float64Array(terms.centers.length && (points.length * weights.length) / terms.centers.length);
  run(terms, points, weights, sums);
  return sums;
}
