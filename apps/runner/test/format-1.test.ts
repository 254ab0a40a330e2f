// Files of the first format, against closed forms.
import type { Summary } from "@rbf/suite";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, rbf, root } from "./rbf.js";

const fixture = (name: string): string => join(root, "test-fixtures", "format-1", name);
const near = (digits: number, ...values: number[]): unknown[] => values.map((value) => expect.closeTo(value, digits));

function resultOf(command: string, path: string, points: string, ...options: string[]): Summary {
  const run = rbf(folderWith({ "at.csv": points }), command, path, "--at", "at.csv", "--json", ...options);
  expect(run.status, run.stderr).toBe(0);
  return JSON.parse(run.stdout);
}

test("a slab with shapes, parts, a region and data from files", () => {
  // k T' = 5 − x², with k = 1 up to x = 1 and 4 beyond.
  const { values, totals, peaks } = resultOf("solve", fixture("slab.yaml"), "x,y\n0.5,0.3\n2,0.6", "--nodes", "300");
  expect(values).toEqual({ T: near(6, 59 / 24, 16 / 3), flux: near(6, -4.75, -1) });
  expect([totals.gain, totals.coldLength, totals.steelMean, peaks.hottest.value]).toEqual(
    near(5, 1, 1, 81 / 16, 16 / 3),
  );
});

test("JSON with a delay and a logged series", () => {
  // By the method of steps, a = 1 − t, and from t = 1 that plus (t − 1)² / 2.
  expect(resultOf("solve", fixture("tanks.json"), "t\n0.25\n2").values).toEqual({
    a: near(4, 0.75, -0.5),
    b: near(4, 0.25, 5),
  });
});

test("the first mode of a cylinder", () => {
  const firstZeroOfJ0 = 2.404825557695773;
  const { eigenvalues } = resultOf("solve", fixture("can.yaml"), "x,y\n0,0.5", "--nodes", "300");
  expect(eigenvalues).toEqual(near(3, firstZeroOfJ0 ** 2 + Math.PI ** 2));
});

test("a strip under tension", () => {
  const { values } = resultOf("solve", fixture("strip.yaml"), "x,y\n2,1", "--nodes", "150");
  expect(values).toEqual({ u: near(7, (2 * 5) / 100), v: near(7, (-0.25 * 5) / 100) });
});

test("decay at a random rate", () => {
  expect(resultOf("solve", fixture("decay.yaml"), "t\n1").values).toEqual({ u: near(5, Math.exp(-1) - Math.exp(-2)) });
});

test.each([
  ["global", 2],
  ["patches", 4],
])("a %s model gives its data at a site, and their function between sites", (method, digits) => {
  const result = resultOf("interpolate", fixture(`${method}.model`), "east,north\n1,1\n0.33,0.47\n0.81,0.15");
  const height = (x: number, y: number): number => Math.sin(2 * x) + y * y;
  expect(result.options).toMatchObject({ height: { method } });
  expect(result.values).toEqual({
    height: [...near(8, height(1, 1)), ...near(digits, height(0.33, 0.47), height(0.81, 0.15))],
  });
});

test("a model that a Windows shell saved again as UTF-16 is the same model", () => {
  const path = join(folderWith(), "wide.model");
  writeFileSync(path, `\uFEFF${readFileSync(fixture("global.model"), "utf8")}`, "utf16le");
  expect(resultOf("interpolate", path, "east,north\n1,1").values).toEqual({ height: near(8, Math.sin(2) + 1) });
});

test.each([
  [
    "solve",
    "can.yaml",
    "version: 1",
    "version: 2\nnovelty: 1",
    /later:1: version: This release reads format 1, not 2. Update/,
  ],
  ["interpolate", "global.model", '"version":1', '"version":2', /later: .*has format version 2, not 1. Update/],
])("%s refuses a later format", (command, name, now, later, message) => {
  const run = rbf(folderWith({ later: readFileSync(fixture(name), "utf8").replace(now, later) }), command, "later");
  expect([run.status, run.stderr]).toEqual([2, expect.stringMatching(message)]);
});
