// A worker's entry point. It runs jobs step by step, and hears the page between the steps.
import { isRbfError } from "@rbf/core";
import { useTheCommand } from "../limits.js";
import type { Reply, Request, TaskName } from "../protocol.js";
import { draw, probe, write } from "./exhibit.js";
import type { Job, Task } from "./job.js";
import { read, vocabulary } from "./reading.js";
import { solve } from "./solving.js";

const tasks: { [Name in TaskName]: () => Task<Name> | Promise<Task<Name>> } = {
  vocabulary: () => vocabulary,
  read: () => read,
  solve: () => solve,
  draw: () => draw,
  probe: () => probe,
  write: () => write,
  climb: async () => (await import("./comparing.js")).climbOne,
  writeComparison: async () => (await import("./comparing.js")).writeComparison,
  fit: async () => (await import("./fitting.js")).fit,
};

const reply = (message: Reply): void => postMessage(message);
const running = new Set<number>();
let givenUp: Int32Array = new Int32Array(1);

/** Lets waiting messages through. A timer would be slowed to 4 ms, and more in a hidden tab. */
function pause(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
}

function explained(error: unknown): string {
  if (isRbfError(error)) return error.message;
  if (error instanceof RangeError && /allocation failed|array length|memory/i.test(error.message))
    return `The problem is too large for the memory of a tab. ${useTheCommand}`;
  if (error instanceof TypeError && /import|module/i.test(error.message))
    return "A part of the page could not be loaded. Check the connection, and reload.";
  console.error(error);
  return `This is a fault in rbf, not in your input: ${String(error)}.`;
}

async function run(id: number, name: TaskName, input: unknown): Promise<void> {
  running.add(id);
  const job: Job = {
    signal: {
      get aborted() {
        return !running.has(id) || Atomics.load(givenUp, 0) >= id;
      },
    },
    progress: (progress) => reply({ id, progress }),
    allow: (seconds, reason) => reply({ id, deadline: { seconds, reason } }),
  };
  try {
    const task = await tasks[name]();
    // The page's `run` has matched the input to the task.
    for await (const output of job.signal.aborted ? [] : task(input as never, job)) {
      if (output !== undefined) reply({ id, output });
      await pause();
      if (job.signal.aborted) break;
    }
    reply({ id, ended: job.signal.aborted ? "cancelled" : "done" });
  } catch (error) {
    reply(job.signal.aborted ? { id, ended: "cancelled" } : { id, failure: explained(error) });
  } finally {
    running.delete(id);
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if ("shared" in data) givenUp = data.shared;
  else if ("cancel" in data) running.delete(data.cancel);
  else void run(data.id, data.task, data.input);
});
