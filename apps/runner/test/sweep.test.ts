import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { decode, encode } from "../src/jobs/wire.js";
import { listsOf } from "../src/sweep/cases.js";
import { command, folderWith, rbf } from "./rbf.js";

const decay = "time: [0, 1]\ndefine: { k: 1, start: 1 }\nequation: dt(u) = -k * u\ninitial: u = start\n";
const files = { "decay.yaml": decay, "end.csv": "t\n1\n" };
type Run = { set: Record<string, number>; values: { u: number[] }; converged: boolean; failure?: string };

test("lists, ranges and formulas", () => {
  expect([...listsOf("--set", ["a=1,max(b, 2),-0.3:0.1:0", "b=1:*10:1000"]).values()]).toEqual([
    [1, "max(b, 2)", -0.3, -0.2, -0.1, 0],
    [1, 10, 100, 1000],
  ]);
  for (const wrong of ["a=1:0:2", "a=2:1:1", "a=1:2", "a=1,,2", "a"])
    expect(() => listsOf("--set", [wrong])).toThrow(/--set/);
});

test("values survive the wire", () => {
  const store = new Map();
  const value = {
    numbers: [NaN, -Infinity, 0.1],
    column: Float64Array.of(1, NaN, 3).subarray(1),
    file: Buffer.from("abc"),
  };
  expect(decode(encode(value, store), store)).toEqual(value);
});

test("a table times a list, in the order asked, with a failure as a row", () => {
  const folder = folderWith({ ...files, "cases.csv": "\uFEFFname;K\r\nslow;0,5\r\nfast;2\r\n" });
  const run = rbf(
    folder,
    ..."sweep decay.yaml --cases cases.csv --set start=1,nothing,3 --at end.csv --json --out r.csv --out r.svg --out r.png".split(
      " ",
    ),
  );
  expect(run.status, run.stderr).toBe(3);
  const { runs } = JSON.parse(run.stdout) as { runs: Run[] };
  expect(runs.map(({ set }) => `${set.k} ${set.start}`)).toEqual([
    "0.5 1",
    "0.5 nothing",
    "0.5 3",
    "2 1",
    "2 nothing",
    "2 3",
  ]);
  for (const { set, values, converged, failure } of runs) {
    if (converged) expect(values.u[0]).toBeCloseTo(set.start * Math.exp(-set.k), 4);
    else expect(failure).toMatch(/nothing/);
  }
  expect(runs.filter(({ converged }) => converged)).toHaveLength(4);
  expect(readFileSync(join(folder, "r.csv"), "utf8").trim().split("\n")).toHaveLength(7);
  expect(readFileSync(join(folder, "r.svg"), "utf8")).toContain("start = 3");
});

test.each([
  ["--set kk=1,2", /"kk" is not under define.*k/],
  ["--method stiff --option colour=1", /not an option of stiff/],
  ["--set k=1 --out r.txt", /names no format/],
  ["--set k=1 --queue http://:hunter2@127.0.0.1", /not the address/],
  ["--set k=1 --queu=redis://:hunter2@127.0.0.1", /unknown option/],
])("%s is refused before any solve", (args, reason) => {
  const run = rbf(folderWith(files), "sweep", "decay.yaml", ...args.split(" "));
  expect([run.status, run.stdout]).toEqual([2, ""]);
  expect(run.stderr).toMatch(reason);
  expect(run.stderr).not.toContain("hunter2");
});

test("a killed sweep resumes, and counts each case once", async () => {
  const folder = folderWith(files);
  vi.stubEnv("XDG_CACHE_HOME", folder);
  const args = "sweep decay.yaml --set k=0.01:0.01:4 --at end.csv --workers 1 --json".split(" ");
  const first = spawn(process.execPath, [command(), ...args], { cwd: folder });
  await vi.waitUntil(() => existsSync(join(folder, "rbf")) && readdirSync(join(folder, "rbf")).length > 0, {
    timeout: 60_000,
    interval: 5,
  });
  first.kill("SIGKILL");
  await once(first, "exit");
  const second = rbf(folder, ...args);
  vi.unstubAllEnvs();
  expect(second.stderr).toMatch(/\d+ of 400 results are from an earlier run/);
  const { runs } = JSON.parse(second.stdout) as { runs: Run[] };
  expect(runs).toHaveLength(400);
  runs.forEach(({ values }, i) => expect(values.u[0]).toBeCloseTo(Math.exp(-(i + 1) / 100), 3));
  expect(readdirSync(join(folder, "rbf"))).toEqual([]);
});

test("samples do not depend on the number of workers", () => {
  const folder = folderWith({
    ...files,
    "random.yaml": decay.replace(
      "define: { k: 1, start: 1 }",
      "random: { k: { uniform: [1, 2] }, start: { normal: [1, 0.1] } }",
    ),
  });
  const [one, two] = ["1", "2"].map((workers) => ({
    ...JSON.parse(
      rbf(folder, ..."solve random.yaml --samples 160 --at end.csv --json --workers".split(" "), workers).stdout,
    ),
    seconds: 0,
  }));
  expect(two).toEqual(one);
  expect(one.method).toBe("monte-carlo");
  expect(Math.abs(one.values.u[0] - (Math.exp(-1) - Math.exp(-2)))).toBeLessThan(4 * one.samplingError.u[0]);
});
