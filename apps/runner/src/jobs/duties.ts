// The units of work that an executor hands out. A duty runs beside one worker thread, and gives it one task or several.
import { checkSchema, invalid, type Schema } from "@rbf/core";
import { contest } from "../bench/contest.js";
import { parcelSchema } from "./parcel.js";
import type { Finished, Runner } from "./pool.js";
import type { JobOf, ResultOf, TaskName } from "./tasks.js";

interface Duty<Job, Result> {
  /** The form of its jobs, against which a worker checks what the queue gives it. */
  readonly schema: Schema;
  perform(job: Job, runner: Runner, onStep?: () => void): Promise<Result>;
}

const record = (required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: "record",
  keys: { ...required, ...optional },
  required: Object.keys(required),
});
const listOf = (of: Schema): Schema => ({ type: "list", of, least: 0 });
const text: Schema = { type: "text" };
const index: Schema = { type: "integer", min: 0 };
const count: Schema = { type: "integer", min: 2 };
const seconds: Schema = { type: "number", above: 0 };
const names: Schema = { type: "names", of: { type: "anything" } };

/** The duty of running one task, which may stay silent for `patience` seconds. */
const single = <Name extends TaskName>(
  task: Name,
  schema: Schema,
): Duty<{ readonly job: JobOf<Name>; readonly patience?: number }, Finished<ResultOf<Name>>> => ({
  schema: record({ job: schema }, { patience: seconds }),
  perform: ({ job, patience = Infinity }, runner, onStep) => runner.run(task, job, patience, onStep),
});

const table = record({ source: text, content: { type: "anything" } });
const order = { parcel: parcelSchema, set: names, options: names };
const settings = {
  method: text,
  tol: seconds,
  nodes: count,
  seed: { type: "integer" },
  samples: count,
  timeLimit: seconds,
  times: listOf({ type: "number" }),
} satisfies Record<string, Schema>;

export const duties = {
  case: single("case", record({ paper: text, case: index, rows: listOf(index) })),
  solve: single("solve", record(order, { ...settings, at: table, nodeTable: table })),
  batch: single("batch", record({ ...order, batch: index }, settings)),
  contest: {
    schema: record(
      { parcel: parcelSchema, methods: listOf(text), budget: seconds },
      { nodes: listOf(count), finer: { type: "boolean" }, portrait: { type: "boolean" } },
    ),
    perform: contest,
  },
};

export type DutyName = keyof typeof duties;
export type DutyJob<Name extends DutyName> = Parameters<(typeof duties)[Name]["perform"]>[0];
export type DutyResult<Name extends DutyName> = Awaited<ReturnType<(typeof duties)[Name]["perform"]>>;

export const perform = <Name extends DutyName>(
  name: Name,
  job: DutyJob<Name>,
  runner: Runner,
  onStep?: () => void,
): Promise<DutyResult<Name>> => duties[name].perform(job as never, runner, onStep) as Promise<DutyResult<Name>>;

/** Performs a job that anyone may have sent. */
export async function performChecked(name: string, job: unknown, runner: Runner): Promise<unknown> {
  if (!Object.hasOwn(duties, name)) throw invalid("This worker does not know that kind of job.");
  checkSchema(duties[name as DutyName].schema, job, ["job"]);
  return perform(name as DutyName, job as never, runner);
}
