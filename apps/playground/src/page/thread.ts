// A worker, which is started when it is needed and ended when it will not listen.
import type { Reply, Request, TaskName, Tasks } from "../protocol.js";

export type Ending = "done" | "cancelled";

export interface Run {
  /** It rejects with a message for the user. */
  readonly ended: Promise<Ending>;
  cancel(): void;
}

interface Pending {
  onOutput(output: unknown): void;
  onProgress?(text: string): void;
  settle(outcome: Ending | Error): void;
  readonly ended: Promise<unknown>;
  timer?: ReturnType<typeof setTimeout>;
}

export class Thread {
  /** Called when the worker has been ended, and the result that it held is gone. */
  onLost?: () => void;
  private worker: Worker | undefined;
  private lastId = 0;
  private readonly pending = new Map<number, Pending>();
  /** Only a page that is served in isolation may share memory. Elsewhere a busy worker can only be ended. */
  private readonly givenUp = crossOriginIsolated ? new Int32Array(new SharedArrayBuffer(4)) : undefined;

  run<Name extends TaskName>(
    task: Name,
    input: Tasks[Name]["input"],
    onOutput: (output: Tasks[Name]["output"]) => void,
    onProgress?: (text: string) => void,
  ): Run {
    const id = ++this.lastId;
    let settle: Pending["settle"] = () => undefined;
    const ended = new Promise<Ending>((resolve, reject) => {
      settle = (outcome) => {
        clearTimeout(this.pending.get(id)?.timer);
        this.pending.delete(id);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
    });
    this.pending.set(id, { onOutput, onProgress, settle, ended: ended.catch(() => undefined) });
    this.send({ id, task, input });
    return { ended, cancel: () => void (this.pending.has(id) && this.send({ cancel: id })) };
  }

  /** The one output of a task, or nothing if it was cancelled. */
  async ask<Name extends TaskName>(
    task: Name,
    input: Tasks[Name]["input"],
  ): Promise<Tasks[Name]["output"] | undefined> {
    let answer: Tasks[Name]["output"] | undefined;
    await this.run(task, input, (output) => (answer = output)).ended;
    return answer;
  }

  /** Cancels every job. A worker that stops within the grace keeps its result and its compiled code. */
  async halt(graceMilliseconds: number): Promise<void> {
    const jobs = [...this.pending];
    if (this.givenUp) Atomics.store(this.givenUp, 0, this.lastId);
    for (const [id] of jobs) this.send({ cancel: id });
    const timer = setTimeout(() => this.end("cancelled"), graceMilliseconds);
    await Promise.all(jobs.map(([, { ended }]) => ended));
    clearTimeout(timer);
  }

  private send(request: Request): void {
    (this.worker ??= this.start()).postMessage(request);
  }

  private start(): Worker {
    const worker = new Worker(PLAYGROUND_WORKER, { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.hear(data);
    worker.onerror = () => this.end(new Error("The solver could not be started. Check the connection, and reload."));
    if (this.givenUp) worker.postMessage({ shared: this.givenUp } satisfies Request);
    return worker;
  }

  private hear(reply: Reply): void {
    const job = this.pending.get(reply.id);
    if (!job) return;
    if ("output" in reply) job.onOutput(reply.output);
    else if ("progress" in reply) job.onProgress?.(reply.progress);
    else if ("ended" in reply) job.settle(reply.ended);
    else if ("failure" in reply) job.settle(new Error(reply.failure));
    else {
      clearTimeout(job.timer);
      job.timer = setTimeout(() => {
        job.settle(new Error(reply.deadline.reason));
        this.end("cancelled");
      }, 1000 * reply.deadline.seconds);
    }
  }

  private end(outcome: Ending | Error): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const job of [...this.pending.values()]) job.settle(outcome);
    this.onLost?.();
  }
}
