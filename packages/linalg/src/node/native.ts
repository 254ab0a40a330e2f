// Dense algebra by the system's OpenBLAS, through koffi. Nothing else in the toolkit needs either.
import { invalid } from "@rbf/core";
import { changeEngine, type Engine } from "../engine/engine.js";

export interface NativeOptions {
  /** The library's file. By default the system's loader looks for OpenBLAS under its usual names. */
  readonly path?: string;
  /** OpenBLAS's own threads. By default it chooses. */
  readonly threads?: number;
}

export interface Native {
  /** OpenBLAS's version and the processor that it is tuned for. */
  readonly description: string;
  /** Goes back to WebAssembly. */
  stop(): void;
}

interface Library {
  func(name: string, result: string, args: string[]): (...args: unknown[]) => unknown;
}

const usualNames = ["libopenblas.so.0", "libopenblas.so", "libopenblas.dylib", "libopenblas.dll"];
/** In flops. A smaller product is done before the call is made. */
const leastNative = 2e4;

interface Koffi {
  load(path: string): Library;
  address(data: unknown): bigint;
  config(settings?: Record<string, number>): { readonly sync_stack_size?: number };
}

/** OpenBLAS's threaded LU overflows koffi's usual stack, which can be changed only before koffi loads any library. */
function enlargeStack(koffi: Koffi): void {
  const bytes = 2 ** 24;
  try {
    if ((koffi.config().sync_stack_size ?? 0) < bytes) koffi.config({ sync_stack_size: bytes });
  } catch {
    throw invalid("koffi is already in use, with too small a stack for OpenBLAS.", {
      remedy: `Call startNative first, or begin with koffi.config({ sync_stack_size: ${bytes} }).`,
    });
  }
}

/** On Linux a large copy is made several times as quickly in huge pages, and is quicker to factor there. */
function copier(koffi: Koffi): (data: Float64Array) => Float64Array {
  let advise: ReturnType<Library["func"]> | undefined;
  try {
    advise = koffi.load("libc.so.6").func("madvise", "int", ["uintptr_t", "size_t", "int"]);
  } catch {
    return (data) => data.slice();
  }
  const [page, hugePages] = [4096, 14];
  return (data) => {
    const copy = new Float64Array(data.length);
    if (copy.byteLength > 1000 * page)
      advise((koffi.address(copy) | BigInt(page - 1)) + 1n, copy.byteLength - 2 * page, hugePages);
    copy.set(data);
    return copy;
  };
}

function openLibrary(koffi: Koffi, path: string | undefined): Library {
  let cause = "";
  for (const name of path === undefined ? usualNames : [path]) {
    try {
      return koffi.load(name);
    } catch (error) {
      cause ||= (error as Error).message;
    }
  }
  throw invalid(`OpenBLAS could not be loaded from ${path ?? usualNames.join(" or ")}. ${cause}.`, {
    remedy: "Install it (on Debian, libopenblas0), or give its file as `path`.",
  });
}

/** Hands dense products, LU and Cholesky to OpenBLAS, from now until `stop`. The last bits of answers change. */
export async function startNative({ path, threads }: NativeOptions = {}): Promise<Native> {
  const { default: koffi } = await import("koffi").catch(() => {
    throw invalid("The native back end needs the package koffi.", { remedy: "Install it: npm install koffi." });
  });
  enlargeStack(koffi);
  const [library, copyOf] = [openLibrary(koffi, path), copier(koffi)];
  const description = String(library.func("openblas_get_config", "const char *", [])()).trim();
  if (description.includes("USE64BITINT"))
    throw invalid("This OpenBLAS has 64-bit integers.", { remedy: "Use the usual build, with 32-bit ones." });
  if (threads !== undefined) library.func("openblas_set_num_threads", "void", ["int"])(threads);
  // Fortran takes every argument by its address.
  const [dgemm, dgetrf, dpotrf] = Object.entries({ dgemm_: 13, dgetrf_: 6, dpotrf_: 5 }).map(([name, count]) =>
    library.func(name, "void", new Array<string>(count).fill("void *")),
  );
  const whole = (value: number): Int32Array => Int32Array.of(value);
  const letter = (text: string): Uint8Array => Uint8Array.of(text.charCodeAt(0));
  /** LAPACK reports a zero pivot, and lets one that is not finite through. */
  const isSound = (n: number, factors: Float64Array, [info]: Int32Array): boolean => {
    for (let j = 0; j < n; j++) if (!Number.isFinite(factors[j * (n + 1)])) return false;
    return info === 0;
  };

  const native = (on: Engine): void => {
    const own = on.multiply.bind(on);
    on.name += ", OpenBLAS";
    on.multiply = (m, n, k, alpha, a, aRow, aColumn, b, bRow, bColumn, c, cColumn) => {
      if (Math.min(m, n, k) < 2 || 2 * m * n * k < leastNative)
        return own(m, n, k, alpha, a, aRow, aColumn, b, bRow, bColumn, c, cColumn);
      const factor = (at: number, row: number, column: number): unknown[] => [
        on.heap.subarray(at),
        whole(row * column),
      ];
      dgemm(
        ...[aRow, bRow].map((row) => letter(row === 1 ? "N" : "T")),
        ...[m, n, k].map(whole),
        Float64Array.of(alpha),
        ...factor(a, aRow, aColumn),
        ...factor(b, bRow, bColumn),
        Float64Array.of(1),
        ...factor(c, 1, cColumn),
      );
    };
    on.lapack = {
      lu(n, data) {
        const [factors, pivots, info] = [copyOf(data), new Int32Array(n), whole(0)];
        dgetrf(whole(n), whole(n), factors, whole(Math.max(1, n)), pivots, info);
        return isSound(n, factors, info) ? { factors, pivots: pivots.map((row) => row - 1) } : undefined;
      },
      cholesky(n, data) {
        const [factors, info] = [copyOf(data), whole(0)];
        dpotrf(letter("U"), whole(n), factors, whole(Math.max(1, n)), info);
        return isSound(n, factors, info) ? factors : undefined;
      },
    };
  };
  changeEngine({ native });
  return { description, stop: () => changeEngine({ native: undefined }) };
}
