import { readTable } from "@rbf/suite";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, rbf, root } from "./rbf.js";

const sites = Array.from({ length: 30 }, (_, i) =>
  [(i * 0.618034) % 1, (i * 0.414214) % 1].map((x) => Number((10 * x).toFixed(3))),
);
const tableOf = (header: string, cells = ([x, y]: number[]): unknown[] => [x, y, x + 2 * y]): string =>
  [header, ...sites.map((site) => cells(site).join())].join("\n");
const files = { "wells.csv": tableOf("X,Y,Depth"), "at.csv": "y;x\n2,5;4\n;1\n90;90\n" };
const words = (text: string): string[] => text.split(" ");

test("it finds its columns, keeps the order of the points and flags the far ones", () => {
  const run = rbf(
    folderWith(files),
    ...words("interpolate wells.csv --at at.csv --derivatives 2 --uncertainty --json"),
  );
  const { values, outside, options, crossValidation, warnings } = JSON.parse(run.stdout);
  expect(values.Depth).toEqual([expect.closeTo(9, 9), null, expect.closeTo(270, 6)]);
  expect([values["d(Depth)/d(Y)"][0], values["d2(Depth)/d(X)d(Y)"][0], values["uncertainty(Depth)"][0]]).toEqual(
    [2, 0, 0].map((x) => expect.closeTo(x, 8)),
  );
  expect([outside, options.Depth.sites, crossValidation.Depth.sites]).toEqual([[false, false, true], 30, 30]);
  expect(warnings).toEqual([expect.stringMatching(/Point 2.*missing/), expect.stringMatching(/Point 3.*far outside/)]);
  expect(run.stderr).toContain(warnings[1]);
});

test("a saved model gives identical values, and cannot be changed by options", () => {
  const folder = folderWith({ ...files, "wells.csv": tableOf("a,b,f", ([x, y]) => [x, y, Math.sin(x * y)]) });
  const first = rbf(
    folder,
    ...words("interpolate wells.csv --coords a,b --smoothing auto --save fit.model --grid 4x3 --json"),
  );
  const second = rbf(folder, ...words("interpolate fit.model --grid 4x3 --json"));
  expect(JSON.parse(second.stdout).values.f).toHaveLength(12);
  expect(JSON.parse(second.stdout).values).toEqual(JSON.parse(first.stdout).values);
  expect(rbf(folder, ...words("interpolate fit.model --kernel cubic")).stderr).toMatch(
    /saved model, which --kernel cannot change/,
  );
  expect(rbf(folder, ...words("interpolate fit.model --coords b,a")).stderr).toMatch(/in the order a,b/);
});

test("every output holds the field, and a header that is a formula or markup stays text", () => {
  const name = "=1+<b>&</b>";
  const folder = folderWith({ "wells.csv": tableOf(`x,y,${name}`) });
  const outputs = ["csv", "json", "vtu", "svg", "png", "geojson", "asc"].flatMap((format) => [
    "--out",
    `out.${format}`,
  ]);
  const run = rbf(folder, ...words("interpolate wells.csv --grid 5x3 --bounds 1,2,9,6 --levels 11"), ...outputs);
  const read = (format: string): string => readFileSync(join(folder, `out.${format}`), "latin1");
  expect([run.status, run.stderr]).toEqual([0, ""]);
  expect(read("csv").split("\n")[0]).toBe(`x,y,'${name}`);
  expect(JSON.parse(read("json")).values[name][14]).toBeCloseTo(21, 9);
  for (const format of ["vtu", "svg"])
    expect([read(format).includes("<b>"), read(format).includes("=1+&")]).toEqual([false, true]);
  expect(read("vtu")).toContain('NumberOfPoints="15" NumberOfCells="16"');
  expect(read("png").slice(1, 4)).toBe("PNG");
  const [{ properties, geometry }] = JSON.parse(read("geojson")).features;
  expect(properties).toEqual({ name, level: 11 });
  for (const [x, y] of geometry.coordinates[0]) expect(x + 2 * y).toBeCloseTo(11, 9);
  const lines = read("asc").split("\n");
  expect(lines.slice(0, 5)).toEqual(["ncols 5", "nrows 3", "xllcorner 0", "yllcorner 1", "cellsize 2"]);
  expect(lines[6].split(" ").map(Number)).toEqual([13, 15, 17, 19, 21].map((value) => expect.closeTo(value, 9)));
});

test("one and three coordinates have pictures too", () => {
  const folder = folderWith({
    "line.csv": tableOf("x,f", ([x]) => [x, x * x]),
    "cloud.csv": tableOf("x,y,z,f", ([x, y]) => [x, y, (x * y) % 7, x]),
  });
  for (const file of ["line.csv", "cloud.csv"])
    expect(rbf(folder, "interpolate", file, ...words("--out a.svg --out a.vtu")).status).toBe(0);
  expect(readFileSync(join(folder, "a.svg"), "utf8")).toContain("f at z = ");
});

test.each([
  ["wells.csv --values dept", /no column "dept". Did you mean "Depth"/],
  ["wells.csv --coords x,X", /named twice/],
  ["wells.csv --grid 2x2x2 --json", /3 counts for 2 coordinates/],
  ["wells.csv --grid many", /such as 200x200/],
  ["wells.csv --smoothing lots", /a number or auto/],
  ["wells.csv --out wells.csv", /it is an input/],
  ["wells.csv --at at.csv --save at.csv", /it is an input/],
  ["wells.csv --coords x --out a.asc", /needs 2 coordinates/],
  ["bad.csv", /bad.csv:3: "deep" in the column f is not a number/],
  ["other.csv", /Give --coords and --values from: p, q, r/],
])("%s is refused with its cause", (args, message) => {
  const folder = folderWith({ ...files, "bad.csv": "x,y,f\n0,0,1\n1,0,deep\n0,1,2\n", "other.csv": tableOf("p,q,r") });
  const run = rbf(folder, "interpolate", ...words(args));
  expect([run.status, run.stderr, existsSync(join(folder, "a.asc"))]).toEqual([
    2,
    expect.stringMatching(message),
    false,
  ]);
});

const examples = join(root, "examples", "interpolation");
const commands = [
  ...readFileSync(join(examples, "README.md"), "utf8").matchAll(
    /^rbf (interpolate .*--at (\S+).*)\n# largest error (\S+)/gm,
  ),
];

test.each(commands.map((match) => match.slice(1)))(
  "the example rbf %s has the error that it states",
  (args, check, stated) => {
    const { values } = JSON.parse(rbf(examples, ...words(args), "--json").stdout) as {
      values: Record<string, number[]>;
    };
    const exact = readTable(readFileSync(join(examples, check)), check);
    const errors = Object.entries(values).flatMap(([name, column]) => [
      ...exact.numbers(name).map((value, i) => Math.abs(value - column[i])),
    ]);
    expect(Math.max(...errors) / Number(stated)).toBeCloseTo(1, 1);
  },
);
