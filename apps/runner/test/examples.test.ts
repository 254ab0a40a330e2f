import { expect, test } from "vitest";
import { exampleCommands, folderWithExamples } from "./example-commands.js";
import { argumentsOf, rbf } from "./rbf.js";

test.each(exampleCommands)("%s succeeds", (line) => {
  const options = argumentsOf(line);
  const run = rbf(folderWithExamples(), ...options, "--json");
  expect(run.status, run.stderr).toBe(0);
  const { error, errorEstimate, totals } = JSON.parse(run.stdout);
  const tol = options.includes("--tol") ? Number(options[options.indexOf("--tol") + 1]) : 1e-4;
  const allowed = options.includes("--nodes") ? 10 * errorEstimate : 3 * tol;
  expect(error === undefined ? errorEstimate : error).toBeLessThanOrEqual(allowed);
  expect(Object.values(totals)).not.toContain(null);
});
