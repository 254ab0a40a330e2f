// Jobs in worker threads. One that hangs or crashes costs its worker, and keeps the results that it had sent.
import { formatSeconds } from "@rbf/suite/internal";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { JobOf, Order, Reply, ResultOf, TaskName } from "./tasks.js";

export interface Finished<Result> {
  readonly results: Result[];
  /** Why the job ended early. */
  readonly failure?: string;
}

export interface Runner {
  /** Runs one job. `patience` is the seconds that it may stay silent before it is ended. */
  run<Name extends TaskName>(
    task: Name,
    job: JobOf<Name>,
    patience: number,
    onResult?: () => void,
  ): Promise<Finished<ResultOf<Name>>>;
  close(): Promise<void>;
}

/** The longest delay that a timer takes, in milliseconds. */
const longestDelay = 2 ** 31 - 1;

/** One worker, started on demand and replaced when it had to be ended. By default its script is this bundle. */
export function runner(script: string | URL = RBF_LAUNCH.path): Runner {
  let current: Worker | undefined;
  const close = async (): Promise<void> => {
    const worker = current;
    current = undefined;
    await worker?.terminate();
  };
  const run: Runner["run"] = (task, job, patience, onResult) =>
    new Promise((resolve) => {
      const worker = (current ??= new Worker(script));
      const results: ResultOf<typeof task>[] = [];
      let timer: NodeJS.Timeout | undefined;
      const finish = (failure?: string): void => {
        clearTimeout(timer);
        worker.off("message", onReply).off("exit", onExit);
        resolve({ results, failure });
      };
      const abandon = (failure: string): void => {
        finish(failure);
        void close();
      };
      const onExit = (): void => abandon("Its worker ended.");
      const onReply = (reply: Reply<ResultOf<typeof task>>): void => {
        if (reply.kind === "finished") return finish(reply.failure);
        clearTimeout(timer);
        const overrun = (): void => abandon(`It was ended after ${formatSeconds(patience)} without a result.`);
        timer = setTimeout(overrun, Math.min(longestDelay, 1000 * patience));
        if (reply.kind === "started") return;
        results.push(reply.result);
        onResult?.();
      };
      worker.removeAllListeners("error").on("error", (error) => {
        if (worker === current) abandon(`Its worker crashed: ${error.message}.`);
      });
      worker.on("message", onReply).on("exit", onExit);
      worker.postMessage({ task, job } satisfies Order);
    });
  return { run, close };
}

/** Beyond this, workers mostly contend for memory. */
const mostWorkers = 8;

export const workerCount = (workers?: number): number => workers ?? Math.min(mostWorkers, availableParallelism());

/** Hands the items, in order, to as many runners as there are workers. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  workers: number | undefined,
  work: (item: Item, runner: Runner) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  const waiting = items.entries();
  let hasFailed = false;
  const lane = async (): Promise<void> => {
    const own = runner();
    try {
      for (const [index, item] of waiting) if (!hasFailed) results[index] = await work(item, own);
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      await own.close();
    }
  };
  await Promise.all(Array.from({ length: Math.min(items.length, workerCount(workers)) }, lane));
  return results;
}
