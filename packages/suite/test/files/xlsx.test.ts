import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readTable } from "../../src/index.js";

function workbook(sheets: readonly (readonly [state: string, rows: string])[], strings = ""): Uint8Array {
  const links = sheets
    .map((_, k) => `<Relationship Target="${k ? "/xl/" : ""}worksheets/s${k}.xml" Id="rId${k}"/>`)
    .join("");
  const parts = {
    "xl/workbook.xml": `<workbook><sheets>${sheets.map(([state], k) => `<sheet name="a>b" state="${state}" sheetId="9" r:id="rId${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links}<Relationship Id="s" Type="x/sharedStrings" Target="text.xml"/></Relationships>`,
    "xl/text.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      sheets.map(([, rows], k) => [
        `xl/worksheets/s${k}.xml`,
        `<worksheet><cols><col/></cols><sheetData>${rows}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));
}

const row = (...cells: (string | number)[]): string =>
  `<x:row>${cells.map((cell) => (typeof cell === "number" ? `<x:c><x:v>${cell}</x:v></x:c>` : `<x:c t="inlineStr"><x:is><x:t>${cell}</x:t></x:is></x:c>`)).join("")}</x:row>`;

test("shared and rich text, gaps, formulas and errors read as the sheet shows them", () => {
  const strings =
    "<si><t>Survey</t></si><si><t>x</t><rPh><t>ex</t></rPh></si><si><r><t>a&amp;</t></r><r><t>&#x62;_x0021_</t></r></si>";
  const rows = `<row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="2"/>
    <row r="3"><c r="B3" t="s"><v>1</v></c><c r="AB3" t="s"><v>2</v></c></row>
    <row r="4"><c r="A4" s="1"/><c r="B4"><v>1.5E-3</v></c><c r="AB4"><f>B4*2</f><v>3.0E-3</v></c></row>
    <row r="7"><c r="B7"><v>2</v></c><c r="AB7" t="e"><v>#N/A</v></c></row>`;
  const table = readTable(workbook([["visible", rows]], strings), "a.xlsx", ["x"]);
  expect([table.lines, [...table.numbers("x")], [...table.numbers("a&b!", { gaps: true })]]).toEqual([
    [4, 7],
    [0.0015, 2],
    [0.003, NaN],
  ]);
});

test("the sheet with the wanted columns is taken, but never a hidden one", () => {
  const content = workbook([
    ["visible", row("Notes")],
    ["hidden", row("x") + row(1)],
    ["visible", row("y") + row(2)],
    ["visible", row("x") + row(3)],
  ]);
  expect([...readTable(content, "a.xlsx", ["x"]).numbers("x")]).toEqual([3]);
  expect(readTable(content, "a.xlsx").names).toEqual(["y"]);
});

test("a number is never read as thousands because of text beside it", () => {
  expect([...readTable(workbook([["visible", row("x", "y") + row(1.234, "2,5")]]), "a.xlsx").numbers("x")]).toEqual([
    1.234,
  ]);
});

test("what cannot be read is refused with its cause", () => {
  const unsaved = workbook([["visible", `${row("x")}${row(1)}<row><c><f>A2+1</f></c></row>`]]);
  expect(() => readTable(unsaved, "a.xlsx").numbers("x")).toThrow(/a.xlsx:3: "=A2\+1 \(no saved value\)"/);
  expect(() => readTable(unsaved.subarray(0, 200), "a.xlsx")).toThrow(/damaged or incomplete/);
  expect(() => readTable(zipSync({ "content.xml": strToU8("<a/>") }), "a.ods")).toThrow(/not an xlsx workbook/);
});
