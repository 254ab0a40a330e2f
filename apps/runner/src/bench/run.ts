import { pose, type Problem } from "@rbf/core";
import { compare, type Benchmarked, type Skipped } from "@rbf/suite";
import { execute, type ExecutorFlags } from "../jobs/executor.js";
import { workerCount } from "../jobs/pool.js";
import { methodFor } from "../plugins.js";
import { progressBar } from "../terminal.js";
import type { Outcome } from "./contest.js";
import type { Entrant } from "./problems.js";

export interface BenchOptions {
  readonly methods: readonly string[];
  readonly nodes?: readonly number[];
  /** Seconds for each method on each problem, or else for the whole run. */
  readonly time: { readonly each: number } | { readonly all: number };
  readonly executor: ExecutorFlags;
  readonly portraits: boolean;
  /** Called with each problem's result, in their order. */
  onProblem(result: Benchmarked): void;
}

/** The bounds on a method's share of a whole run's time, in seconds for each unit of heft. */
const [leastBudget, mostBudget] = [0.25, 3];

/** Roughly what a problem costs, beside a steady scalar one in 2D. */
function heft({ domain, features }: Problem): number {
  const doublings = (["transient", "system", "random"] as const).filter((feature) => features.has(feature)).length;
  return domain ? [0.5, 1, 3][domain.dimension - 1] * 2 ** doublings : 0.5;
}

function sortMethods({ problem }: Entrant, methods: readonly string[]): { runnable: string[]; refused: Skipped[] } {
  const verdicts = methods.map((method) => ({ method, verdict: methodFor(problem, method).accepts(pose(problem)) }));
  return {
    runnable: verdicts.filter(({ verdict }) => verdict === true).map(({ method }) => method),
    refused: verdicts.flatMap(({ method, verdict }) =>
      verdict === true ? [] : { method, reason: verdict.reason, applies: false },
    ),
  };
}

/** All the methods of one problem run in one worker, one after another, so that their times compare. */
export async function bench(entrants: readonly Entrant[], options: BenchOptions): Promise<Benchmarked[]> {
  const { nodes, time, executor } = options;
  // With one time for all, the light problems go first, and what they save goes to the heavy ones.
  const ordered = "all" in time ? [...entrants].sort((a, b) => heft(a.problem) - heft(b.problem)) : entrants;
  const plans = ordered.map((entrant) => ({ entrant, ...sortMethods(entrant, options.methods) }));
  const total = plans.reduce((sum, { runnable }) => sum + runnable.length, 0);
  const lanes = Math.min(workerCount(executor.workers), plans.length);
  const bar = progressBar();
  const results: Benchmarked[] = [];
  let [done, shown] = [0, 0];
  let heftLeft = plans.reduce((sum, { entrant, runnable }) => sum + heft(entrant.problem) * runnable.length, 0);
  const shareOf = (seconds: number, own: number): number => {
    const share = ((seconds - process.uptime()) * lanes) / heftLeft;
    return Number((own * Math.max(leastBudget, Math.min(mostBudget, share || 0))).toPrecision(2));
  };

  const budgets: number[] = [];
  const step = (index: number): void => {
    heftLeft -= heft(plans[index].entrant.problem);
    bar.show(++done / total, plans[index].entrant.name);
  };
  await execute(
    {
      duty: "contest",
      count: plans.length,
      jobAt(index) {
        const { entrant, runnable } = plans[index];
        // A job in the queue must be the same on every run, so its budget cannot follow the clock.
        const share = (all: number): number =>
          executor.queue ? heft(entrant.problem) : shareOf(all, heft(entrant.problem));
        budgets[index] = "each" in time ? time.each : share(time.all);
        const finer = "each" in time || nodes !== undefined;
        return {
          parcel: entrant.parcel,
          methods: runnable,
          budget: budgets[index],
          nodes,
          finer,
          portrait: options.portraits,
        };
      },
      onStep: step,
      onResult(index, result) {
        const {
          entrant: { name, problem },
          runnable,
          refused,
        } = plans[index];
        const { comparison, stopped, portrait }: Outcome =
          "lost" in result
            ? {
                comparison: compare(problem, []),
                stopped: runnable.map((method) => ({ method, reason: result.lost, applies: true })),
              }
            : result;
        results[index] = {
          problem: name,
          title: problem.title,
          budget: budgets[index],
          ...comparison,
          skipped: [...stopped, ...refused],
          portrait,
        };
        bar.clear();
        while (results[shown]) options.onProblem(results[shown++]);
      },
    },
    executor,
  );
  return results;
}
