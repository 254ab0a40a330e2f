// The one entry point of the bundle, for the command and for its workers.
import { isMainThread } from "node:worker_threads";
import { runCommand } from "./program.js";

if (isMainThread) process.exitCode = await runCommand(process.argv.slice(2));
