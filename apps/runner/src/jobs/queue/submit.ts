// The sender's side of the queue. Events bring results quickly; a look at the server each second catches all else.
import { isRbfError, RbfError } from "@rbf/core";
import { Queue, QueueEvents } from "bullmq";
import { setTimeout as sleep } from "node:timers/promises";
import { tell } from "../../terminal.js";
import type { DutyName, DutyResult } from "../duties.js";
import type { ExecutorFlags, Work } from "../executor.js";
import { decode, encode, identityOf, type Store } from "../wire.js";
import { connect, fileKey, heartbeatKey, keptSeconds, queueName, type Server } from "./server.js";

/** The most jobs that are out at once. */
const mostPending = 512;
const [firstWait, laterWait] = [4, 60];

interface Pending {
  readonly data: string;
  /** Equal jobs are done once. */
  readonly indices: number[];
  isSent: boolean;
}

class Submission<Name extends DutyName> {
  readonly pending = new Map<string, Pending>();
  private readonly files: Store = new Map();
  private next = 0;
  /** Ends the pause between two rounds. */
  wake = (): void => {};

  constructor(
    private readonly work: Work<Name>,
    private readonly queue: Queue,
    private readonly server: Server,
    private readonly fresh: boolean,
  ) {}

  get isDone(): boolean {
    return this.next === this.work.count && this.pending.size === 0;
  }

  /** Only the first word on a job counts, however often it was done or announced. */
  settle(id: string, outcome: { text: string } | { lost: string }): void {
    const job = this.pending.get(id);
    if (!job) return;
    const result = "lost" in outcome ? outcome : (decode(outcome.text) as DutyResult<Name>);
    this.pending.delete(id);
    for (const index of job.indices) this.work.onResult(index, result, !job.isSent);
    if (this.pending.size === (this.next < this.work.count ? mostPending / 2 : 0)) this.wake();
  }

  /** Takes on more jobs, collects what is finished, and sends what the server lacks. */
  async round(): Promise<void> {
    for (; this.next < this.work.count && this.pending.size < mostPending; this.next++) {
      const data = encode(this.work.jobAt(this.next), this.files);
      const id = identityOf(this.work.duty, data);
      if (!this.pending.has(id)) this.pending.set(id, { data, indices: [], isSent: false });
      this.pending.get(id)?.indices.push(this.next);
    }
    const { client } = this.server;
    for (const [digest, content] of this.files) {
      if (!(await client.expire(fileKey(digest), keptSeconds)))
        await client.set(fileKey(digest), Buffer.from(content), "EX", keptSeconds);
    }
    const jobs = [...this.pending];
    const lacking = await Promise.all(jobs.map(([id, job]) => this.isLacking(id, job)));
    const sent = jobs.filter((_, i) => lacking[i]);
    for (const [id, job] of jobs) if (this.pending.has(id)) job.isSent = true;
    if (sent.length === 0) return;
    const kept = { age: keptSeconds };
    await this.queue.addBulk(
      sent.map(([jobId, { data }]) => ({
        name: this.work.duty,
        data,
        opts: { jobId, removeOnComplete: kept, removeOnFail: kept },
      })),
    );
  }

  private async isLacking(id: string, { isSent }: Pending): Promise<boolean> {
    const held = await this.queue.getJob(id);
    if (!held?.finishedOn) return !held;
    const isResult = typeof held.returnvalue === "string";
    // A job that an earlier run lost gets another chance.
    if (!isSent && (this.fresh || !isResult)) return (await this.queue.remove(id)) > 0;
    const isStalled = /stalled/.test(held.failedReason);
    const lost = isStalled ? "Its workers died, one after another." : `A worker refused it. ${held.failedReason}`;
    this.settle(id, isResult ? { text: held.returnvalue } : { lost });
    return false;
  }
}

/** Throws once the server, or every worker, has been away for too long. */
async function watch({ client, name, trouble }: Server, wait: number | undefined, signal: AbortSignal): Promise<never> {
  let [heard, beat, hasWorked, told] = [performance.now(), performance.now(), false, false];
  for (;;) {
    if (client.status === "ready") {
      client.exists(heartbeatKey).then(
        (count) => {
          heard = performance.now();
          if (count > 0) [beat, hasWorked, told] = [heard, true, false];
        },
        () => {},
      );
    }
    await sleep(250, undefined, { signal });
    const [silence, idleness] = [heard, beat].map((time) => (performance.now() - time) / 1000);
    const patience = wait ?? (hasWorked ? laterWait : firstWait);
    const cause =
      silence > 1.5
        ? `The queue at ${name} is out of reach: ${trouble()}.`
        : `No worker of rbf ${RBF_VERSION} serves the queue at ${name}.`;
    if (idleness > patience) {
      const remedy = `${silence > 1.5 ? "Start the server" : "Start one with rbf worker --queue URL"}, and run this command again: it resumes.`;
      throw new RbfError("out-of-time", cause, { remedy });
    }
    if (idleness < 3 || told || patience < 5) continue;
    tell("warning", `${cause} Waiting up to ${patience} s.`);
    told = true;
  }
}

export async function submit<Name extends DutyName>(
  work: Work<Name>,
  url: string,
  flags: ExecutorFlags,
): Promise<void> {
  const server = await connect(url, flags.wait ?? firstWait);
  const { client } = server;
  const listener = client.duplicate().on("error", () => {});
  const queue = new Queue(queueName, { connection: client }).on("error", () => {});
  const events = new QueueEvents(queueName, { connection: listener }).on("error", () => {});
  const submission = new Submission(work, queue, server, flags.fresh ?? false);
  const stop = new AbortController();

  const announced = new Promise<never>((_, reject) => {
    events.on("completed", ({ jobId, returnvalue }) => {
      try {
        if (submission.pending.get(jobId)?.isSent) submission.settle(jobId, { text: returnvalue });
      } catch (error) {
        reject(error);
      }
    });
  });
  const rounds = async (): Promise<void> => {
    await events.waitUntilReady();
    while (!submission.isDone && !stop.signal.aborted) {
      await submission.round().catch((error: Error) => {
        // A lost connection is for the watch to judge.
        if (error.name === "ReplyError" && !/LOADING/.test(error.message))
          throw new RbfError("too-large", `The queue at ${server.name} refuses the work: ${error.message}`);
        if (isRbfError(error) || (client.status === "ready" && error.name !== "ReplyError")) throw error;
      });
      if (submission.pending.size === 0) continue;
      await new Promise<void>((resolve) => {
        submission.wake = resolve;
        setTimeout(resolve, 1000).unref();
      });
    }
  };
  try {
    await Promise.race([rounds(), announced, watch(server, flags.wait, stop.signal)]);
  } finally {
    stop.abort();
    // Neither may wait for a server that is gone.
    for (const part of [events, queue]) void part.close().catch(() => {});
    for (const connection of [listener, client]) connection.disconnect();
  }
}
