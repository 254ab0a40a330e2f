import type { Solution } from "@rbf/core";
import { expect, test } from "vitest";
import { picturesOf, readTable, resultWriter, summarise, type Sampling } from "../../src/index.js";
import { resultPaths } from "../../src/internal.js";
import { fieldOf, load, solutionWith } from "../known.js";

const plate =
  "domain: { difference: [rectangle: { from: [0, 0], to: [2, 1] }, rectangle: { from: [0.5, 0.25], to: [1.5, 0.75] }] }";
const steady = (domain: string, more = ""): string =>
  `${domain}\nequation: lap(u) = 0\nboundary: { all: u = 0 }\n${more}`;
const known = (text: string, ...formulas: string[]): Solution => solutionWith(load(text).problem, formulas);
const transient = known(
  `${plate}\ntime: [0, 2]\nequation: dt(u) = lap(u)\ninitial: u = 0\nboundary: { all: u = 0 }\noutputs: { heat: total(u) }`,
  "x * t",
);
const at = { points: Float64Array.of(0.25, 0.5, 1, 0.5), count: 2 };

function written(solution: Solution, path: string, sampling: Sampling = {}): Map<string, string> {
  const files = resultWriter(solution, summarise(solution, sampling), sampling)(path);
  return new Map(Array.from(files, (file) => [file.path, file.content as string]));
}

function arrayIn(vtu: string | undefined, name: string): number[] {
  const [, type, text] = new RegExp(`type="(\\w+)" Name="${name}"[^>]*>([^<]*)`).exec(vtu ?? "") ?? [];
  const bytes = Buffer.from(text, "base64");
  expect(bytes.readUInt32LE(0)).toBe(bytes.length - 4);
  const { buffer } = Uint8Array.from(bytes.subarray(4));
  return [...(type === "Float64" ? new Float64Array(buffer) : new Int32Array(buffer))];
}

test("a summary has values in the order of the points, and null outside", () => {
  const solution = known(steady(plate, "outputs: { slope: dx(u), area: total(1), top: peak(u) }"), "x^2 + y");
  const summary = JSON.parse(JSON.stringify(summarise(solution, { at })));
  expect(summary.values).toEqual({ u: [0.5625, null], slope: [0.5, null] });
  expect(summary.totals.area).toBeCloseTo(1.5, 10);
  expect(summary.peaks.top.value).toBeCloseTo(5, 6);
  expect(summary.warnings).toEqual([expect.stringMatching(/1 of 2 points .* point 2/)]);
});

test("a CSV has every point at every time, with that time's totals", () => {
  const table = readTable(
    written(transient, "a.csv", { at, times: Float64Array.of(1, 2) }).get("a.csv") ?? "",
    "a.csv",
  );
  expect([...table.numbers("t")]).toEqual([1, 1, 2, 2]);
  expect([...table.numbers("u", { gaps: true })]).toEqual([0.25, NaN, 0.5, NaN]);
  expect([...table.numbers("heat")]).toEqual([1.5, 1.5, 3, 3].map((value) => expect.closeTo(value, 9)));
});

test("the triangles of a VTU series tile the domain, and carry the values of their time", () => {
  const sampling = { times: Float64Array.of(0.5, 2) };
  const files = written(transient, "out/a.pvd", sampling);
  expect([...files.keys()]).toEqual(resultPaths("out/a.pvd", transient.problem, sampling));
  expect(files.get("out/a.pvd")).toContain('<DataSet timestep="2" file="a_0001.vtu"/>');
  const [points, u, corners] = ["points", "u", "connectivity"].map((name) =>
    arrayIn(files.get("out/a_0001.vtu"), name),
  );
  expect(u).toEqual(u.map((_, i) => 2 * points[3 * i]));
  let area = 0;
  for (let k = 0; k < corners.length; k += 3) {
    const [a, b, c] = corners.slice(k, k + 3).map((i) => points.slice(3 * i));
    area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  }
  expect(area).toBeCloseTo(1.5, 10);
});

test("a solid has values all over its surface, and is drawn with a slice", () => {
  const solution = known(steady("domain: { ball: { center: [0, 0, 1], radius: 1 } }"), "z");
  const vtu = written(solution, "a.vtu").get("a.vtu");
  expect(arrayIn(vtu, "u")).toEqual(arrayIn(vtu, "points").filter((_, i) => i % 3 === 2));
  expect(picturesOf(solution, {}, 2000).map(({ title }) => title)).toEqual(["u", "u in the plane y = 0"]);
});

test("modes and deviations get columns and pictures of their own", () => {
  const { problem } = load(`${plate}\neigen: { count: 2 }\nequation: -lap(u) = lambda * u\nboundary: { all: u = 0 }`);
  const [x, y] = [fieldOf(problem, ["x"]), fieldOf(problem, ["y"])];
  const modes = solutionWith(problem, { kind: "modes", eigenvalues: Float64Array.of(3, 4), modes: [x, y] });
  expect(written(modes, "a.csv", { at }).get("a.csv")).toBe("x,y,u_mode1,u_mode2\n0.25,0.5,0.25,0.5\n1,0.5,,\n");
  expect(picturesOf(modes, {}, 500).map(({ title }) => title)).toEqual(["Mode 1: lambda = 3", "Mode 2: lambda = 4"]);
  const random = solutionWith(load(steady(plate)).problem, { kind: "random", mean: x, deviation: y });
  expect(summarise(random, { at }).deviation?.u[0]).toBe(0.5);
  expect(picturesOf(random, {}, 500).map(({ title }) => title)).toEqual(["Mean of u", "Standard deviation of u"]);
});

test("an equation in time has curves and a phase portrait, but no VTU", () => {
  const solution = known("time: [0, 6]\nequation: dtt(u) = -u\ninitial: [u = 1, dt(u) = 0]", "cos(t)");
  expect(picturesOf(solution).map(({ title }) => title)).toEqual(["u", "Phase portrait"]);
  expect(summarise(solution, { times: Float64Array.of(0, 2) }).values).toEqual({ u: [1, Math.cos(2)] });
  expect(() => resultPaths("a.vtu", solution.problem)).toThrow(/no domain/);
});

test("a page has a frame for each time, and the user's text stays text", () => {
  const hostile = { ...transient, problem: { ...transient.problem, title: "</title><script>x()</script>" } };
  const page = written(hostile, "a.HTML", { times: Float64Array.of(0, 1, 2) }).get("a.HTML");
  expect(page?.match(/<template/g)).toHaveLength(3);
  expect(page?.match(/<script>/g)).toHaveLength(1);
});
