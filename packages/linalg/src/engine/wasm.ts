import { binary, fusedBinary } from "./binary.generated.js";
import type { Engine } from "./engine.js";

/** The kernels as the module exports them. A truth value is a number. */
export type Kernels = Readonly<Record<string, (...args: number[]) => number>>;

/** Runs a kernel once for each of some tasks, on whichever threads are free, and returns when all are done. */
export type Crew = (kernel: string, tasks: number, work: number, args: readonly number[]) => void;

export interface Hiring {
  /** Threads, the calling one included. */
  readonly count: number;
  hire(module: WebAssembly.Module, memory: WebAssembly.Memory, kernels: Kernels): Crew;
}

const doublesPerPage = 8192;
/** The module's own data are followed by a workspace for each thread, as in assembly/address.ts. */
export const workspaceLength = 36 * doublesPerPage;
/** In flops. Less than this is done before another thread has woken. */
const leastShared = 6e5;

/** The build differs for shared memory in one flag of its import. */
function moduleOf(encoded: string, isShared: boolean): WebAssembly.Module {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  if (isShared) bytes[text.indexOf("memory\x02\x01") + 7] = 3;
  return new WebAssembly.Module(bytes);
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
    // More tasks than threads even out a thread that is held up. A product packs one factor again for each task.
    const rounds = kernel === "multiply" ? Math.ceil(count / 256 / threads) : Math.ceil(work / 4e6 / threads);
    const tasks = Math.min(Math.ceil(count / 8), threads * Math.min(8, rounds));
    if (crew && work >= leastShared && tasks > 1) crew(kernel, tasks, work, args);
    else kernels[kernel](0, 1, 0, ...args);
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
    run,
    multiply: (m, n, k, ...rest) => run("multiply", 2 * m * n * k, Math.max(m, n), m, n, k, ...rest),
    solveTriangular: (n, { offset, row, column, lower, unit }, sides, b, step) =>
      run("solveTriangular", n * n * sides, sides, n, offset, row, column, +lower, +unit, sides, b, step),
    swapRows: (a, step, columns, pivots, from, to) =>
      run("swapRows", 30 * columns * (to - from), columns, a, step, columns, pivots, from, to),
    addUpdate: (count, ...rest) => run("addUpdate", 15 * count * count, count, count, ...rest),
    solveSmall: (offset, n, sides, width) => kernels.solveSmall(offset, n, sides, width) !== 0,
  };
}

/** With fused products where the engine has them. Undefined where it has no SIMD, or a page's policy forbids WebAssembly. */
export const wasmEngine = (hiring?: Hiring): Engine | undefined =>
  engineOf(fusedBinary, "wasm, fused", hiring) ?? engineOf(binary, "wasm", hiring);
