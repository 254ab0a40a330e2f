import { withScratch } from "../engine/engine.js";

/** Many small systems of one size. `data` is a row-major [A | B] with rows `stride` apart, valid only during the call. */
export interface SmallSystems {
  readonly count: number;
  readonly size: number;
  /** The number of right-hand sides. */
  readonly sides: number;
  /** Writes system number `index` into `data`, which starts as zeros. It must not call other dense algebra. */
  fill(index: number, data: Float64Array, stride: number): void;
  /** Reads the solutions from the place of B. With `solved` false, the matrix was singular. */
  read(index: number, data: Float64Array, stride: number, solved: boolean): void;
}

/** Elimination with row pivoting, for where there is no WebAssembly. */
function eliminate(data: Float64Array, n: number, end: number, stride: number): boolean {
  const subtract = (i: number, j: number, from: number): void => {
    const factor = data[i * stride + j];
    for (let k = from; k < end; k++) data[i * stride + k] -= factor * data[j * stride + k];
  };
  for (let j = 0; j < n; j++) {
    let best = j;
    for (let i = j + 1; i < n; i++) if (Math.abs(data[i * stride + j]) > Math.abs(data[best * stride + j])) best = i;
    const pivot = data[best * stride + j];
    if (!(Math.abs(pivot) > 0)) return false;
    for (let k = j; k < end; k++) {
      const entry = data[best * stride + k] / pivot;
      data[best * stride + k] = data[j * stride + k];
      data[j * stride + k] = entry;
    }
    for (let i = j + 1; i < n; i++) subtract(i, j, j);
  }
  for (let j = n - 1; j > 0; j--) for (let i = 0; i < j; i++) subtract(i, j, n);
  return true;
}

/** Solves them one after the other in one buffer, with partial pivoting and no allocation. */
export function solveSmallSystems(systems: SmallSystems): void {
  const { count, size, sides } = systems;
  // The kernel works on whole tiles of 4 by 4.
  const stride = 8 * Math.ceil((size + sides) / 8) + 4;
  const length = (size + 3) * stride;
  withScratch(length + 2 * size, ({ heap, kernels }, offset) => {
    const data = heap.subarray(offset, offset + length);
    const [order, kept] = [offset + length, offset + length + size];
    const solve = (): boolean => {
      if (!kernels) return eliminate(data, size, size + sides, stride);
      if (kernels.chooseAnchors(offset, stride, size, size, sides, order, size, 0, 0) < size) return false;
      // It pivots among the columns, so the unknowns come out in another order.
      for (let column = size; column < size + sides; column++) {
        for (let i = 0; i < size; i++) heap[kept + heap[order + i]] = data[i * stride + column];
        for (let i = 0; i < size; i++) data[i * stride + column] = heap[kept + i];
      }
      return true;
    };
    for (let index = 0; index < count; index++) {
      systems.fill(index, data.fill(0), stride);
      systems.read(index, data, stride, solve());
    }
  });
}
