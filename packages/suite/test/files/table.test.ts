import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable } from "../../src/index.js";
import { csvOfColumns, csvOfRows } from "../../src/internal.js";

const read = (content: string | Uint8Array, names = ["x", "y"], expected = names): number[][] => {
  const table = readTable(content, "t.csv", expected);
  return names.map((name) => [...table.numbers(name)]);
};

test.each([
  ["commas", "x,y\n1.5,-2\n1200,0.25\n"],
  ["tabs", "x\ty\n1.5\t-2\n1200\t0.25"],
  ["blanks", "  x     y\n  1.5  -2\n  1200  0.25\n"],
  ["semicolons with decimal commas", "x;y\n1,5;-2\n1.200;0,25\n"],
  ["quoted decimal commas", 'x,y\n"1,5",-2\n1200,"0,25"\n'],
  ["thousands and a typeset minus", 'x,y\n1.5,\u22122\n"1,200",2.5E-1\n'],
  ["a byte-order mark and Windows line ends", "\uFEFFx,y\r\n1.5,-2\r\n1200,0.25\r\n"],
  ["old Mac line ends", "x,y\r1.5,-2\r1200,0.25\r"],
  ["a title, empty rows and capitals", "Wells, north field; 2019\n,,\nX,Y,\n\n1.5,-2,\n,,\n1200,0.25,\n"],
  ["a row of units", "x,y\nm,m\n1.5,-2\n1200,0.25\n"],
  ["units with powers", "x,y\n1/s,kg m-3\n1.5,-2\n1200,0.25\n"],
  ["dashes for units", "x,y,part\n-,[-],\n1.5,-2,left\n1200,0.25,\n"],
  ["only dashes for units", "x,y\n-,-\n1.5,-2\n1200,0.25\n"],
  ["full-width digits", "x,y\n１．５,－２\n1200,0.25\n"],
  ["comments and a repeated header", "# survey\nx,y\n1.5,-2\n# day two\nx,y\n1200,0.25\n"],
  ["Excel's separator line", "sep=;\nx;y\n1,5;-2\n1200;0,25\n"],
  ["unused columns", 'name,y,x\n"A, upper",-2,1.5\n"two\nlines",0.25,1200\n'],
  ["a Markdown fence", "```csv\nx,y\n1.5,-2\n1200,0.25\n```\n"],
  ["UTF-16", new Uint8Array(Buffer.from("\uFEFFx\ty\r\n1.5\t-2\r\n1200\t0.25\r\n", "utf16le"))],
  ["Windows-1252", new Uint8Array(Buffer.from("Ort,x,y\nMühle,1.5,-2\nHöhe,1200,0.25\n", "latin1"))],
])("reads %s", (_, content) => {
  const wanted = [
    [1.5, 1200],
    [-2, 0.25],
  ];
  expect(read(content)).toEqual(wanted);
  expect(read(content, ["x", "y"], [])).toEqual(wanted);
});

test("a single column may have decimal commas", () => {
  expect(read("t\n0\n0,5\n1\n2,25\n", ["t"])).toEqual([[0, 0.5, 1, 2.25]]);
});

test("an exact spelling wins over another case", () => {
  expect(read("T,t\n300,1\n", ["t", "T"])).toEqual([[1], [300]]);
});

test.each([
  ["x,y\n1,2\n\n3,abc\n", /t.csv:4: "abc" in the column y is not a number/],
  ['n,x,y\n"a\nb",1,2\nc,3,\n', /t.csv:4: The value of y is missing/],
  ["x,why\n1,2\n", /t.csv:1: There is no column "y"/],
  ["x,y,y\n1,2,3\n", /Two columns are named "y"/],
  ["x,y\n1,5,2,5\n", /t.csv:2: The row has 4 cells.*semicolons/],
  ["x\ty\n1,234\t2\n", /t.csv:2: The comma in "1,234" could mark decimals or thousands/],
  ["x;y\n1,5;2\n2.5;3\n", /t.csv:3: .*decimal mark/],
  ["n,x,y\na,1,2\nb,3,4\nTotal,4,6\n", /t.csv:4: This row sums up/],
  ['x,y\n1,2\n"3,4\n', /t.csv:3: A quotation mark is never closed/],
  ["x,y\n(1.5),(2)\n3,4\n", /t.csv:2: "\(1.5\)".*minus sign before/],
  ["x,y\n1.5-,2-\n3,4\n", /t.csv:2: "1.5-".*minus sign before/],
  ["x,part,y\nabout 2,left,\n3,,4\n", /t.csv:2: "about 2"/],
  ["x,part,y\n,left,\n3,,4\n", /t.csv:2: The value of x is missing/],
  ["x,y\ninf,inf\n3,4\n", /t.csv:2: "inf"/],
  ["x,y\n1,2\n#DIV/0!,#REF!\n3,4\n", /t.csv:3: "#DIV\/0!"/],
  ['{"x": [1, 2],\n"y": [3, 4]}', /JSON, not a table/],
  ["1,2\n3,4\n", /no header/],
  ["x,y\n", /no rows/],
  ["\n", /empty/],
])("refuses %j", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("where cells may hold formulas, only brackets mark a unit", () => {
  const cells = (first: string): string[] =>
    readTable(`k\n${first}\n2`, "t.csv", ["k"], { hasFormulas: true }).texts("k");
  expect([cells("pi"), cells("[W/mK]")]).toEqual([["pi", "2"], ["2"]]);
});

test("a long run of digits is refused without a search of every split", () => {
  expect(() => read(`x,y\n1,2\n${"1".repeat(400_000)}m,2`)).toThrow(/t.csv:3: .*not a number/);
});

test("gaps are NaN on request, and keep their lines", () => {
  const table = readTable("x,f\n1,NA\n\n2,\n3,4\n", "t.csv");
  expect([...table.numbers("f", { gaps: true })]).toEqual([NaN, NaN, 4]);
  expect(table.lines).toEqual([2, 4, 5]);
});

test("what is written reads back to the last digit", () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const property = fc.property(fc.array(fc.tuple(number, number), { minLength: 1 }), (rows) => {
    const [x, y] = [0, 1].map((k) => rows.map((row) => row[k]));
    expect(read(csvOfColumns(Object.entries({ x, y })))).toEqual([x, y]);
  });
  fc.assert(property, { seed: 1 });
});

test("written text stays text in a spreadsheet", () => {
  expect(csvOfRows([["=1+1", 'a "b", c', -1, NaN]])).toBe(`'=1+1,"a ""b"", c",-1,\n`);
});
