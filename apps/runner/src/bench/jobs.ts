// The benchmark's work, as plain data for a worker: a job carries its problem and the files that it names.
import { invalid, type Problem, type Solution } from "@rbf/core";
import { toSvg } from "@rbf/plot";
import { climb, loadProblem, methodFor, portraitOf, type ClimbOptions, type Rung } from "@rbf/suite";

export interface Parcel {
  readonly source: string;
  readonly content: Uint8Array | string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** The methods of one problem come to a worker one after another. They share its reading, and leave a solution to draw. */
let opened: { readonly source: string; readonly problem: Problem; sitter?: Solution } | undefined;

/** A picture shows nothing finer, and a finer solution takes longer to draw. */
const visibleError = 1e-3;

function open({ source, content, files }: Parcel): NonNullable<typeof opened> {
  const readFile = (path: string): Uint8Array => {
    const file = files.get(path);
    if (file) return file;
    throw invalid(`The job does not carry ${path}.`);
  };
  if (opened?.source !== source) opened = { source, problem: loadProblem(content, { source, readFile }).problem };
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
