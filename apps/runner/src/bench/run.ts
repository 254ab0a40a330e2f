import { pose, type Problem } from "@rbf/core";
import { compare, firstRungGrace, methodFor, type Benchmarked, type Climbed, type Skipped } from "@rbf/suite";
import { inParallel, workerCount, type Runner } from "../jobs/pool.js";
import { progressBar } from "../terminal.js";
import type { Entrant } from "./problems.js";

export interface BenchOptions {
  readonly methods: readonly string[];
  readonly nodes?: readonly number[];
  /** Seconds for each method on each problem, or else for the whole run. */
  readonly time: { readonly each: number } | { readonly all: number };
  readonly workers?: number;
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

/** A method that polls its time limit ends well within this. One that does not is ended. */
const patienceFor = (budget: number): number => (firstRungGrace + 1) * budget + 5;
const portraitPatience = 30;

function sortMethods({ problem }: Entrant, methods: readonly string[]): { runnable: string[]; refused: Skipped[] } {
  const verdicts = methods.map((method) => ({ method, verdict: methodFor(problem, method).accepts(pose(problem)) }));
  return {
    runnable: verdicts.filter(({ verdict }) => verdict === true).map(({ method }) => method),
    refused: verdicts.flatMap(({ method, verdict }) =>
      verdict === true ? [] : { method, reason: verdict.reason, applies: false },
    ),
  };
}

/** A ladder of tolerances by the most accurate method, with more time, for a problem without an exact solution. */
async function finerClimb(entrant: Entrant, climbs: Climbed[], budget: number, runner: Runner): Promise<Climbed[]> {
  const { reference } = compare(entrant.problem, climbs);
  if (!reference) return [];
  const { method } = reference;
  const { results } = await runner.run("climb", { parcel: entrant.parcel, method, budget }, patienceFor(budget));
  return [{ method, rungs: results }];
}

/** All the methods of one problem run in one worker, one after another, so that their times compare. */
export async function bench(entrants: readonly Entrant[], options: BenchOptions): Promise<Benchmarked[]> {
  const { nodes, time, workers } = options;
  // With one time for all, the light problems go first, and what they save goes to the heavy ones.
  const ordered = "all" in time ? [...entrants].sort((a, b) => heft(a.problem) - heft(b.problem)) : entrants;
  const plans = ordered.map((entrant, index) => ({ entrant, index, ...sortMethods(entrant, options.methods) }));
  const total = plans.reduce((sum, { runnable }) => sum + runnable.length, 0);
  const lanes = Math.min(workerCount(workers), plans.length);
  const bar = progressBar();
  const results: Benchmarked[] = [];
  let [done, shown] = [0, 0];
  let heftLeft = plans.reduce((sum, { entrant, runnable }) => sum + heft(entrant.problem) * runnable.length, 0);
  const shareOf = (seconds: number, own: number): number => {
    const share = ((seconds - process.uptime()) * lanes) / heftLeft;
    return Number((own * Math.max(leastBudget, Math.min(mostBudget, share || 0))).toPrecision(2));
  };

  await inParallel(plans, workers, async ({ entrant, index, runnable, refused }, runner) => {
    const { name, problem, parcel } = entrant;
    const budget = "each" in time ? time.each : shareOf(time.all, heft(problem));
    const climbs: Climbed[] = [];
    const stopped: Skipped[] = [];
    for (const method of runnable) {
      const show = (): void => bar.show(done / total, `${name}: ${method}`);
      show();
      const { results: rungs, failure } = await runner.run(
        "climb",
        { parcel, method, budget, nodes },
        patienceFor(budget),
        show,
      );
      climbs.push({ method, rungs });
      if (failure) stopped.push({ method, reason: failure, applies: true });
      done++;
      heftLeft -= heft(problem);
    }
    const finer = "each" in time || nodes ? await finerClimb(entrant, climbs, 2 * budget, runner) : [];
    const comparison = compare(problem, climbs, finer);
    const portrait = options.portraits
      ? (await runner.run("portrait", parcel, portraitPatience)).results[0]
      : undefined;
    results[index] = {
      problem: name,
      title: problem.title,
      budget,
      ...comparison,
      skipped: [...stopped, ...refused],
      portrait,
    };
    bar.clear();
    while (results[shown]) options.onProblem(results[shown++]);
  });
  return results;
}
