import { binary } from "./binary.generated.js";
import type { Engine } from "./engine.js";

/** The kernels as the module exports them: a truth value is a number, and the product takes its packing buffer. */
interface Exports extends Pick<Engine, "axpy" | "dot" | "radial"> {
  multiply(...args: number[]): void;
  solveSmall(...args: number[]): number;
}

const doublesPerPage = 8192;
/** The module's own data lie below the packing buffer, whose size assembly/multiply.ts sets. */
const packingBuffer = 2 * doublesPerPage;
const firstFree = packingBuffer + 36 * doublesPerPage;

/** Undefined where the engine has no SIMD, or a page's policy forbids WebAssembly. */
export function wasmEngine(): Engine | undefined {
  let memory: WebAssembly.Memory;
  let kernels: Exports;
  try {
    memory = new WebAssembly.Memory({ initial: firstFree / doublesPerPage });
    const module = new WebAssembly.Module(Uint8Array.from(atob(binary), (letter) => letter.charCodeAt(0)));
    kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Exports;
  } catch {
    return undefined;
  }
  const { axpy, dot, multiply, radial, solveSmall } = kernels;
  return {
    name: "wasm",
    heap: new Float64Array(memory.buffer),
    top: firstFree,
    grow(doubles) {
      memory.grow(Math.ceil((doubles - this.heap.length) / doublesPerPage) + 16);
      this.heap = new Float64Array(memory.buffer);
    },
    axpy,
    dot,
    radial,
    multiply: (m, n, k, alpha, a, aRow, aColumn, b, bRow, bColumn, c, cColumn) =>
      multiply(m, n, k, alpha, a, aRow, aColumn, b, bRow, bColumn, c, cColumn, packingBuffer),
    solveSmall: (offset, n, sides, width) => solveSmall(offset, n, sides, width) !== 0,
  };
}
