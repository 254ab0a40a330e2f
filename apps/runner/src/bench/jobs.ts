// The benchmark's work, as plain data for a worker: a job carries its problem and the files that it names.
import { invalid, solve, type Problem } from "@rbf/core";
import { toSvg } from "@rbf/plot";
import { climb, loadProblem, methodFor, portraitOf, type ClimbOptions, type Rung } from "@rbf/suite";

export interface Parcel {
  readonly source: string;
  readonly content: Uint8Array | string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

let opened: { source: string; problem: Problem } | undefined;

/** The methods of one problem come one after another, and share its reading. */
function open({ source, content, files }: Parcel): Problem {
  const readFile = (path: string): Uint8Array => {
    const file = files.get(path);
    if (file) return file;
    throw invalid(`The job does not carry ${path}.`);
  };
  if (opened?.source !== source) opened = { source, problem: loadProblem(content, { source, readFile }).problem };
  return opened.problem;
}

export function climbJob(job: ClimbOptions & { readonly parcel: Parcel; readonly method: string }): Iterable<Rung> {
  const problem = open(job.parcel);
  return climb(problem, methodFor(problem, job.method), job);
}

export function* portraitJob(job: {
  readonly parcel: Parcel;
  readonly method: string;
  readonly request: { readonly tol?: number; readonly nodes?: number; readonly timeLimit: number };
}): Iterable<string> {
  const problem = open(job.parcel);
  yield toSvg(portraitOf(solve({ ...problem, title: undefined }, methodFor(problem, job.method), job.request)));
}
