import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { runner } from "../src/jobs/pool.js";
import { folderWith } from "./rbf.js";

/** A worker that gives one result, and then behaves as the job's paper says. */
const script = `import { parentPort } from "node:worker_threads";
parentPort.on("message", ({ job }) => {
  parentPort.postMessage({ kind: "result", result: 1 });
  while (job.paper === "hang");
  if (job.paper === "crash") throw new Error("boom");
  parentPort.postMessage({ kind: "finished" });
});`;

test.each([
  ["hang", 0.05, /ended after 50 ms/],
  ["crash", 100, /crashed: boom/],
])("a worker that would %s is replaced", async (paper, patience, failure) => {
  const own = runner(pathToFileURL(join(folderWith({ "worker.mjs": script }), "worker.mjs")));
  const job = { paper, case: 0, rows: [] };
  expect((await own.run("case", job, patience)).failure).toMatch(failure);
  expect(await own.run("case", { ...job, paper: "sound" }, 100)).toEqual({ results: [1] });
  await own.close();
});
