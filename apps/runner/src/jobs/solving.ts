// One solve, or one batch of its samples, as a task.
import { pose, solve, type Definition, type Method, type Sampler } from "@rbf/core";
import { drawBatch, sampleCount, type Moments } from "@rbf/stochastic";
import { readNodes, readProbes, summarise, type ProblemFile, type Summary } from "@rbf/suite";
import { methodFor } from "../plugins.js";
import { keptTimes, samplingOf, requestOf } from "../solving.js";
import { carried, unpack, type Parcel } from "./parcel.js";
import { encode } from "./wire.js";

export interface SolveJob {
  readonly parcel: Parcel;
  readonly set: Readonly<Record<string, unknown>>;
  readonly method?: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly tol?: number;
  readonly nodes?: number;
  readonly seed?: number;
  readonly samples?: number;
  readonly timeLimit?: number;
  readonly times?: readonly number[];
  readonly nodeTable?: { readonly source: string; readonly content: Uint8Array };
  /** The table of points at which values are wanted. */
  readonly at?: { readonly source: string; readonly content: Uint8Array };
}

function open({ parcel, set, method, options }: SolveJob): { file: ProblemFile; method: Method } {
  const file = unpack(parcel, set as Record<string, Definition>);
  return { file, method: methodFor(file.problem, method, options) };
}

export function* solveJob(job: SolveJob): Iterable<Summary> {
  const { tol, seed, samples, timeLimit, at, nodeTable } = job;
  const { file, method } = open(job);
  const nodes = nodeTable ? readNodes(carried(nodeTable.content, nodeTable.source), nodeTable.source, file) : job.nodes;
  const { problem, placing, place } = file;
  const probes = at && readProbes(carried(at.content, at.source), at.source, file);
  const sampling = samplingOf(problem, probes, job.times && Float64Array.from(job.times));
  const times = keptTimes(problem, sampling);
  const solution = placing(() =>
    solve(problem, method, { tol, nodes, seed, samples, timeLimit, keep: times && { times } }),
  );
  const summary = placing(() => summarise(solution, { ...sampling, place }));
  // A study of the shape parameter is one of conditioning too.
  yield "epsilon" in job.options ? { ...summary, condition: solution.condition() } : summary;
}

/** Setting a sampler up takes some solves, so a thread keeps it for the next batch. */
let prepared: { readonly key: string; readonly sampler: Sampler } | undefined;

/** Here `times` are those to keep. */
export function* batchJob({ batch, ...job }: SolveJob & { readonly batch: number }): Iterable<Moments> {
  const key = encode(job);
  const request = requestOf(job, job.times && Float64Array.from(job.times));
  if (prepared?.key !== key) {
    const { file, method } = open(job);
    prepared = { key, sampler: file.placing(() => method.sampler?.(pose(file.problem), request)) as Sampler };
  }
  yield drawBatch(prepared.sampler, batch, sampleCount(request));
}
