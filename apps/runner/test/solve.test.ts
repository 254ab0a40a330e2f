import { readTable } from "@rbf/suite";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, folderWith, rbf } from "./rbf.js";

const files = {
  "decay.yaml": "time: [0, 2]\ndefine: { k: 1 }\nequation: dt(u) = -k * u\ninitial: u = 1\nexact: u = exp(-k * t)\n",
  "disk.yaml": `domain: { disk: { center: [0, 0], radius: 1 } }
equation: -lap(u) = 4
boundary: { all: u = 0 }
outputs: { volume: total(u) }
`,
  "broken.yaml": "time: [0, 1]\ninitial: u = 1\nequation: dt(u) = -rate * u\n",
  "times.csv": "t\n1\n5\n",
  "points.csv": "x,y\n0.5,0\n2,2\n",
};

test("solves with the options given, and prints one object", () => {
  const run = rbf(
    folderWith(files),
    "solve",
    "decay.yaml",
    "--set",
    "k=3",
    "--tol",
    "1e-8",
    "--at",
    "times.csv",
    "--json",
  );
  expect(run.status).toBe(0);
  const result = JSON.parse(run.stdout);
  expect(result).toMatchObject({ converged: true, values: { u: [expect.closeTo(Math.exp(-3), 7), null] } });
  expect(result.error).toBeLessThan(3e-8);
  expect(run.stderr).toMatch(/^warning: 1 of 2 points/);
});

test("writes every format", () => {
  const folder = folderWith(files);
  const outputs = ["a.csv", "a.json", "a.vtu", "a.pvd", "a.png", "a.svg", "a.html"];
  const run = rbf(folder, "solve", "disk.yaml", ...outputs.flatMap((name) => ["--out", name]));
  expect(run.status, run.stderr).toBe(0);
  expect(run.stdout).toMatch(/volume +1\.57/);
  expect(readdirSync(folder).sort()).toEqual([...Object.keys(files), ...outputs, "a_0000.vtu"].sort());
  const table = readTable(readFileSync(join(folder, "a.csv")), "a.csv");
  const [x, y, u] = ["x", "y", "u"].map((name) => table.numbers(name));
  u.forEach((value, i) => expect(value).toBeCloseTo(1 - x[i] ** 2 - y[i] ** 2, 3));
  expect(JSON.parse(readFileSync(join(folder, "a.json"), "utf8")).values.u).toEqual([...u]);
});

test.each([
  ["solve broken.yaml", /^error: broken.yaml:3: equation: The name "rate" is not defined/],
  ["solve decya.yaml", /Cannot read decya.yaml.*Did you mean "decay.yaml"/],
  ["solve .", /it is a folder/],
  ["solve decay.yaml --method stif", /Did you mean "stiff"/],
  ["solve decay.yaml --method kansa", /kansa does not apply/],
  ["solve decay.yaml --method stiff --option nonsense=1", /Unknown key "nonsense"/],
  ["solve decay.yaml --set c=1", /"c" cannot be set/],
  ["solve decay.yaml --set k=2+", /The value set for k/],
  ["solve decay.yaml --set k", /NAME=VALUE/],
  ["solve decay.yaml --tol tight", /--tol: Expected a number/],
  ["solve decay.yaml --tolerance 1", /unknown option/],
  ["solve decay.yaml --times 0:1:3", /3 is outside/],
  ["solve decay.yaml --times 0:0:1", /start:step:end/],
  ["solve decay.yaml --at points.csv", /points.csv:1: There is no column "t"/],
  ["solve decay.yaml --out a.csv --out a.pdf", /a.pdf.*Choose from/],
  ["solve decay.yaml --out a.csv --out absent/a.csv", /no such file or folder/],
  ["solve decay.yaml --at times.csv --out ./times.csv", /it is an input/],
  ["slove decay.yaml", /Did you mean solve/],
  ["bench absent", /Cannot read absent/],
  ["bench decay.yaml --method stif", /Did you mean "stiff"/],
  ["reproduce absent", /There is no paper "absent"/],
])("rbf %s is refused, and writes nothing", (line, message) => {
  const folder = folderWith(files);
  const { status, stderr } = rbf(folder, ...line.split(" "));
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
  expect(readdirSync(folder).sort()).toEqual(Object.keys(files).sort());
});

test("a link to an input is not written through", () => {
  const folder = folderWith(files);
  symlinkSync("times.csv", join(folder, "link.csv"));
  expect(rbf(folder, "solve", "decay.yaml", "--at", "times.csv", "--out", "link.csv").status).toBe(2);
  expect(readFileSync(join(folder, "times.csv"), "utf8")).toBe(files["times.csv"]);
});

test("a tolerance out of reach gives status 3, the reason and the best result", () => {
  const folder = folderWith(files);
  const run = rbf(folder, "solve", "decay.yaml", "--tol", "1e-30", "--time-limit", "20", "--out", "a.json");
  expect(run.status, run.stderr).toBe(3);
  expect(run.stderr).toMatch(/against a tolerance of 1.0e-30/);
  const { converged, error } = JSON.parse(readFileSync(join(folder, "a.json"), "utf8"));
  expect([converged, error < 1e-6]).toEqual([false, true]);
});

test("an interrupted series leaves no file", async () => {
  const rod =
    "domain: { interval: { from: 0, to: 1 } }\ntime: [0, 1]\nequation: dt(u) = lap(u)\ninitial: u = sin(pi * x)\nboundary: { all: u = 0 }";
  const cwd = folderWith({ "rod.yaml": rod });
  const args = ["solve", "rod.yaml", "--tol", "1e-2", "--times", "0:0.0002:1", "--out", "a.pvd"];
  const child = spawn(process.execPath, [command(), ...args], { cwd, stdio: "ignore" });
  const watcher = watch(cwd).once("change", () => child.kill("SIGINT"));
  const [status] = await once(child, "exit");
  watcher.close();
  expect([status, readdirSync(cwd)]).toEqual([130, ["rod.yaml"]]);
});

test("methods says which apply, and why the others do not", () => {
  const { methods } = JSON.parse(rbf(folderWith(files), "methods", "decay.yaml", "--json").stdout);
  expect(methods).toContainEqual(expect.objectContaining({ name: "stiff", applies: true }));
  expect(methods).toContainEqual(
    expect.objectContaining({ name: "kansa", applies: false, reason: expect.stringMatching(/time/) }),
  );
});

test("the answer is the same on any number of threads", () => {
  const folder = folderWith(files);
  const [alone, shared] = ["1", "3"].map((threads) => {
    const flags = ["--method", "rbf-fd", "--nodes", "3000", "--at", "points.csv", "--threads", threads, "--json"];
    return { ...JSON.parse(rbf(folder, "solve", "disk.yaml", ...flags).stdout), seconds: 0 };
  });
  expect(alone.values.u[0]).toBeCloseTo(0.75, 8);
  expect(shared).toEqual(alone);
});

test("a solve that fails still gives the problem's warnings, which may be the cause", () => {
  const disks = `domain: { union: [{ disk: { center: [0, 0], radius: 1 } }, { disk: { center: [3, 0], radius: 1 } }] }
equation: lap(u) = 0
boundary: { where x < 1.5: u = x, rest: dn(u) = nx }`;
  const { status, stderr } = rbf(folderWith({ "disks.yaml": disks }), "solve", "disks.yaml", "--method", "rbf-fd");
  expect(stderr).toMatch(/^warning: disks.yaml:3: boundary: The domain is 2 separate bodies.*\nerror: .*singular/);
  expect(status).toBe(3);
});
