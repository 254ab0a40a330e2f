import { loadProblem, methods, readTable } from "@rbf/suite";
import { pose } from "@rbf/core";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, rbf, root } from "./rbf.js";

test("compares methods on a problem with data and no exact solution", () => {
  const folder = folderWith({
    "tank.yaml": "time: [0, 2]\ndefine: { q: { data: q.csv, column: q } }\nequation: dt(u) = q - u^2\ninitial: u = 0\n",
    "q.csv": "t,q\n0,0\n1,2\n2,1\n",
  });
  const run = rbf(
    folder,
    "bench",
    ".",
    "--method",
    "stiff,runge-kutta,kansa",
    "--json",
    "--out",
    "a.csv",
    "--out",
    "a.html",
  );
  expect(run.status, run.stderr).toBe(0);
  const { runs, skipped, references } = JSON.parse(run.stdout);
  for (const method of ["stiff", "runge-kutta"]) {
    const errors = runs
      .filter((entry: { method: string }) => entry.method === method)
      .map(({ error }: { error: number }) => error);
    expect(errors.at(-1)).toBeLessThan(Math.min(1e-7, errors[0]));
  }
  expect(skipped).toEqual([expect.objectContaining({ problem: "tank", method: "kansa", applies: false })]);
  expect(references).toHaveLength(1);
  expect(readTable(readFileSync(join(folder, "a.csv")), "a.csv").lines).toHaveLength(runs.length + 1);
  expect(readFileSync(join(folder, "a.html"), "utf8").match(/<svg/g)).toHaveLength(3);
});

test("a method that fails is a row, and the run goes on", () => {
  const folder = folderWith({
    "a.yaml": "time: [0, 2]\nequation: dt(u) = u^2\ninitial: u = 1\n",
    "b.yaml": "time: [0, 2]\nequation: dt(u) = -u\ninitial: u = 1\nexact: u = exp(-t)\n",
  });
  const run = rbf(folder, "bench", ".", "--method", "stiff", "--workers", "1");
  expect(run.stdout).toMatch(/\na\n[^]*stiff stopped[^]*\nb\n[^]*stiff +[\d.]+ m?s/);
  expect([run.status, readdirSync(folder).includes("rbf-report.html")]).toEqual([0, true]);
});

test("every method has a built-in problem, and every such problem a method", () => {
  const folder = join(root, "apps", "runner", "problems");
  const takers = readdirSync(folder).map((source) => {
    const posed = pose(loadProblem(readFileSync(join(folder, source)), { source }).problem);
    const names = methods.filter((create) => create().accepts(posed) === true).map(({ about }) => about.name);
    expect(names, source).not.toEqual([]);
    return names;
  });
  expect(new Set(takers.flat())).toEqual(new Set(methods.map(({ about }) => about.name)));
});
