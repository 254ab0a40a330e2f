import { invalid } from "@rbf/core";
import { readTable } from "@rbf/suite";
import { readInput } from "../files.js";
import { tell } from "../terminal.js";
import type { Values } from "./cases.js";

/** A row for each case, from the columns that are named after definitions. Cells hold numbers or formulas. */
export function readCases(path: string, defined: readonly string[]): Values[] {
  const table = readTable(readInput(path), path, defined, { hasFormulas: true });
  const isExact = (name: string): boolean => table.names.includes(name);
  // With both k and K defined, a column belongs to the one that spells it so.
  const isTaken = (name: string): boolean =>
    defined.some((other) => isExact(other) && other.toLowerCase() === name.toLowerCase());
  const names = defined.filter((name) => isExact(name) || (table.has(name) && !isTaken(name)));
  if (names.length === 0)
    throw invalid(`${path}: No column is named after a definition.`, {
      remedy: `The problem defines: ${defined.join(", ") || "nothing"}.`,
    });
  const unused = table.names.filter(
    (column) => column && !names.some((name) => name.toLowerCase() === column.toLowerCase()),
  );
  if (unused.length > 0)
    tell("warning", `${path}: These columns name no definition, and are not used: ${unused.join(", ")}.`);
  const columns = names.map((name) => {
    const cells = table.texts(name);
    const isFormula = (cell: string): boolean => /[a-df-z(*/^]/i.test(cell) && !/^(#?N\/?A|NaN)$/i.test(cell);
    if (!cells.some(isFormula)) return table.numbers(name);
    return cells.map((cell) => (cell && Number.isFinite(Number(cell)) ? Number(cell) : cell));
  });
  return table.lines.map((_, row) => Object.fromEntries(names.map((name, k) => [name, columns[k][row]])));
}
