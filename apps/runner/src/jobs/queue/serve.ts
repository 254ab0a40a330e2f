// The worker's side of the queue. Solves run in threads, so that this one is free to renew its leases.
import { invalid } from "@rbf/core";
import { Worker, type Job } from "bullmq";
import { tell } from "../../terminal.js";
import { performChecked } from "../duties.js";
import { runner, type Runner } from "../pool.js";
import { decode, digestOf, encode, filesIn, type Store } from "../wire.js";
import { connect, fileKey, heartbeatKey, queueName } from "./server.js";

export interface ServeOptions {
  readonly threads: number;
  /** Seconds after which the job of a silent worker goes to another. */
  readonly lease: number;
  /** Seconds that a task may stay silent here, whatever its job asks for. */
  readonly timeLimit: number;
  /** Seconds to wait for the server at the start. */
  readonly wait: number;
}

const mostFiles = 32;

/** Serves until a signal comes, and finishes the jobs in hand. */
export async function serveQueue(url: string, { threads, lease, timeLimit, wait }: ServeOptions): Promise<void> {
  const { client, name } = await connect(url, wait);
  const idle = Array.from({ length: threads }, () => runner());
  const cache: Store = new Map();

  const fetchFiles = async (data: string): Promise<Store> => {
    const files: Store = new Map();
    for (const digest of filesIn(data)) {
      const content = cache.get(digest) ?? (await client.getBuffer(fileKey(digest)));
      if (!content || (!cache.has(digest) && digestOf(content) !== digest))
        throw invalid("A file of the job is missing or damaged.");
      if (cache.size >= mostFiles) cache.clear();
      cache.set(digest, content);
      files.set(digest, content);
    }
    return files;
  };
  const work = async ({ name: duty, data }: Job<unknown>): Promise<string> => {
    if (typeof data !== "string") throw invalid("This is not a job of rbf.");
    const own = idle.pop() ?? runner();
    const limited: Runner = { ...own, run: (task, job, patience) => own.run(task, job, Math.min(patience, timeLimit)) };
    try {
      return encode(await performChecked(duty, decode(data, await fetchFiles(data)), limited));
    } finally {
      idle.push(own);
    }
  };

  const worker = new Worker(queueName, work, {
    connection: client,
    concurrency: threads,
    lockDuration: 1000 * lease,
    stalledInterval: 250 * lease,
    maxStalledCount: 3,
    runRetryDelay: 500,
    drainDelay: 1,
  });
  worker.on("error", () => {}).on("failed", (_, error) => tell("warning", `A job was refused. ${error.message}`));
  let isConnected = true;
  const beat = (): void => {
    if (isConnected !== (client.status === "ready")) {
      isConnected = !isConnected;
      tell(
        "note",
        isConnected ? `The queue at ${name} is back.` : `The queue at ${name} is out of reach. Trying again.`,
      );
    }
    if (isConnected) client.set(heartbeatKey, 1, "PX", 3000).catch(() => {});
  };
  const heart = setInterval(beat, 500);
  beat();
  await worker.waitUntilReady();
  tell("note", `Serving the queue at ${name} with ${threads} ${threads === 1 ? "thread" : "threads"}.`);

  const signals = ["SIGINT", "SIGTERM"] as const;
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      // A second signal ends the process at once.
      for (const signal of signals) process.off(signal, stop);
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
  });
  tell("note", "Finishing the jobs in hand.");
  if (client.status !== "ready") process.exit();
  await worker.close();
  clearInterval(heart);
  client.disconnect();
  await Promise.all(idle.map((own) => own.close()));
}
