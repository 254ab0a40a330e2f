// The one entry point of the bundle, for the command and for its workers. Each loads only the parts that it uses.
import { parentPort } from "node:worker_threads";

async function main(): Promise<void> {
  if (parentPort) {
    await (await import("./plugins.js")).inheritPlugins();
    (await import("./jobs/worker.js")).serve(parentPort);
  } else process.exitCode = await (await import("./program.js")).runCommand(process.argv.slice(2));
}

void main();
