import type { Command } from "commander";
import { numberFor } from "../arguments.js";
import { workerCount } from "../jobs/pool.js";

interface WorkerFlags {
  readonly queue: string;
  readonly workers?: number;
  readonly lease: number;
  readonly timeLimit: number;
  readonly wait: number;
}

async function run({ queue, workers, ...limits }: WorkerFlags): Promise<void> {
  const { serveQueue } = await import("../jobs/queue/serve.js");
  await serveQueue(queue, { threads: workerCount(workers), ...limits });
}

export function addWorker(program: Command): void {
  const seconds = (option: string, min: number): ((text: string) => number) =>
    numberFor(option, { type: "integer", min });
  program
    .command("worker")
    .summary("do the work that other commands send to a queue")
    .description(
      "Takes jobs from a Redis or Valkey server until it is stopped. A job carries its problem and its data.",
    )
    .requiredOption("--queue <url>", "redis://HOST:PORT, or rediss:// for TLS; a password may be in RBF_QUEUE_PASSWORD")
    .option(
      "--workers <count>",
      "jobs at once; one for each core by default, up to 8",
      numberFor("--workers", { type: "integer", min: 1 }, "workers"),
    )
    .option("--lease <seconds>", "after which the jobs of a worker that died go to another", seconds("--lease", 1), 10)
    .option("--time-limit <seconds>", "the most for one solve, whatever its job asks", seconds("--time-limit", 1), 3600)
    .option("--wait <seconds>", "for the server at the start", seconds("--wait", 1), 4)
    .addHelpText(
      "after",
      "\nExamples:\n  rbf worker --queue redis://127.0.0.1:6379\n  rbf sweep wall.yaml --set k=1:0.5:5 --queue redis://127.0.0.1:6379",
    )
    .action(run);
}
