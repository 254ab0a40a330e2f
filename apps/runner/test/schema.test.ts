import { loadProblem, methodFor, problemJsonSchema } from "@rbf/suite";
import { Ajv } from "ajv";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { rbf, root } from "./rbf.js";

const validate = new Ajv({ strict: true, strictTypes: false, strictRequired: false }).compile(problemJsonSchema());

test("the schema in the manual is current; if not, run: rbf schema > docs/problem.schema.json", () => {
  expect(readFileSync(join(root, "docs", "problem.schema.json"), "utf8")).toBe(rbf(root, "schema").stdout);
});

test.each(["examples", "apps/runner/problems", "test-fixtures/format-1"])("every problem in %s passes", (folder) => {
  const files = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(ya?ml|json)$/.test(name),
  );
  expect(files.length).toBeGreaterThan(3);
  for (const file of files) {
    validate(parse(readFileSync(join(root, folder, file), "utf8")));
    expect(validate.errors, file).toBeNull();
  }
});

const wall = `$schema: ./problem.schema.json
version: 1
domain: { difference: [{ rectangle: { from: [0, 0], to: [2, 1] } }, { disk: { center: [1, 0.5], radius: 0.2 } }] }
regions: { core: { polygon: { points: [[0, 0], [0.5, 0], [0, 0.5]] } } }
parts: { sunny: { where: ny > 0.5 } }
define: { k: 2 }
equation: k * lap(u) = 1
boundary: { all: u = 0 }
method: { name: rbf-fd, degree: 4 }`;
const open = (text: string): unknown => methodFor(loadProblem(text).problem);

test("the schema and the reader both take a sound file", () => {
  expect(validate(parse(wall))).toBe(true);
  expect(open(wall)).toMatchObject({ name: "rbf-fd" });
});

test.each([
  ["equation", "equations"],
  ["version: 1", "version: 2"],
  ["version: 1", "time: [0]"],
  ["version: 1", "symmetry: radial"],
  ["version: 1", "physics: { elasticity: { E: 1 } }"],
  ["disk", "circle"],
  ["center", "centre"],
  [", radius: 0.2", ""],
  ["[2, 1]", "[2, 1, 3]"],
  ["domain: {", "domain: { name: wall,"],
  [", [0, 0.5]]", "]"],
  ["where: ny > 0.5", "along: [[0, 0]], within: 1"],
  ["k: 2", "k: { data: k.csv }"],
  ["k: 2", "k: { data: k.csv, column: k, between: cubic }"],
  ["k: 2", "k: { of: [x], value: 1 }"],
  ["k: 2", "k: null"],
  ["all: u = 0", "all: 0"],
  ["{ name: rbf-fd, degree: 4 }", "rbffd"],
  ["name: rbf-fd, ", ""],
  ["degree: 4", "degree: 40"],
  ["degree: 4", "steps: 4"],
])("both refuse it when %j becomes %j", (right, wrong) => {
  const text = wall.replace(right, wrong);
  expect(validate(parse(text))).toBe(false);
  expect(() => open(text)).toThrow(expect.objectContaining({ code: "invalid-input" }));
});
