import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rbf, root } from "./rbf.js";

const folder = join(root, "examples");
const isProblem = (file: string): boolean =>
  /\.ya?ml$/.test(file) ||
  (file.endsWith(".json") && /"(equation|physics)"\s*:/.test(readFileSync(join(folder, file), "utf8")));

// An example that needs options of the command shows them in a comment: # rbf solve FILE --tol 1e-2
const optionsIn = (text: string): string[] =>
  [...(/^#.*rbf solve .*/m.exec(text)?.[0] ?? "").matchAll(/(--(?:tol|samples|nodes|method|option)) (\S+)/g)].flatMap(
    (match) => match.slice(1),
  );

test.each(readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(isProblem))("%s is solved", (file) => {
  const options = optionsIn(readFileSync(join(folder, file), "utf8"));
  const run = rbf(folder, "solve", file, ...options, "--json");
  expect(run.status, run.stderr).toBe(0);
  const { error, errorEstimate, totals } = JSON.parse(run.stdout);
  const tol = options.includes("--tol") ? Number(options[options.indexOf("--tol") + 1]) : 1e-4;
  const allowed = options.includes("--nodes") ? 10 * errorEstimate : 3 * tol;
  expect(error === undefined ? errorEstimate : error).toBeLessThanOrEqual(allowed);
  expect(Object.values(totals)).not.toContain(null);
});
