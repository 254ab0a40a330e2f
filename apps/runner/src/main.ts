// The one entry point of the bundle, for the command and for its workers.
import { parentPort } from "node:worker_threads";
import { serve } from "./jobs/worker.js";
import { inheritPlugins } from "./plugins.js";
import { runCommand } from "./program.js";

if (parentPort) {
  await inheritPlugins();
  serve(parentPort);
} else process.exitCode = await runCommand(process.argv.slice(2));
