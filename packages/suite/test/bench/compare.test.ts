import { RbfError } from "@rbf/core";
import { expect, test } from "vitest";
import { benchCsv, benchPage, climb, compare, readTable } from "../../src/index.js";
import { fastestAt } from "../../src/internal.js";
import { load, methodGiving } from "../known.js";

const rod = "domain: { interval: { from: 0, to: 1 } }\nequation: lap(u) = 0\nboundary: { all: u = x }\n";
const { problem } = load(`${rod}exact: u = x`);
/** The spread of x is 1 / sqrt(12), so this is wrong by 1 / n². */
const offset = (nodes: number): string => `x + 1 / sqrt(12) / ${nodes}^2`;

test("a ladder of resolutions shows the order", () => {
  const rungs = [...climb(problem, methodGiving(problem, offset), { budget: 100, nodes: [10, 20, 40] })];
  const { runs, reference } = compare(problem, [{ method: "a", rungs }]);
  expect(reference).toBeUndefined();
  expect(runs.map(({ error }) => error)).toEqual([1 / 100, 1 / 400, 1 / 1600].map((value) => expect.closeTo(value, 7)));
  expect(runs.map(({ order }) => order)).toEqual([undefined, expect.closeTo(2, 6), expect.closeTo(2, 6)]);
  expect(fastestAt(runs, 1e-3)?.nodes).toBe(40);
});

test("a ladder of tolerances ends where the method does", () => {
  const rungs = [...climb(problem, methodGiving(problem, offset, 3000), { budget: 100 })];
  expect(rungs.map(({ run }) => run.nodes)).toEqual([16, 32, 64, 128, 256, 512, 1024, 2048]);
});

test("a failure comes after the rungs before it", () => {
  const failing = methodGiving(problem, (nodes) => {
    if (nodes > 32) throw new RbfError("singular", "No pivot.");
    return offset(nodes);
  });
  const seen: number[] = [];
  expect(() => {
    for (const { run } of climb(problem, failing, { budget: 100 })) seen.push(run.nodes);
  }).toThrow("No pivot.");
  expect(seen).toEqual([16, 32]);
});

test("without an exact solution, errors come from the finest run and never undercut its estimate", () => {
  const open = load(rod).problem;
  const climbed = (method: string, nodes: number[]): Parameters<typeof compare>[1][number] => ({
    method,
    rungs: [...climb(open, methodGiving(open, offset), { budget: 100, nodes })],
  });
  const comparison = compare(open, [climbed("a", [10, 1000])], [climbed("b", [1001])]);
  expect(comparison.reference).toMatchObject({ method: "b", nodes: 1001 });
  expect(comparison.runs.map(({ error }) => error)).toEqual([expect.closeTo(0.01, 5), 1001 ** -2]);

  const results = [
    { problem: "<rod>", budget: 1, ...comparison, skipped: [{ method: "c", reason: "a, b", applies: false }] },
  ];
  expect(readTable(benchCsv(results), "b.csv", ["problem"]).texts("reason")).toEqual(["", "", "a, b"]);
  expect(benchPage(results, "")).toContain("No exact solution");
  expect(benchPage(results, "")).not.toContain("<rod>");
});
