export type Cell = string | number | undefined;

function cellText(cell: Cell): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows as CSV. A number keeps all its digits, and one that is not finite leaves its cell empty. */
export function csvOfRows(rows: Iterable<readonly Cell[]>): string {
  return Array.from(rows, (row) => `${row.map(cellText).join(",")}\n`).join("");
}

export function csvOfColumns(columns: Iterable<readonly [string, ArrayLike<number>]>): string {
  const entries = [...columns];
  const rows = Array.from(entries[0][1], (_, i) => entries.map(([, column]) => column[i]));
  return csvOfRows([entries.map(([name]) => name), ...rows]);
}
