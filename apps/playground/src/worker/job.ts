import type { TaskName, Tasks } from "../protocol.js";

export interface Job {
  readonly signal: { readonly aborted: boolean };
  progress(text: string): void;
  /** Has the page end this worker, with that reason, if the job is still at this stage after the seconds. */
  allow(seconds: number, reason: string): void;
}

/** A task yields its outputs, and `undefined` wherever it can be interrupted. */
export type Task<Name extends TaskName> = (
  input: Tasks[Name]["input"],
  job: Job,
) => Iterable<Tasks[Name]["output"] | undefined> | AsyncIterable<Tasks[Name]["output"] | undefined>;

/** Work that can be interrupted wherever it yields. */
export type Steps<Result> = Generator<undefined, Result>;
