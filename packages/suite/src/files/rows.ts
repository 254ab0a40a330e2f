// Cuts text into rows of cells, and finds the header among them.
import { checkLimit, invalid, limits } from "@rbf/core";
import Papa from "papaparse";
import { isNumber } from "./cell-numbers.js";

export interface Row {
  /** Counted from 1, as an editor or a spreadsheet shows it. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** The empty delimiter stands for a single column, and the space for any run of blanks. */
const delimiters = ["\t", ";", ",", "|", " ", ""];
const [linesToSniff, lettersToSniff] = [200, 500_000];

/** Trimmed rows without the empty ones, the comments and the empty cells at each end of line. */
export function tidy(rows: readonly Row[]): Row[] {
  return rows.flatMap((row) => {
    const { line, cells } = row;
    // Most rows are tidy already, and a long table has no room for a copy.
    if (cells.at(-1) && cells.every((cell) => cell === cell.trim())) return row;
    const trimmed = cells.map((cell) => cell.trim());
    while (trimmed.at(-1) === "") trimmed.pop();
    return trimmed.length === 0 ? [] : { line, cells: trimmed };
  });
}

/** How often a pattern occurs, counted no further than just past `most`. */
function occurrences(text: string, pattern: RegExp, most: number): number {
  let count = 0;
  while (count <= most && pattern.test(text)) count++;
  return count;
}

function split(text: string, delimiter: string): { rows: Row[]; openQuote: number | undefined } {
  if (delimiter === " ") {
    const rows = text.split("\n").map((line, i) => ({ line: i + 1, cells: line.trim().split(/\s+/) }));
    return { rows: tidy(rows), openQuote: undefined };
  }
  const { data, errors } = Papa.parse<string[]>(text, { delimiter: delimiter || "\u001f", newline: "\n" });
  let line = 1;
  const rows = data.map((cells) => {
    const row = { line, cells };
    line += cells.reduce((count, cell) => count + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
    return row;
  });
  const open = errors.find(({ code }) => code === "MissingQuotes");
  return { rows: tidy(rows), openQuote: open && rows[open.row ?? 0]?.line };
}

export const sameName = (a: string, b: string): boolean => a.normalize().toLowerCase() === b.normalize().toLowerCase();

/** A unit in brackets is no name. */
const isName = (cell: string): boolean => !/^([[(].*[\])])?$/.test(cell);
const isCommonUnit = (cell: string): boolean =>
  cell
    .split(/[/*· ]/)
    .every((part) => /^([kMGcmµ]?([msgNJWKVL]|Pa|Hz|mol)|ft|in|h|min|d|yr|deg|°[CF]?|%|1)(\^?-?\d|[²³])?$/.test(part));
const isData = ({ cells }: Row): boolean => cells.some(isNumber);

/** The row that holds the most expected names, or else the widest row of words before the numbers begin. */
export function headerIndex(rows: readonly Row[], expected: readonly string[]): number {
  const top = rows.slice(0, linesToSniff);
  const counts = top.map(({ cells }) => expected.filter((name) => cells.some((cell) => sameName(cell, name))).length);
  const most = Math.max(0, ...counts);
  if (most > 0) return counts.indexOf(most);
  const widest = Math.max(...top.map(({ cells }) => cells.length));
  const start = top.findIndex((row) => isData(row) && 2 * row.cells.length > widest);
  const widths = top.slice(0, start < 0 ? undefined : start).map(({ cells }) => new Set(cells.filter(isName)).size);
  const last = widths.lastIndexOf(Math.max(...widths));
  return last > 0 && widths[last - 1] === widths[last] && top[last].cells.every(isCommonUnit) ? last - 1 : last;
}

/** How many numbers a delimiter yields in rows that fit their header, less what it cuts in the wrong place. */
function merit(rows: readonly Row[], expected: readonly string[]): number {
  const at = headerIndex(rows, expected);
  if (at < 0) return 0;
  const names = rows[at].cells;
  const found = expected.filter((name) => names.some((cell) => sameName(cell, name))).length;
  return rows
    .slice(at + 1)
    .reduce((sum, { cells }) => sum + (cells.length > names.length ? 0 : cells.filter(isNumber).length), 1e6 * found);
}

/** Delimited text as rows, by the delimiter that makes the most sense of its first lines. */
export function splitRows(
  text: string,
  source: string,
  expected: readonly string[],
): { rows: Row[]; delimiter: string } {
  // Excel names the delimiter on a line of its own.
  const stated = /^"?sep=(.)"?\n/i.exec(text);
  const body = stated ? text.slice(stated[0].length - 1) : text;
  const subject = `${source}: The table`;
  checkLimit("tableRows", occurrences(body, /\n/g, limits.tableRows.most), subject);
  const start = body.slice(0, lettersToSniff).split("\n", linesToSniff).join("\n");
  const merits = delimiters.map((delimiter) => merit(split(start, delimiter).rows, expected));
  const best = Math.max(...merits);
  // On a tie, prefer the single column to a delimiter that never occurs: commas in it are then decimal commas.
  const delimiter = stated?.[1] ?? delimiters.find((d, i) => merits[i] === best && start.includes(d)) ?? "";
  const cellEnd = delimiter === " " ? /\s+/g : new RegExp(`[\\n${delimiter.replace(/\W/, "\\$&")}]`, "g");
  checkLimit("tableCells", occurrences(body, cellEnd, limits.tableCells.most), subject);
  const { rows, openQuote } = split(body, delimiter);
  if (openQuote) throw invalid(`${source}:${openQuote}: A quotation mark is never closed.`);
  return { rows, delimiter };
}
