import { RbfError } from "@rbf/core";
import type { Triangle } from "../dense/triangular.js";
import { plainEngine } from "./plain.js";
import { wasmEngine, type Hiring } from "./wasm.js";

/** The few kernels that all dense algebra is built on. Every array is an offset into `heap`. */
export interface Engine {
  /** Such as "wasm, fused, 2 threads". */
  name: string;
  /** Scratch only. It is replaced when it grows, so hold offsets and never a view. */
  heap: Float64Array;
  /** The same memory, for lists of indices. The list at an offset starts at twice that entry. */
  indices: Int32Array;
  /** The first offset that is not in use. */
  top: number;
  /** Makes the heap hold at least that many doubles, or throws a `RangeError`. */
  grow(doubles: number): void;
  /** C += alpha A B for an m by k matrix A with A(i, p) at a + i aRow + p aColumn, B likewise, and C column-major. */
  multiply(
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: number,
    aRow: number,
    aColumn: number,
    b: number,
    bRow: number,
    bColumn: number,
    c: number,
    cColumn: number,
  ): void;
  /** y += alpha x */
  axpy(n: number, alpha: number, x: number, y: number): void;
  dot(n: number, x: number, y: number): number;
  /** Solves T X = B in place, for a column-major B whose columns are `step` apart. */
  solveTriangular(n: number, t: Triangle, sides: number, b: number, step: number): void;
  /** Applies the swaps `from` to `to` of a list of pivots to some columns. */
  swapRows(a: number, step: number, columns: number, pivots: number, from: number, to: number): void;
  /** LU of a few columns, as `Panel` describes it. It returns the column that failed, or −1. */
  factorLeaf(
    a: number,
    rows: number,
    candidates: number,
    pivots: number,
    floor: number,
    from: number,
    to: number,
  ): number;
  /** Adds a square matrix to the listed rows and columns of one whose columns are `step` apart. */
  addUpdate(count: number, update: number, targets: number, to: number, step: number): void;
  /** Overwrites B in a row-major [A | B] with the solution. `width` is a multiple of 4 above n + sides. */
  solveSmall(offset: number, n: number, sides: number, width: number): boolean;
  /** Kernels with no plain twin, as in assembly/. `work` is about their flops, and `count` the items to share out. */
  run?(kernel: "radial" | "solveSplines", work: number, count: number, ...args: number[]): void;
  /** Factorisations in place and off the heap, by a native library. They return the column that failed, or −1. */
  lapack?: {
    lu(n: number, data: Float64Array, pivots: Int32Array): number;
    cholesky(n: number, data: Float64Array): number;
  };
}

/** What the optional back ends add. */
interface Extras {
  readonly threads?: Hiring;
  readonly native?: (on: Engine) => void;
}

let current: Engine | undefined;
let extras: Extras = {};

/** WebAssembly SIMD where it is allowed, and plain JavaScript elsewhere. */
export function engine(): Engine {
  if (current) return current;
  current = wasmEngine(extras.threads) ?? plainEngine();
  extras.native?.(current);
  return current;
}

/** The heap holds nothing between calls, so the next one can start on a new engine. */
export function changeEngine(change: Extras): void {
  [extras, current] = [{ ...extras, ...change }, undefined];
}

/** What the algebra runs on, such as "wasm, fused, 2 threads". */
export const engineName = (): string => engine().name;

/** Runs `work` on the plain JavaScript kernels, to compare them with the WebAssembly ones. */
export function withPlainEngine<T>(work: () => T): T {
  const before = current;
  current = plainEngine();
  try {
    return work();
  } finally {
    current = before;
  }
}

/** WebAssembly addresses 4 GiB. */
export const mostDoubles = 2 ** 29 - 2 ** 20;

export function tooLarge(doubles: number): RbfError {
  const reason = `A matrix of ${((8 * doubles) / 2 ** 30).toFixed(1)} GiB does not fit in the memory for dense algebra.`;
  return new RbfError("too-large", reason, { remedy: "Use fewer nodes, or a sparse method." });
}

/** Takes `doubles` from the top of the heap. Their contents are arbitrary. */
export function allocate(on: Engine, doubles: number): number {
  const offset = on.top;
  const end = offset + Math.ceil(doubles / 8) * 8;
  if (end > mostDoubles) throw tooLarge(end);
  try {
    if (end > on.heap.length) on.grow(end);
  } catch (error) {
    throw error instanceof RangeError ? tooLarge(end) : error;
  }
  on.top = end;
  return offset;
}

/** Runs `work` with `doubles` of scratch, and frees all that it allocated. */
export function withScratch<T>(doubles: number, work: (on: Engine, offset: number) => T): T {
  const on = engine();
  const { top } = on;
  try {
    return work(on, allocate(on, doubles));
  } finally {
    on.top = top;
  }
}
