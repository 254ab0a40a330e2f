import { binary, fusedBinary, sharingFlagAt } from "./binary.generated.js";
import type { Engine } from "./engine.js";

/** The kernels as the module exports them. A truth value is a number. */
export type Kernels = Readonly<Record<string, (...args: number[]) => number>>;

/** Shares a kernel out among threads, and returns when all are done. False where that would not pay. */
export type Crew = (kernel: string, work: number, count: number, args: readonly number[]) => boolean;

export interface Hiring {
  /** Threads, the calling one included. */
  readonly count: number;
  hire(module: WebAssembly.Module, memory: WebAssembly.Memory, kernels: Kernels): Crew;
}

const doublesPerPage = 8192;
/** The module's own data are followed by a workspace for each thread, as in assembly/address.ts. */
export const workspaceLength = 36 * doublesPerPage;

/** A letter from # on is a byte below 86. The two letters after those add 86 and 172 to the next. */
function moduleOf(letters: string, isShared: boolean): WebAssembly.Module {
  const bytes: number[] = [];
  for (let at = 0; at < letters.length; at++) {
    const code = letters.charCodeAt(at) - 35;
    bytes.push(code < 86 ? code : 86 * (code - 85) + letters.charCodeAt(++at) - 35);
  }
  if (isShared) bytes[sharingFlagAt[+(letters === fusedBinary)]] = 3;
  return new WebAssembly.Module(new Uint8Array(bytes));
}

function engineOf(encoded: string, name: string, hiring: Hiring | undefined): Engine | undefined {
  const threads = hiring?.count ?? 1;
  const top = 2 * doublesPerPage + threads * workspaceLength;
  let module: WebAssembly.Module;
  let memory: WebAssembly.Memory;
  let kernels: Kernels;
  try {
    module = moduleOf(encoded, threads > 1);
    memory = new WebAssembly.Memory({ initial: top / doublesPerPage, maximum: 65536, shared: threads > 1 });
    kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
  } catch {
    return undefined;
  }
  if (!kernels.isArithmeticSound(2, 3, 5)) return undefined;
  const crew = threads > 1 ? hiring?.hire(module, memory, kernels) : undefined;
  const run = (kernel: string, work: number, count: number, ...args: number[]): void => {
    if (!crew?.(kernel, work, count, args)) kernels[kernel](0, 1, 0, ...args);
  };
  return {
    name: crew ? `${name}, ${threads} threads` : name,
    heap: new Float64Array(memory.buffer),
    indices: new Int32Array(memory.buffer),
    top,
    grow(doubles) {
      memory.grow(Math.ceil((doubles - this.heap.length) / doublesPerPage) + 16);
      [this.heap, this.indices] = [new Float64Array(memory.buffer), new Int32Array(memory.buffer)];
    },
    axpy: kernels.axpy,
    dot: kernels.dot,
    factorLeaf: kernels.factorLeaf,
    kernels,
    run,
    multiply: (m, n, k, ...rest) => run("multiply", 2 * m * n * k, Math.max(m, n), m, n, k, ...rest),
    solveTriangular: (n, { offset, row, column, lower, unit }, sides, b, step) =>
      run("solveTriangular", n * n * sides, sides, n, offset, row, column, +lower, +unit, sides, b, step),
    swapRows: (a, step, columns, pivots, from, to) =>
      run("swapRows", 30 * columns * (to - from), columns, a, step, columns, pivots, from, to),
  };
}

/** With fused products where the engine has them. Undefined where it has no SIMD, or a page's policy forbids WebAssembly. */
export const wasmEngine = (hiring?: Hiring): Engine | undefined =>
  engineOf(fusedBinary, "wasm, fused", hiring) ?? engineOf(binary, "wasm", hiring);
