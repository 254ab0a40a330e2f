// The one reader of tables: points, measurements, time series and lines all come through it.
import { checkLimit, invalid, suggestName } from "@rbf/core";
import { isFailure, isMissing, isNumber, isUnit, markShownBy, numberIn, type DecimalMark } from "./cell-numbers.js";
import { headerIndex, sameName, splitRows, tidy, type Row } from "./rows.js";
import { textOf } from "./text.js";
import { isZip, workbookRows } from "./xlsx.js";

export type { Row };

export interface Table {
  /** The file's name, for messages. */
  readonly source: string;
  readonly names: readonly string[];
  /** The line of the file that each row is on. */
  readonly lines: readonly number[];
  /** Column names ignore letter case, though an exact spelling wins. */
  has(name: string): boolean;
  texts(name: string): string[];
  /** A cell that is no number is an error with its line. With `gaps`, an empty one, NA or NaN gives NaN. */
  numbers(name: string, options?: { readonly gaps?: boolean }): Float64Array;
}

export interface TableOptions {
  /** Columns that the caller will ask for. They tell the header from a title above it. */
  readonly expected?: readonly string[];
  /** The decimal mark to take where no cell shows it. Without it, 1,234 alone is an error. */
  readonly usualMark?: DecimalMark;
  /** Cells may hold formulas, so only brackets tell a unit from a value. */
  readonly hasFormulas?: boolean;
}

const isComment = ({ cells }: Row): boolean =>
  cells[0].startsWith("#") && !isFailure(cells[0]) && !cells.slice(1).some(isNumber);

/** Whether a row gives units, to judge by the columns in which the rows below it have numbers. A dash is no unit. */
function isUnits([{ cells }, ...below]: readonly Row[], hasFormulas = false): boolean {
  if (cells.some((cell) => isNumber(cell) || isFailure(cell))) return false;
  const isNumeric = (column: number): boolean => below.some((row) => isNumber(row.cells[column] ?? ""));
  const telling = cells.filter((cell, column) => cell !== "" && (hasFormulas || isNumeric(column)));
  const fits = (cell: string): boolean =>
    /^:?[-\u2013\u2014\u2212]+:?$/.test(cell) || (isUnit(cell) && (!hasFormulas || /^\[.*\]$|^\([^()]*\)$/.test(cell)));
  return telling.length > 0 && telling.every(fits);
}

const isTotal = ({ cells }: Row): boolean => /^((grand )?totals?|sum|mean|average):?$/i.test(cells.find(Boolean) ?? "");

/** A table from rows of cells, such as those of a spreadsheet. */
export function tableOf(given: readonly Row[], source: string, options: TableOptions = {}): Table {
  const all = tidy(given);
  if (all.length === 0) throw invalid(`${source}: The table is empty.`);
  const at = headerIndex(all, options.expected ?? []);
  if (at < 0) {
    const example = options.expected?.join(",") || "x,y";
    throw invalid(`${source}:${all[0].line}: The table has no header.`, {
      remedy: `Name the columns in a first line, such as ${example}.`,
    });
  }
  const { cells: names, line: headerLine } = all[at];
  const repeatsHeader = ({ cells }: Row): boolean => cells[0] === names[0] && cells.join() === names.join();
  checkLimit("tableColumns", names.length, `${source}:${headerLine}: The header`);
  const rows = all.slice(at + 1).filter((row) => !isComment(row) && !repeatsHeader(row));
  if (rows.length > 0 && isUnits(rows.slice(0, 200), options.hasFormulas)) rows.shift();
  if (rows.length === 0) throw invalid(`${source}:${headerLine}: The table has a header but no rows.`);
  const last = rows[rows.length - 1];
  if (isTotal(last)) throw invalid(`${source}:${last.line}: This row sums up the others.`, { remedy: "Delete it." });
  const long = rows.find(({ cells }) => cells.length > names.length);
  if (long) {
    throw invalid(
      `${source}:${long.line}: The row has ${long.cells.length} cells, but the header has ${names.length}.`,
      {
        remedy: "With decimal commas, separate the columns by semicolons.",
      },
    );
  }

  const matching = (name: string): number[] => {
    const where = (test: (other: string) => boolean): number[] => names.flatMap((other, i) => (test(other) ? i : []));
    const exact = where((other) => other === name);
    return exact.length > 0 ? exact : where((other) => sameName(other, name));
  };
  const texts = (name: string): string[] => {
    const found = matching(name);
    const place = `${source}:${headerLine}`;
    if (found.length > 1) throw invalid(`${place}: Two columns are named "${name}".`, { remedy: "Rename one." });
    if (found.length === 0) {
      throw invalid(`${place}: There is no column "${name}".`, { remedy: suggestName(name, names.filter(Boolean)) });
    }
    return rows.map(({ cells }) => cells[found[0]] ?? "");
  };

  const markOf = (cells: readonly string[]): DecimalMark => {
    const shown = markShownBy(cells);
    const doubtful = shown ? -1 : cells.findIndex((cell) => /[.,]/.test(cell) && isNumber(cell));
    if (doubtful < 0) return shown ?? ".";
    const mark = markShownBy(rows.flatMap((row) => row.cells)) ?? options.usualMark;
    if (mark || !cells[doubtful].includes(",")) return mark ?? ".";
    throw invalid(
      `${source}:${rows[doubtful].line}: The comma in "${cells[doubtful]}" could mark decimals or thousands.`,
      {
        remedy: "Save the numbers with a decimal point and no thousands separator.",
      },
    );
  };

  const numbers: Table["numbers"] = (name, { gaps = false } = {}) => {
    const cells = texts(name);
    const mark = markOf(cells);
    return Float64Array.from(cells, (cell, i) => {
      const value = numberIn(cell, mark);
      if (Number.isFinite(value)) return value;
      if (gaps && isMissing(cell)) return NaN;
      const place = `${source}:${rows[i].line}`;
      if (isMissing(cell)) throw invalid(`${place}: The value of ${name} is missing.`);
      const isLedger = isNumber(cell.replace(/^\((.*)\)$|^(.*)-$/, "$1$2"));
      const remedy = isNumber(cell)
        ? isNaN(value) && `Other rows have "${mark}" as their decimal mark.`
        : isLedger && "Write a negative number with a minus sign before it.";
      throw invalid(`${place}: "${cell.slice(0, 40)}" in the column ${name} is not a number.`, {
        remedy: remedy || undefined,
      });
    });
  };

  return {
    source,
    names,
    lines: rows.map(({ line }) => line),
    has: (name) => matching(name).length > 0,
    texts,
    numbers,
  };
}

/** Reads an xlsx workbook, or delimited text: commas, tabs, blanks, or semicolons with decimal commas. */
export function readTable(
  content: Uint8Array | string,
  source: string,
  expected: readonly string[] = [],
  { hasFormulas }: Pick<TableOptions, "hasFormulas"> = {},
): Table {
  checkLimit("fileSize", content.length, `${source}: The file`);
  if (isZip(content)) return tableOf(workbookRows(content, source, expected), source, { expected, hasFormulas });
  const text = textOf(content);
  if (text.startsWith("PK\u0003\u0004") || text.slice(0, 4096).includes("\0")) {
    throw invalid(`${source}: This is not a text table.`, { remedy: "Save it as CSV or xlsx, without a password." });
  }
  if (/^\s*(\/\/.*\n\s*)?(\[\s*)?\{\s*"/.test(text.slice(0, 4096))) {
    throw invalid(`${source}: This is JSON, not a table.`, {
      remedy: "Save a table as CSV or xlsx. A saved model must stay as it was written.",
    });
  }
  const { rows, delimiter } = splitRows(text, source, expected);
  const hasCommas = delimiter === ";" && rows.some(({ cells }) => cells.some((cell) => /^[+-]?\d+,\d+$/.test(cell)));
  return tableOf(rows, source, { expected, hasFormulas, usualMark: hasCommas ? "," : undefined });
}

/** Columns of a table as points, with their coordinates interleaved. */
export function interleave(columns: readonly ArrayLike<number>[]): Float64Array {
  const width = columns.length;
  return Float64Array.from({ length: width * columns[0].length }, (_, i) => columns[i % width][Math.floor(i / width)]);
}
