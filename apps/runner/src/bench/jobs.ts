// The benchmark's work, as plain data for a worker: a job carries its problem and the files that it names.
import { type Problem, type Solution } from "@rbf/core";
import { toSvg } from "@rbf/plot";
import { climb, type ClimbOptions, type Rung } from "@rbf/suite";
import { portraitOf } from "@rbf/suite/internal";
import { unpack, type Parcel } from "../jobs/parcel.js";
import { encode } from "../jobs/wire.js";
import { methodFor } from "../plugins.js";

/** The methods of one problem come to a worker one after another. They share its reading, and leave a solution to draw. */
let opened: { readonly key: string; readonly problem: Problem; sitter?: Solution } | undefined;

/** A picture shows nothing finer, and a finer solution takes longer to draw. */
const visibleError = 1e-3;

function open(parcel: Parcel): NonNullable<typeof opened> {
  const key = encode(parcel);
  if (opened?.key !== key) opened = { key, problem: unpack(parcel).problem };
  return opened;
}

export function* climbJob(job: ClimbOptions & { readonly parcel: Parcel; readonly method: string }): Iterable<Rung> {
  const held = open(job.parcel);
  for (const { solution, ...rung } of climb(held.problem, methodFor(held.problem, job.method), job)) {
    const known = held.sitter?.errorEstimate ?? Infinity;
    if (known > visibleError && solution.errorEstimate <= known) held.sitter = solution;
    yield rung;
  }
}

/** The picture of a problem that this worker has just solved, as SVG. */
export function* portraitJob(parcel: Parcel): Iterable<string> {
  const { sitter, problem } = open(parcel);
  if (sitter) yield toSvg(portraitOf({ ...sitter, problem: { ...problem, title: undefined } }));
}
