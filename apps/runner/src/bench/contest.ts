// All the methods of one problem, one after another in one thread, so that their times compare.
import { compare, type Climbed, type Comparison, type Skipped } from "@rbf/suite";
import { firstRungGrace } from "@rbf/suite/internal";
import { unpack, type Parcel } from "../jobs/parcel.js";
import type { Runner } from "../jobs/pool.js";

export interface Contest {
  readonly parcel: Parcel;
  readonly methods: readonly string[];
  /** Seconds for each method. */
  readonly budget: number;
  readonly nodes?: readonly number[];
  /** Without an exact solution, the most accurate method goes on for longer to give the reference. */
  readonly finer?: boolean;
  readonly portrait?: boolean;
}

export interface Outcome {
  readonly comparison: Comparison;
  readonly stopped: readonly Skipped[];
  readonly portrait?: string;
}

/** A method that polls its time limit ends well within this. One that does not is ended. */
const patienceFor = (budget: number): number => (firstRungGrace + 1) * budget + 5;
const portraitPatience = 30;

/** `onStep` is called as each method ends. */
export async function contest(job: Contest, runner: Runner, onStep?: () => void): Promise<Outcome> {
  const { parcel, methods, budget, nodes } = job;
  const { problem } = unpack(parcel);
  const climbs: Climbed[] = [];
  const stopped: Skipped[] = [];
  for (const method of methods) {
    const { results, failure } = await runner.run("climb", { parcel, method, budget, nodes }, patienceFor(budget));
    climbs.push({ method, rungs: results });
    if (failure) stopped.push({ method, reason: failure, applies: true });
    onStep?.();
  }
  const finer: Climbed[] = [];
  const method = job.finer && compare(problem, climbs).reference?.method;
  if (method) {
    const { results } = await runner.run("climb", { parcel, method, budget: 2 * budget }, patienceFor(2 * budget));
    finer.push({ method, rungs: results });
  }
  const portrait = job.portrait ? (await runner.run("portrait", parcel, portraitPatience)).results[0] : undefined;
  return { comparison: compare(problem, climbs, finer), stopped, portrait };
}
