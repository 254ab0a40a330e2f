import type { Summary } from "@rbf/suite";
import { execute, type ExecutorFlags } from "../jobs/executor.js";
import { openJournal } from "../jobs/journal.js";
import type { SolveJob } from "../jobs/solving.js";
import { encode, identityOf } from "../jobs/wire.js";
import { exitStatus, progressBar, tell } from "../terminal.js";
import type { Case, Values } from "./cases.js";

/** A case without a solution has only its `failure`. */
export type Outcome = Partial<Summary> & { readonly converged: boolean };
export type SweepRun = Outcome & { readonly set: Values; readonly option?: Values };

/** A solve that polls its time limit ends well within this. One that does not is ended. */
const patienceFor = (timeLimit: number | undefined): number | undefined => timeLimit && 2 * timeLimit + 30;

/**
 * Solves every case. Those that an interrupted run had finished come from its journal, or from the queue.
 * `plugins` is the code of each plug-in, for an edited one must not take up the results of its earlier self.
 */
export async function sweep(
  shared: Omit<SolveJob, "set" | "options">,
  cases: readonly Case[],
  flags: ExecutorFlags,
  plugins: readonly Uint8Array[],
): Promise<SweepRun[]> {
  const journal =
    flags.queue === undefined
      ? openJournal<Outcome>(identityOf("sweep", encode([shared, cases, plugins])), flags.fresh)
      : undefined;
  const outcomes = new Map(journal?.earlier);
  const left = [...cases.keys()].filter((index) => !outcomes.has(index));
  let resumed = outcomes.size;
  const bar = progressBar();
  await execute(
    {
      duty: "solve",
      count: left.length,
      jobAt(at) {
        const { set, option: options, method } = cases[left[at]];
        return { job: { ...shared, set, options, method }, patience: patienceFor(shared.timeLimit) };
      },
      onResult(at, result, isOld) {
        const failure = "lost" in result ? result.lost : result.failure;
        const outcome = ("results" in result && result.results[0]) || {
          method: cases[left[at]].method,
          converged: false,
          failure,
        };
        outcomes.set(left[at], outcome);
        journal?.add(left[at], outcome);
        resumed += Number(isOld);
        bar.show(outcomes.size / cases.length, `${outcomes.size} of ${cases.length} cases`);
      },
    },
    flags,
  ).finally(() => bar.clear());
  if (resumed > 0)
    tell("note", `${resumed} of ${cases.length} results are from an earlier run. --fresh computes them again.`);
  // The journal goes only once the results have been written.
  process.once(
    "beforeExit",
    () => [exitStatus.fault, exitStatus.wrongInput].some((status) => status === process.exitCode) || journal?.discard(),
  );
  return cases.map(({ set, option }, index) => ({
    set,
    option: Object.keys(option).length > 0 ? option : undefined,
    ...(outcomes.get(index) as Outcome),
  }));
}
