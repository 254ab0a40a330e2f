import { limits, type LimitName } from "@rbf/core";
import { strToU8, zipSync } from "fflate";
import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, folderWith, root } from "./rbf.js";

type Files = Record<string, string | Uint8Array | number>;

/** Runs the command with little memory. A number stands for a file of that many zero bytes. */
function capped(files: Files, args: string): { status: number | null; stdout: string; stderr: string } {
  const folder = folderWith();
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), typeof content === "number" ? "" : content);
    if (typeof content === "number") truncateSync(join(folder, name), content);
  }
  const words = ["--max-old-space-size=256", command(), ...args.split(" ")];
  return spawnSync(process.execPath, words, { cwd: folder, encoding: "utf8", timeout: 120_000 });
}

const past = (name: LimitName): number => limits[name].most + 1;
const lines = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");
const nested = (open: string, core: string, count: number, close = ")"): string =>
  open.repeat(count) + core + close.repeat(count);

const bar = (source = "1", more = ""): Files => ({
  "p.yaml": `domain: { interval: { from: 0, to: 1 } }\nequation: dxx(u) = ${source}\nboundary: { all: u = 0 }\n${more}`,
});
/** Definitions a0 to a<count>, each made from the one before. */
const chain = (count: number, next: (before: string, i: number) => string): string =>
  `define:\n  a0: x\n${lines(count, (i) => `  a${i + 1}: "${next(`a${i}`, i)}"`)}`;
const shape = (path: string, content: Files[string]): Files => ({
  "p.yaml": `domain: { file: { path: ${path}, coordinates: plane } }\nequation: lap(u) = 1\nboundary: { all: u = 0 }`,
  [path]: content,
});
const cooling = { "p.yaml": `${bar("dt(u)")["p.yaml"]}time: [0, 1]\ninitial: u = 0\ndefine: { a: 1, b: 1 }` };

function workbook(rows: string, statedSize?: number): Uint8Array {
  const zip = zipSync({
    "xl/workbook.xml": strToU8('<sheet r:id="a"/>'),
    "xl/_rels/workbook.xml.rels": strToU8('<Relationship Id="a" Target="s.xml"/>'),
    "xl/s.xml": strToU8(rows),
  });
  // The size of the last part, as the archive's directory states it.
  const bytes = Buffer.from(zip);
  if (statedSize) bytes.writeUInt32LE(statedSize, bytes.lastIndexOf("PK\x01\x02") + 24);
  return bytes;
}

/** Text that packs badly, for the archive must be long enough to hold what it states. */
const noise = (): string => lines(100_000, (i) => String(Math.sin(i)));

function binaryStl(count: number): Uint8Array {
  const bytes = Buffer.alloc(84 + 50 * count);
  bytes.writeUInt32LE(count, 80);
  return bytes;
}

const solve = "solve p.yaml";
const fit = "interpolate t.csv";
// prettier-ignore
const refusals: [limit: LimitName, what: string, files: () => Files, args: string, place: RegExp][] = [
  ["fileSize", "a file", () => ({ "t.csv": past("fileSize") }), fit, /t.csv/],
  ["fileSize", "a zip that swells", () => ({ "t.csv": workbook(noise(), past("fileSize")) }), fit, /t.csv: The unpacked/],
  ["problemSize", "a problem file", () => bar("1", "#".repeat(past("problemSize"))), solve, /p.yaml/],
  ["nesting", "brackets in YAML", () => bar("1", `title: ${"[".repeat(1e6)}`), solve, /p.yaml:4/],
  ["nesting", "lists in YAML", () => bar("1", `title:\n${"- ".repeat(1e5)}1`), solve, /p.yaml:5/],
  ["nesting", "aliases of aliases", () => bar("1", `a0: &a0 1\n${lines(900, (i) => `a${i + 1}: &a${i + 1} [*a${i}]`)}`), solve, /p.yaml:105/],
  ["nesting", "parentheses", () => bar(nested("(", "x", 5000)), solve, /p.yaml:2: equation/],
  ["nesting", "definitions", () => bar("a500", chain(500, (a) => a)), solve, /p.yaml:405: define.a400/],
  ["nesting", "GeoJSON", () => shape("a.json", nested('{"type":"Feature","geometry":', "null", 1e5, "}")), solve, /p.yaml:1: .*a.json/],
  ["nesting", "SVG", () => shape("a.svg", '<g transform="scale(1)">'.repeat(1e5)), solve, /p.yaml:1: .*a.svg/],
  ["aliases", "aliases", () => bar("1", `a: &a 1\nb: [${"*a,".repeat(1e4)}]`), solve, /p.yaml:5/],
  ["expandedValues", "aliases that multiply", () => bar("1", `a0: &a0 1\n${lines(12, (i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(10)}]`)}`), solve, /p.yaml:10/],
  ["formulaLength", "a formula", () => bar("1".padEnd(past("formulaLength"), "0")), solve, /p.yaml:2: equation/],
  ["formulaDepth", "a sum", () => bar(`x${"+x".repeat(5e4)}`), solve, /p.yaml:2: equation/],
  ["formulaDepth", "sums through definitions", () => bar("a90", chain(90, (a) => a + "+x".repeat(900))), solve, /p.yaml:7: define.a2/],
  ["formulaNesting", "calls through definitions", () => bar("a11", chain(11, (a) => nested("sin(", a, 90))), solve, /p.yaml:12: define.a7/],
  ["formulaDepth", "the derivative of a product", () => bar(`dx(x${"*sin(x)".repeat(990)})`), solve, /p.yaml:2: equation/],
  ["formulaSize", "derivatives", () => bar(nested("dxxxxxxxx(", "tan(exp(x) / (1 + x^x))", 20)), solve, /p.yaml:2: equation/],
  ["formulaSize", "derivatives through definitions", () => bar("a60", chain(60, (a) => `dx(sin(${a}) * ${a})`)), solve, /p.yaml:2: equation/],
  ["formulaSize", "vectors that double", () => bar("a60", chain(60, (a) => `[${a}, ${a}]`)), solve, /p.yaml:\d+: define.a\d+/],
  ["formulaSize", "integrals that double", () => bar("a40", chain(40, (a, i) => `integral(${a}, r${i}, 0, 1) + integral(${a}, s${i}, 0, 1)`)), solve, /p.yaml:\d+: define.a\d+/],
  ["tableRows", "a table", () => ({ "t.csv": `x,f\n${"1,2\n".repeat(past("tableRows"))}` }), fit, /t.csv/],
  ["tableColumns", "a header", () => ({ "t.csv": `x,${lines(past("tableColumns"), (i) => `f${i}`).replaceAll("\n", ",")}\n1,2` }), fit, /t.csv:1/],
  ["tableCells", "a wide table", () => ({ "t.csv": `x,f\n1,2\n${`${",".repeat(1000)}\n`.repeat(past("tableCells") / 1000)}` }), fit, /t.csv/],
  ["tableCells", "a sparse sheet", () => ({ "t.csv": workbook('<row><c r="XFD1"><v>1</v></c></row>'.repeat(5000)) }), fit, /t.csv/],
  ["pointSources", "wells", () => ({ ...bar("q", "define: { q: { points: w.csv, column: q } }"), "w.csv": `x,q\n${"0.5,1\n".repeat(past("pointSources"))}` }), solve, /p.yaml:4: define.q: w.csv/],
  ["geometrySize", "a drawing", () => shape("a.svg", past("geometrySize")), solve, /p.yaml:1: .*a.svg/],
  ["coordinate", "a rectangle", () => ({ "p.yaml": "domain: { rectangle: { from: [0, 0], to: [1e308, 1] } }" }), solve, /p.yaml:1: domain.rectangle.to/],
  ["coordinate", "a curve", () => ({ "p.yaml": "domain: { curve: { x: 1e308, y: sin(s) } }" }), solve, /p.yaml:1: domain.curve/],
  ["bends", "a curve", () => ({ "p.yaml": "domain: { curve: { r: 1, range: [0, 1e9] } }" }), solve, /p.yaml:1: domain.curve/],
  ["outlines", "circles", () => shape("a.svg", '<circle r="1"/>'.repeat(past("outlines"))), solve, /a.svg/],
  ["triangles", "an STL file", () => shape("a.stl", binaryStl(past("triangles"))), solve, /a.stl/],
  ["faceCorners", "an OBJ file", () => shape("a.obj", `v 0 0 0\nf${" 1".repeat(1e6)}`), solve, /a.obj: The face on line 2/],
  ["nodes", "solve", bar, `${solve} --nodes 1e9`, /--nodes/],
  ["nodes", "bench", bar, "bench p.yaml --nodes 10,1e9", /--nodes/],
  ["samples", "solve", bar, `${solve} --samples 1e12`, /--samples/],
  ["eigenvalues", "a count", () => bar("-lambda * u", "eigen: { count: 1e6 }"), solve, /p.yaml:4: eigen.count/],
  ["times", "a range", () => cooling, `${solve} --times 0:1e-12:1`, /--times/],
  ["resultPoints", "points at times", () => ({ ...cooling, "at.csv": `x\n${"0.5\n".repeat(1000)}` }), `${solve} --times 0:1e-5:1 --at at.csv`, /--times/],
  ["resultPoints", "a grid", () => ({ "t.csv": "x,y,f\n0,0,1\n1,0,2\n0,1,3\n1,1,5" }), `${fit} --grid 9000`, /--grid: 9000x9000/],
  ["cases", "a range", () => cooling, "sweep p.yaml --set a=0:1e-12:1", /--set/],
  ["cases", "combinations", () => cooling, "sweep p.yaml --set a=1:1:2000 --set b=1:1:2000", /4000000 combinations/],
  ["workers", "a sweep", () => cooling, "sweep p.yaml --set a=1 --workers 1e6", /--workers/],
];

test.each(refusals)("past the limit %s, %s is refused with its place", (name, _, files, args, place) => {
  const { status, stderr } = capped(files(), args);
  expect(stderr.replaceAll(",", "")).toContain(`past the limit of ${limits[name].most} ${limits[name].unit}.`);
  expect(stderr).toMatch(place);
  expect(status).toBe(2);
});

test.each([
  ["the longest sum", bar(`x${"+x".repeat(limits.formulaDepth.most - 5)}`), limits.formulaDepth.most - 4],
  [
    "the longest sum, differentiated",
    bar(`dx(x^2${"+x^2".repeat(limits.formulaDepth.most - 6)})`),
    2 * (limits.formulaDepth.most - 5),
  ],
  [
    "definitions that double",
    bar(
      "a60 / 2^60",
      chain(60, (a) => `${a} + ${a}`),
    ),
    1,
  ],
])("within the limits, %s is solved", (_, files, slope) => {
  const { stdout, stderr } = capped({ ...files, "at.csv": "x\n0.5" }, `${solve} --nodes 20 --at at.csv --json`);
  expect(stderr).toBe("");
  // u'' = c x gives u = c (x³ − x) / 6.
  expect(JSON.parse(stdout).values.u[0] / slope).toBeCloseTo(-1 / 16, 6);
});

test("a misspelling of a very long name gets a plain answer", () => {
  const name = "a".repeat(30_000);
  const { status, stderr } = capped(bar(`${name}b`, `define: { "${name}": 1 }`), solve);
  expect([status, stderr.includes("is not defined")]).toEqual([2, true]);
});

test("every limit is tested, and is in the manual with its value", () => {
  expect(new Set(refusals.map(([name]) => name))).toEqual(new Set(Object.keys(limits)));
  const rows = readFileSync(join(root, "docs", "limits.md"), "utf8").matchAll(
    /^\| `(\w+)` +\| ([\d,e+]+) ([^|]+?) +\|/gm,
  );
  const listed = Array.from(rows, ([, name, most, unit]) => [name, { most: Number(most.replaceAll(",", "")), unit }]);
  expect(Object.fromEntries(listed)).toEqual(limits);
});
