import { RbfError } from "@rbf/core";
import { plainEngine } from "./plain.js";
import { wasmEngine } from "./wasm.js";

/** The few kernels that all dense algebra is built on. Every array is an offset into `heap`. */
export interface Engine {
  readonly name: "wasm" | "plain";
  /** Scratch only. It is replaced when it grows, so hold offsets and never a view. */
  heap: Float64Array;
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
  /** Overwrites B in a row-major [A | B] with the solution. `width` is a multiple of 4 above n + sides. */
  solveSmall(offset: number, n: number, sides: number, width: number): boolean;
  /** Radial functions on SIMD, as in assembly/radial.ts. The plain engine has none. */
  radial?(...args: number[]): void;
}

let current: Engine | undefined;

/** WebAssembly SIMD where it is allowed, and plain JavaScript elsewhere. */
export function engine(): Engine {
  return (current ??= wasmEngine() ?? plainEngine());
}

export const engineName = (): Engine["name"] => engine().name;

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
