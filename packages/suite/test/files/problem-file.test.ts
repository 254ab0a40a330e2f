import { evaluateAt, findNodes, limits, type Problem } from "@rbf/core";
import { describe, expect, test } from "vitest";
import { readProbes } from "../../src/index.js";
import { load } from "../known.js";

const wall = `title: Wall
domain:
  difference:
    - rectangle: { from: [0, 0], to: [2, 1] }
    - disk: { center: [1, 0.5], radius: r, name: pipe }
define:
  r: 0.2
  k: 1 + x / 2
equation: -div(k * grad(u)) = 0
boundary:
  pipe: u = 100
  rest: dn(u) = 0
`;

const valueOf = (problem: Problem, formula: string, ...point: number[]): number =>
  evaluateAt([problem.read(formula)], problem.coordinates, { points: Float64Array.from(point) })[0][0];

test("a set value reaches the shapes", () => {
  expect(load(wall, {}, { r: 0.3 }).problem.domain?.measure).toBeCloseTo(2 - 0.09 * Math.PI, 8);
  expect(() => load(wall, {}, { K: 2 })).toThrow(/"K" cannot be set.*Did you mean "k"/);
});

test.each([
  ["JSON with tabs", JSON.stringify({ time: [0, 1], equation: "dt(u) = u", initial: "u = 1" }, null, "\t")],
  ["Windows text", "\uFEFFtime: [0, 1]\r\nequation: dt(u) = u\r\ninitial: u = 1\r\n"],
  ["narrow and invisible blanks", "\u200btime:\u202f[0,\u20091]\nequation: dt(u)\u2060 = u\ninitial: u = 1\n"],
  ["short numbers", "time: [0e-3, .1e1]\nequation: dt(u) = \u2212.5 * u\ninitial: u = 1e\u22123\n"],
  ["pasted text", "```yaml\ntitle:\ntime:\u00a0[0, 1]\nequation: dt(u) = u\ninitial: u = 1\n```\n"],
])("reads %s", (_, text) => expect(load(text).problem.time).toEqual([0, 1]));

test("a typeset minus makes a number, and a leading zero never an octal one", () => {
  const { problem } = load(`%YAML 1.1\n---\n${wall}method: { name: kansa, degree: \u22121, epsilon: 010 }`);
  expect(problem.method?.options).toEqual({ degree: -1, epsilon: 10 });
});

test("an alias stands for its anchor, however often it is used", () => {
  const { problem } = load(wall.replace("r: 0.2", `r: &r 0.2\n  v: [${"*r, ".repeat(200)}]`));
  expect(valueOf(problem, "dot(v, v)", 0, 0)).toBeCloseTo(8, 12);
});

test.each([
  ["radius: r", "raduis: r", /^p.yaml:5: .*Did you mean "radius"/],
  ["radius: r", "radius: max(r, 0.1)", /^p.yaml:5: .*needs quotes/],
  ["r: 0.2", "r: 0.2 +", /^p.yaml:7: define.r: /],
  ["x / 2", "2x", /^p.yaml:8: define.k: .*\*/],
  ["equation:", "equaton:", /^p.yaml:9: .*Did you mean "equation"/],
  ["  pipe: u", "  pip: u", /^p.yaml:11: boundary.pip: .*Did you mean "pipe"/],
  ["  rest: dn(u) = 0", "  pipe: u = 1", /^p.yaml:12: This key is repeated/],
  ["  k:", "\tk:", /^p.yaml:8: .*tab/],
  ["title: Wall", "title: Wall: hot", /^p.yaml:1: .*quotes/],
  ["title: Wall", "title: &a [*a]", /^p.yaml:1: The alias \*a stands inside what it names/],
  ["title: Wall", "version: 9\nnovelty: 1", /^p.yaml:1: .*Update rbf/],
  ["x / 2", "1e999 * x", /^p.yaml:8: .*too large/],
  ["x / 2", "x\u200e", /^p.yaml:8: .*U\+200E, which is invisible/],
  ["u = 100", "“u = 100”", /^p.yaml:11: .*straight quotes/],
  ["domain:", "Domain:", /^p.yaml:2: .*Did you mean "domain"/],
  ["1 + x / 2", "{ Points: a.csv, column: q }", /^p.yaml:8: .*Did you mean "points"/],
  ["1 + x / 2", "[{ of: [x], value: 1 }]", /^p.yaml:8: .*Write a formula/],
  ["1 + x / 2", "!!set { a }", /^p.yaml:8: .*tag/],
  ["1 + x / 2", "*x", /^p.yaml:8: The alias \*x names nothing/],
  [wall, "PK\u0003\u0004\0", /not a text file/],
  [wall, "", /empty/],
  [wall, "x,y", /not a problem file/],
])("places the mistake when %j becomes %j", (right, wrong, message) => {
  expect(() => load(wall.replace(right, wrong))).toThrow(message);
});

describe("a time series", () => {
  const series = (between: string, table: string, end = 7): Problem =>
    load(
      `time: [0, ${end}]\ndefine:\n  q: { data: log.csv, column: q, between: ${between} }\nequation: dt(u) = q\ninitial: u = 0`,
      { "log.csv": table },
    ).problem;
  const log = "t,q\n7,1\n0,0\n2,4\n2.5,\n3,4\n";
  const breakpoints = (problem: Problem): unknown =>
    findNodes(problem.read("q"), () => true).map((e) => e.kind === "opaque" && e.source.breakpoints)[0];

  test("is linear between its rows, in any order and with gaps", () => {
    const problem = series("linear", log);
    expect([1, 2.5, 5, 7].map((t) => valueOf(problem, "q", t))).toEqual([2, 4, 2.5, 1]);
    expect(valueOf(problem, "dt(q)", 5)).toBe(-0.75);
    expect(breakpoints(problem)).toEqual([0, 2, 3, 7]);
  });

  test("holds each row until the next", () => {
    const problem = series("step", log);
    expect([1.999, 2, 6.9, 7].map((t) => valueOf(problem, "q", t))).toEqual([0, 4, 4, 1]);
    expect(breakpoints(problem)).toEqual([0, 2, 7]);
  });

  test.each([
    [[0, 7], 1],
    [[0, 2, 7], 2],
    [[0, 1, 2.5, 7], 3],
    [[0, 0.3, 2, 3, 5.5, 7], 3],
  ])("is smooth through %j, and exact for degree %i", (times, degree) => {
    const problem = series("smooth", `t,q\n${times.map((t) => `${t},${(t - 1) ** degree}`).join("\n")}`);
    for (const t of [0.1, 2.7, 6.5]) {
      expect(valueOf(problem, "q", t)).toBeCloseTo((t - 1) ** degree, 10);
      expect(valueOf(problem, "dt(q)", t)).toBeCloseTo(degree * (t - 1) ** (degree - 1), 10);
    }
  });

  test("must cover the time span, with one value at each time", () => {
    expect(() => series("linear", log, 8)).toThrow(/^p.yaml:3: define.q: .*t = 0 to 7, but t = 8/);
    expect(() => series("linear", `${log}2,5\n`)).toThrow(/log.csv:7: t = 2 has another value on line 4/);
  });
});

describe("data in space", () => {
  const square = (more: string, files: Record<string, string>): Problem =>
    load(
      `domain: { rectangle: { from: [0, 0], to: [1, 1] } }\nequation: lap(u) = f\nboundary: { all: u = 0 }\n${more}`,
      files,
    ).problem;

  test("a scattered field has the values and slopes of what it samples", () => {
    const sites = Array.from({ length: 81 }, (_, i) => [(i % 9) / 8, Math.floor(i / 9) / 8]);
    const table = `x,y,T\n${sites.map(([x, y]) => [x, y, Math.sin(x + 2 * y)]).join("\n")}`;
    const problem = square("define: { f: { data: f.csv, column: T } }", { "f.csv": table });
    expect(valueOf(problem, "f", 0.3, 0.45)).toBeCloseTo(Math.sin(1.2), 3);
    expect(valueOf(problem, "dy(f)", 0.3, 0.45)).toBeCloseTo(2 * Math.cos(1.2), 2);
    expect(valueOf(problem, "dxy(f)", 0.3, 0.45)).toBeCloseTo(-2 * Math.sin(1.2), 1);
  });

  test("a profile without a coordinate says so", () => {
    const problem = square("define: { f: { data: f.csv, column: f } }", { "f.csv": "y,f\n0,1\n0.3,1.6\n0.5,2\n1,3" });
    expect(valueOf(problem, "f", 0.9, 0.75)).toBeCloseTo(2.5, 6);
    expect(problem.warnings[0].message).toMatch(/no column x/);
  });

  test("a column without values is named", () => {
    expect(() => square("define: { f: { data: f.csv, column: rain } }", { "f.csv": "x,y,rain\n0,0,\n1,1," })).toThrow(
      /"rain" has no values/,
    );
  });

  test("a table of points is a sum of sources", () => {
    const problem = square("define: { f: { points: w.csv, column: rate } }", {
      "w.csv": "x,y,rate\n0.2,0.3,-4\n0.5,0.5,2",
    });
    expect(problem.read("f").key).toBe(
      problem.read("(-4) * delta(x - 0.2, y - 0.3) + 2 * delta(x - 0.5, y - 0.5)").key,
    );
  });

  test("the most sources that a table may hold fit in a formula", () => {
    const { most } = limits.pointSources;
    const rows = Array.from({ length: most }, (_, i) => [(i + 1) / (most + 3), Math.PI / 7, -Math.PI * 1e-9]);
    const problem = square("define: { f: { points: w.csv, column: rate } }", {
      "w.csv": `x,y,rate\n${rows.join("\n")}`,
    });
    expect(findNodes(problem.read("f"), (e) => e.kind === "delta")).toHaveLength(most);
  });

  test.each([
    ["line.csv", "x,y\n0.2,0\n0.6,0"],
    ["line.geojson", '{"type":"Feature","geometry":{"type":"LineString","coordinates":[[0.2,0,9],[0.6,0,9]]}}'],
  ])("a part runs along %s", (name, content) => {
    const { domain } = square(`define: { f: 1 }\nparts: { inlet: { along: ${name}, within: 0.05 } }`, {
      [name]: content,
    });
    const middles = domain?.pieces.filter(({ names }) => names.includes("inlet")).map(({ middle }) => middle);
    expect(middles).toEqual([[expect.closeTo(0.4, 6), 0]]);
  });

  test("a line with a broken position is refused", () => {
    const files = { "l.json": '{"type":"LineString","coordinates":[[null,0],[0.6,0]]}' };
    expect(() => square("parts: { inlet: { along: l.json, within: 0.05 } }", files)).toThrow(
      /\[null,0\] is not a pair/,
    );
  });

  test("points in degrees are projected with the outline", () => {
    const ring = [
      [10, 50],
      [10.1, 50],
      [10.1, 50.1],
      [10, 50.1],
      [10, 50],
    ];
    const file = load(
      "domain: { file: { path: a.geojson, coordinates: lonlat } }\nequation: lap(u) = 0\nboundary: { all: u = 0 }",
      {
        "a.geojson": JSON.stringify({ type: "Polygon", coordinates: [ring] }),
      },
    );
    const { points, stated } = readProbes("x,y\n10.05,50.06", "at.csv", file);
    expect(points[1]).toBeCloseTo(1112, -1);
    expect([...(stated ?? [])]).toEqual([10.05, 50.06]);
  });
});
