// Threads for the WebAssembly kernels, in Node. They share its memory, and take tasks from a board that they all see.
import { checkSchema } from "@rbf/core";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { changeEngine, engine } from "../engine/engine.js";
import type { Crew, Kernels } from "../engine/wasm.js";

export interface ThreadOptions {
  /** The calling thread included. By default one for each core, up to 8. */
  readonly count?: number;
  /** Start the others only once there has been work enough to repay their start. */
  readonly onDemand?: boolean;
}

export interface Threads {
  readonly count: number;
  /** Ends the other threads. A process can also end while they are there. */
  stop(): Promise<void>;
}

/** The board's counters: tasks not yet taken and not yet done, and then what the tasks are. */
const [UNTAKEN, UNDONE, TASKS, KERNEL, PAGES, FAILED] = [0, 16, 32, 33, 34, 35];
const mostArguments = 16;
/** Looks at the board before a thread sleeps: a fraction of a millisecond, which bridges the gaps within a factorisation. */
const patience = 40_000;
/** In flops: about as long as a thread takes to start. */
const workBeforeStart = 3e8;

// A task is read only after it is taken, for the board stays as it is until every taken task is done.
const script = `
const { parentPort, workerData: { module, memory, board, args, thread } } = require("node:worker_threads");
const kernels = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports);
parentPort.postMessage("ready");
for (let idle = 0, pages = 0; ; ) {
  const left = Atomics.load(board, ${UNTAKEN});
  if (left === 0 && ++idle > ${patience}) Atomics.wait(board, ${UNTAKEN}, (idle = 0));
  if (left === 0 || Atomics.compareExchange(board, ${UNTAKEN}, left, left - 1) !== left) continue;
  idle = 0;
  try {
    if (pages < board[${PAGES}]) pages = memory.grow(0);
    kernels[board[${KERNEL}]](left - 1, board[${TASKS}], thread, ...args);
  } catch {
    board[${FAILED}] = 1;
  }
  if (Atomics.sub(board, ${UNDONE}, 1) === 1) Atomics.notify(board, ${UNDONE});
}`;

function crewOf(
  count: number,
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  kernels: Kernels,
  workers: Worker[],
  onDemand: boolean,
): Crew {
  const board = new Int32Array(new SharedArrayBuffer(256));
  const shared = new Float64Array(new SharedArrayBuffer(8 * mostArguments));
  const names = Object.keys(kernels);
  const start = (): void => {
    for (let thread = 1; thread < count; thread++) {
      const workerData = { module, memory, board, args: shared, thread };
      // A thread that cannot start takes no tasks, and the others do them.
      const worker = new Worker(script, { eval: true, workerData, execArgv: [] }).on("error", () => {});
      worker.unref();
      workers.push(worker);
    }
  };
  let done = onDemand ? 0 : Infinity;
  if (!onDemand) start();
  return (kernel, tasks, work, args) => {
    if (done < workBeforeStart && (done += work) >= workBeforeStart) start();
    shared.set(args);
    [board[TASKS], board[KERNEL], board[PAGES]] = [tasks, names.indexOf(kernel), memory.buffer.byteLength / 65536];
    [board[UNDONE], board[FAILED]] = [tasks, 0];
    Atomics.store(board, UNTAKEN, tasks);
    Atomics.notify(board, UNTAKEN);
    for (let left = tasks; left > 0; left = Atomics.load(board, UNTAKEN)) {
      if (Atomics.compareExchange(board, UNTAKEN, left, left - 1) !== left) continue;
      try {
        kernels[kernel](left - 1, tasks, 0, ...args);
      } catch {
        board[FAILED] = 1;
      }
      Atomics.sub(board, UNDONE, 1);
    }
    for (let looks = 0, left; (left = Atomics.load(board, UNDONE)) > 0; )
      if (++looks > patience) Atomics.wait(board, UNDONE, left);
    if (board[FAILED]) throw new Error(`The kernel ${kernel} trapped`);
  };
}

let running: Threads | undefined;

/**
 * Shares stencil weights, kernel sums, patches and dense factorisations among threads, from now until `stop`. The answers
 * are those of one thread, to the last bit. It replaces the threads of an earlier call.
 */
export async function startThreads(options: ThreadOptions = {}): Promise<Threads> {
  checkSchema(
    { type: "record", keys: { count: { type: "integer", min: 1, max: 64 }, onDemand: { type: "boolean" } } },
    options,
  );
  const { count = Math.min(8, availableParallelism()), onDemand = false } = options;
  await running?.stop();
  const workers: Worker[] = [];
  const threads: Threads = (running = {
    count,
    async stop() {
      if (running === threads) changeEngine({ threads: (running = undefined) });
      await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
    },
  });
  changeEngine({
    threads: {
      count,
      hire(module, memory, kernels) {
        for (const worker of workers.splice(0)) void worker.terminate();
        return crewOf(count, module, memory, kernels, workers, onDemand);
      },
    },
  });
  if (onDemand) return threads;
  engine();
  for (const worker of workers) worker.ref();
  await Promise.all(workers.map((worker) => new Promise((ready) => worker.once("message", ready).once("exit", ready))));
  for (const worker of workers) worker.unref();
  return threads;
}
