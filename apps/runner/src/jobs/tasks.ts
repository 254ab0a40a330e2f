// What a worker can do. A task takes a job of plain data, and yields its results one by one.

export const tasks = {
  case: async () => (await import("../reproduce/run.js")).computeCase,
  solve: async () => (await import("./solving.js")).solveJob,
  batch: async () => (await import("./solving.js")).batchJob,
  climb: async () => (await import("../bench/jobs.js")).climbJob,
  portrait: async () => (await import("../bench/jobs.js")).portraitJob,
};

export type TaskName = keyof typeof tasks;
type Task<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;
export type JobOf<Name extends TaskName> = Parameters<Task<Name>>[0];
export type ResultOf<Name extends TaskName> = ReturnType<Task<Name>> extends Iterable<infer Result> ? Result : never;

export interface Order {
  readonly task: TaskName;
  readonly job: unknown;
}

export type Reply<Result = unknown> =
  | { readonly kind: "started" }
  | { readonly kind: "result"; readonly result: Result }
  | { readonly kind: "finished"; readonly failure?: string };
