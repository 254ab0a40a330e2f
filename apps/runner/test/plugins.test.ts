import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, rbf } from "./rbf.js";

const bar = "domain:\n  interval: { from: 0, to: 1 }\nequation: dxx(u) = 1\nboundary:\n  all: u = 0\n";
const method = (rest: string): string => `export default { name: "mine", accepts: () => true, ${rest} };`;
const yielding = (values: string): string =>
  method(`approximations: () => [{ nodes: 1, result: { kind: "field", field: { values: ${values} } } }]`);

test.each([
  ["export default {", /mine.mjs failed: SyntaxError/],
  ["export const other = 1;", /breaks the contract: its default export/],
  [method(""), /has no function approximations/],
  [method('name: "kansa", approximations() {}'), /"kansa" is taken/],
  [method("accepts: () => false, approximations() {}"), /accepts must give true or/],
  [method("approximations() { null.x; }"), /mine.mjs failed: TypeError/],
  [yielding("() => [[]]"), /one number for each point/],
])("a broken plug-in is named: %s", (code, message) => {
  const folder = folderWith({ "bar.yaml": bar, "mine.mjs": code });
  const run = rbf(folder, "solve", "bar.yaml", "--plugin", "mine.mjs", "--method", "mine");
  expect(run.stderr).toMatch(message);
  expect(run.status).toBe(2);
});

test("a problem file cannot load code", () => {
  const code = 'import { writeFileSync } from "node:fs"; writeFileSync("ran", "");';
  const folder = folderWith({ "bar.yaml": `${bar}method: ./mine.mjs\n`, "mine.mjs": code });
  expect(rbf(folder, "solve", "bar.yaml").stderr).toContain("There is no method");
  expect(existsSync(join(folder, "ran"))).toBe(false);
});
