// The cells of an Excel workbook, as text for the table reader. Formulas give the values that were saved with them.
import { checkLimit, invalid, isRbfError } from "@rbf/core";
import { unzipSync, type UnzipFileInfo } from "fflate";
import { sameName, type Row } from "./rows.js";
import { textOf } from "./text.js";

export const isZip = (content: Uint8Array | string): content is Uint8Array =>
  typeof content !== "string" && [0x50, 0x4b, 3, 4].every((byte, i) => content[i] === byte);

interface Element {
  readonly attributes: string;
  readonly inner: string;
}

/** The elements of one name, with any namespace prefix. None of those that are read here nests in itself. */
function elements(xml: string, name: string): Element[] {
  const found: Element[] = [];
  const opening = new RegExp(`<((?:\\w+:)?${name})(?=[\\s/>])([^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,200})>`, "g");
  for (let match = opening.exec(xml); match; match = opening.exec(xml)) {
    const end = match[2].endsWith("/") ? opening.lastIndex : xml.indexOf(`</${match[1]}>`, opening.lastIndex);
    if (end < 0) break;
    found.push({ attributes: match[2], inner: xml.slice(opening.lastIndex, end) });
    opening.lastIndex = end;
  }
  return found;
}

function unescaped(text: string): string {
  const entities: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
  return text
    .replace(/&(?:(lt|gt|amp|quot|apos)|#(x[\da-fA-F]{1,5}|\d{1,6}));/g, (_, name?: string, code?: string) =>
      name ? entities[name] : String.fromCodePoint(Number(`0${code}`)),
    )
    .replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function attribute({ attributes }: Element, name: string): string | undefined {
  for (const [, key, , value] of attributes.matchAll(/\b(\w+)\s*=\s*(["'])(.*?)\2/g))
    if (key === name) return unescaped(value);
  return undefined;
}

/** The runs of a string, without their pronunciation guides. */
const stringIn = (xml: string): string =>
  elements(xml.replace(/<(\w+:)?rPh\b.*?(<\/(\w+:)?rPh>|$)/gs, ""), "t")
    .map(({ inner }) => unescaped(inner))
    .join("");

function cellText(cell: Element, strings: readonly string[], place: () => string): string {
  const type = attribute(cell, "t") ?? "n";
  if (type === "inlineStr") return stringIn(cell.inner);
  const value = unescaped(elements(cell.inner, "v")[0]?.inner ?? "");
  if (value === "" && type !== "str") {
    // It shows as its formula, which is an error only in a column that is used.
    const [formula] = elements(cell.inner, "f");
    return formula ? `=${unescaped(formula.inner)} (no saved value)` : "";
  }
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  // A number must not be read as 1.234 thousand because some text nearby has a decimal comma.
  if (type === "n") return /^-?\d{1,3}\.\d{3}$/.test(value) ? `${value}0` : value;
  if (type !== "s") return value;
  if (Number(value) in strings) return strings[Number(value)];
  throw invalid(`${place()}: The workbook is damaged.`);
}

function rowsOf(xml: string, strings: readonly string[], source: string): Row[] {
  let [line, cellCount] = [0, 0];
  const rows = elements(xml, "row").map((row, index) => {
    checkLimit("tableRows", index + 1, `${source}: The sheet`);
    line = Number(attribute(row, "r") ?? line + 1);
    const cells: string[] = [];
    let column = 0;
    for (const cell of elements(row.inner, "c")) {
      const letters = /^[A-Z]{1,3}/.exec(attribute(cell, "r") ?? "")?.[0];
      column = letters ? [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) : column + 1;
      const text = cellText(cell, strings, () => `${source}:${line}`);
      if (text !== "") cells[column - 1] = text;
    }
    checkLimit("tableCells", (cellCount += cells.length), `${source}: The sheet`);
    return { line, cells };
  });
  // The gaps are filled only now, when their number is known to be within the limit.
  return rows.map(({ line, cells }) => ({ line, cells: Array.from(cells, (text) => text ?? "") }));
}

/** The rows of the first visible sheet that has the most of the expected names, and some numbers. */
export function workbookRows(content: Uint8Array, source: string, expected: readonly string[]): Row[] {
  let unpacked = 0;
  const part = (path: string): string => {
    let files: Uint8Array[];
    const filter = ({ name, originalSize }: UnzipFileInfo): boolean => {
      if (name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
      checkLimit("fileSize", (unpacked += originalSize), `${source}: The unpacked workbook`, {
        remedy: "Save it as CSV.",
      });
      return true;
    };
    try {
      files = Object.values(unzipSync(content, { filter }));
    } catch (error) {
      throw isRbfError(error) ? error : invalid(`${source}: The workbook is damaged or incomplete.`);
    }
    return files.length > 0 ? textOf(files[0]) : "";
  };
  const links = elements(part("xl/_rels/workbook.xml.rels"), "Relationship");
  const target = (test: (link: Element) => boolean): string => {
    const path = attribute(links.find(test) ?? { attributes: "", inner: "" }, "Target") ?? "";
    return path.startsWith("/") ? path.slice(1) : `xl/${path}`;
  };
  const sheets = elements(part("xl/workbook.xml"), "sheet").filter(
    (sheet) => (attribute(sheet, "state") ?? "visible") === "visible",
  );
  if (sheets.length === 0)
    throw invalid(`${source}: This is not an xlsx workbook.`, { remedy: "Save it as xlsx or CSV." });
  const shared = part(target((link) => /sharedStrings$/.test(attribute(link, "Type") ?? "")));
  const strings = elements(shared, "si").map(({ inner }) => stringIn(inner));

  let best = { rows: [] as Row[], merit: -1 };
  for (const sheet of sheets) {
    const rows = rowsOf(part(target((link) => attribute(link, "Id") === attribute(sheet, "id"))), strings, source);
    const top = rows.slice(0, 200).flatMap(({ cells }) => cells);
    const found = expected.filter((name) => top.some((cell) => sameName(cell.trim(), name))).length;
    const merit = 2 * found + Number(top.some((cell) => /^-?[\d.]+(e[+-]?\d+)?$/i.test(cell)));
    if (merit > best.merit) best = { rows, merit };
    if (merit > 2 * expected.length) break;
  }
  return best.rows;
}
