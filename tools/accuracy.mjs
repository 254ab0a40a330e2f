// Runs every method over the seeded family, and prints the table of docs/accuracy.md. It fails on a false success.
// npm run accuracy [-- METHOD... --seed N --time-limit SECONDS --out ENTRIES.json]
import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { withScript } from "./script.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    "time-limit": { type: "string", default: "5" },
    out: { type: "string" },
  },
});

// The workers take the runs one by one, by a shared counter.
const script = `
import { parentPort, workerData } from "node:worker_threads";
import { accepts, entryOf, isFalseSuccess, judgedMethods, trialsOf } from "./packages/suite/test/estimate-record.js";
const { asked, seed, timeLimit, taken } = workerData;
const trials = trialsOf(seed);
const runs = (asked.length > 0 ? asked : judgedMethods).flatMap((method) => trials.map((trial) => [method, trial]));
for (let run; (run = runs[Atomics.add(taken, 0, 1)]); ) {
  const entry = accepts(...run) && entryOf(...run, timeLimit);
  if (entry) parentPort.postMessage({ ...entry, isFalse: isFalseSuccess(entry) });
}`;

const entries = [];
await withScript(script, (file) => {
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { asked: positionals, seed: Number(values.seed), timeLimit: Number(values["time-limit"]), taken };
  const work = (done, fail) =>
    new Worker(file, { workerData })
      .on("message", (entry) => entries.push(entry))
      .on("error", fail)
      .on("exit", done);
  return Promise.all(Array.from({ length: availableParallelism() }, () => new Promise(work)));
});
if (values.out) writeFileSync(values.out, JSON.stringify(entries));

const shown = (value) => (value === undefined ? "" : String(Number(value.toPrecision(2))));
console.log("| method | problems | successes | worst error / tolerance | estimate / error: least | median | most |");
console.log(`|${" --- |".repeat(7)}`);
for (const method of new Set(entries.map((entry) => entry.method))) {
  const own = entries.filter((entry) => entry.method === method);
  const successes = own.filter(({ converged }) => converged);
  // An error near round-off says nothing of the estimate.
  const ratios = successes.filter(({ error }) => error > 1e-12).map(({ estimate, error }) => estimate / error);
  ratios.sort((a, b) => a - b);
  const worst = successes.length > 0 ? Math.max(...successes.map(({ error, tol }) => error / tol)) : undefined;
  const figures = [worst, ratios[0], ratios[ratios.length >> 1], ratios.at(-1)].map(shown);
  console.log(`| \`${method}\` | ${[own.length, successes.length, ...figures].join(" | ")} |`);
}
for (const { method, trial, tol, error, estimate } of entries.filter(({ isFalse }) => isFalse)) {
  console.error(`${method} claims ${estimate} on "${trial}" at a tolerance of ${tol}, but its error is ${error}.`);
  process.exitCode = 1;
}
