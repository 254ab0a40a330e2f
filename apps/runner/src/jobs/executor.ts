// The one way in which sweeps, benchmarks, reproductions and sampling get their work done.
import { invalid } from "@rbf/core";
import type { Command } from "commander";
import { numberFor } from "../arguments.js";
import { perform, type DutyJob, type DutyName, type DutyResult } from "./duties.js";
import { inParallel } from "./pool.js";

export interface ExecutorFlags {
  readonly workers?: number;
  readonly queue?: string;
  readonly wait?: number;
  readonly fresh?: boolean;
}

export interface Work<Name extends DutyName> {
  readonly duty: Name;
  readonly count: number;
  /** Called once for each index, in order, shortly before the job is handed out. */
  jobAt(index: number): DutyJob<Name>;
  /** Called once for each index, in any order. `lost` says why the queue gave a job up. */
  onResult(index: number, result: DutyResult<Name> | { readonly lost: string }, resumed: boolean): void;
  /** A sign of life from a job on this machine. */
  onStep?(index: number): void;
}

/** Does all the jobs: in threads on this machine, or through the queue. */
export async function execute<Name extends DutyName>(work: Work<Name>, flags: ExecutorFlags): Promise<void> {
  if (flags.queue !== undefined) {
    if (flags.workers)
      throw invalid("--workers counts threads here, and --queue sends the work away.", {
        remedy: "Give --workers to rbf worker.",
      });
    return (await import("./queue/submit.js")).submit(work, flags.queue, flags);
  }
  const indices = Array.from({ length: work.count }, (_, index) => index);
  await inParallel(indices, flags.workers, async (index, runner) => {
    work.onResult(index, await perform(work.duty, work.jobAt(index), runner, () => work.onStep?.(index)), false);
  });
}

/** Gives a command the options of the executor. `unit` is what one worker does at a time. */
export function withExecutorOptions(command: Command, unit: string): Command {
  return command
    .option(
      "--workers <count>",
      `${unit} at once on this machine`,
      numberFor("--workers", { type: "integer", min: 1 }, "workers"),
    )
    .option("--queue <url>", "send the work to rbf worker processes, through redis://HOST or rediss://HOST")
    .option(
      "--wait <seconds>",
      "for a missing server or worker: 4 at the start and 60 later by default",
      numberFor("--wait", { type: "number", above: 0 }),
    )
    .option("--fresh", "compute again what an earlier run has left");
}
