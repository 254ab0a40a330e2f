// Monte Carlo with its batches spread over workers.
import { invalid, pose, RbfError, type Method } from "@rbf/core";
import { batchCount, mergeMoments, sampleCount, sampledApproximation, type Moments } from "@rbf/stochastic";
import type { ProblemFile } from "@rbf/suite";
import { requestOf, type Settings } from "../solving.js";
import { progressBar, tell } from "../terminal.js";
import { execute, type ExecutorFlags } from "./executor.js";
import { workerCount } from "./pool.js";
import type { SolveJob } from "./solving.js";

/**
 * Draws the samples of a method that samples, and gives a method that has its answer ready. Batches are merged in
 * their order, so the numbers are those of one thread.
 */
export async function sampleInParallel(
  { problem, placing }: ProblemFile,
  method: Method,
  job: SolveJob,
  flags: ExecutorFlags & Settings,
): Promise<Method | undefined> {
  // Only a solve in this thread can stop at a time limit with the samples that it has.
  const isLocal = flags.queue === undefined;
  if (isLocal && (workerCount(flags.workers) === 1 || flags.timeLimit || problem.random.length === 0)) return undefined;
  if (flags.timeLimit) throw invalid("--time-limit does not work with --queue.", { remedy: "Ask for fewer samples." });
  const posed = pose(problem);
  const request = requestOf(job, job.times && Float64Array.from(job.times));
  const sampler = method.accepts(posed) === true ? placing(() => method.sampler?.(posed, request)) : undefined;
  if (!sampler && !isLocal) tell("warning", "Only samples go to the queue, and this solve draws none. It runs here.");
  if (!sampler) return undefined;
  const count = batchCount(sampleCount(request));
  const early = new Map<number, Moments>();
  const bar = progressBar();
  let merged = 0;
  let moments: Moments | undefined;
  await execute(
    {
      duty: "batch",
      count,
      jobAt: (batch) => ({ job: { ...job, batch } }),
      onResult(batch, result) {
        if ("lost" in result || result.failure)
          throw new RbfError("not-converged", "lost" in result ? result.lost : `${result.failure}`);
        early.set(batch, result.results[0]);
        for (; early.has(merged); early.delete(merged++)) moments = mergeMoments(moments, early.get(merged) as Moments);
        bar.show(merged / count, `${moments?.count ?? 0} samples`);
      },
    },
    flags,
  ).finally(() => bar.clear());
  return { ...method, approximations: () => [sampledApproximation(sampler, moments as Moments)] };
}
