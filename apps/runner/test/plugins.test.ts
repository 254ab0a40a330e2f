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

/** The exact solution of the bar, times its option. */
const scaling = `export default {
  name: "mine",
  summary: "a parabola",
  options: { factor: { type: "number" } },
  accepts: ({ time }) => !time || { reason: "it is for steady bars" },
  *approximations(problem, request, { factor = 1 }) {
    const values = (quantities, { points }) => quantities.map(() => points.map((x) => (factor * x * (x - 1)) / 2));
    yield { nodes: 1, errorEstimate: 0, result: { kind: "field", field: { values } } };
  },
};`;

test("a sweep runs a plug-in in its workers, over its options", () => {
  const folder = folderWith({ "bar.yaml": bar, "mine.mjs": scaling, "at.csv": "x\n0.5" });
  const args =
    "sweep bar.yaml --plugin mine.mjs --method mine --option factor=1,8 --at at.csv --workers 1 --json".split(" ");
  const { runs } = JSON.parse(rbf(folder, ...args).stdout);
  expect(runs).toMatchObject([-0.125, -1].map((u) => ({ method: "mine", values: { u: [u] } })));
  expect(rbf(folder, ...args, "--queue", "redis://127.0.0.1:1").stderr).toContain("does not work with --queue");
});

test("the list of methods and the schema hold a plug-in", () => {
  const folder = folderWith({
    "mine.mjs": scaling,
    "decay.yaml": "time: [0, 1]\nequation: dt(u) = -u\ninitial: u = 1",
  });
  const printed = (...args: string[]): string => rbf(folder, ...args, "--plugin", "mine.mjs").stdout;
  expect(printed("methods")).toMatch(/mine: a parabola\n +factor/);
  expect(printed("methods", "decay.yaml")).toMatch(/mine +no +it is for steady bars/);
  expect(JSON.parse(printed("schema")).definitions.methodName.anyOf).toContainEqual({
    const: "mine",
    description: "a parabola",
  });
});

test("a problem file cannot load code", () => {
  const code = 'import { writeFileSync } from "node:fs"; writeFileSync("ran", "");';
  const folder = folderWith({ "bar.yaml": `${bar}method: ./mine.mjs\n`, "mine.mjs": code });
  expect(rbf(folder, "solve", "bar.yaml").stderr).toContain("There is no method");
  expect(existsSync(join(folder, "ran"))).toBe(false);
});
