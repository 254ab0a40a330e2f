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

/** Solves them one after the other in one buffer, with partial pivoting and no allocation. */
export function solveSmallSystems(systems: SmallSystems): void {
  const { count, size, sides } = systems;
  const stride = 4 * Math.ceil((size + sides + 1) / 4);
  withScratch(size * stride, (on, offset) => {
    const data = on.heap.subarray(offset, offset + size * stride);
    for (let index = 0; index < count; index++) {
      systems.fill(index, data.fill(0), stride);
      systems.read(index, data, stride, on.solveSmall(offset, size, sides, stride));
    }
  });
}
