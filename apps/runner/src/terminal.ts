// What the command prints. Results go to standard output; errors, warnings and progress to standard error.
import { writeSync } from "node:fs";

export const exitStatus = { done: 0, fault: 1, wrongInput: 2, untrustworthy: 3 } as const;

/** Users' text must not steer the terminal. */
const harmless = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");

export function print(text = ""): void {
  process.stdout.write(`${harmless(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** An address in the wrong place is quoted by the message about it. */
const withoutPasswords = (text: string): string => text.replace(/((?:rediss?|valkeys?):\/+)\S*@/gi, "$1***@");

export function tell(kind: "error" | "warning" | "note", text: string): void {
  process.stderr.write(`${kind === "note" ? "" : `${kind}: `}${harmless(withoutPasswords(text))}\n`);
}

/** Rows of cells in aligned columns. */
export function aligned(rows: readonly (readonly string[])[], indent = ""): string {
  const widths: number[] = [];
  for (const row of rows) row.slice(0, -1).forEach((cell, k) => (widths[k] = Math.max(widths[k] ?? 0, cell.length)));
  return rows
    .map(
      (row) =>
        indent +
        row
          .map((cell, k) => cell.padEnd(widths[k] ?? 0))
          .join("  ")
          .trimEnd(),
    )
    .join("\n");
}

export interface ProgressBar {
  show(fraction: number, label: string): void;
  clear(): void;
}

const barWidth = 24;

/** A bar on standard error, where that is a terminal. It writes at once, for a solve never yields to the event loop. */
export function progressBar(): ProgressBar {
  // Quick work shows no bar at all.
  let due = performance.now() + 300;
  let shown = false;
  const draw = (text: string): void => {
    try {
      writeSync(2, `\r\u001b[K${text}`);
    } catch {
      // A terminal that is busy or gone costs only this frame of the bar.
    }
  };
  return {
    show(fraction, label) {
      if (!process.stderr.isTTY || performance.now() < due) return;
      due = performance.now() + 100;
      const filled = Math.round(barWidth * Math.min(1, Math.max(0, fraction || 0)));
      const line = `${"█".repeat(filled)}${"░".repeat(barWidth - filled)} ${harmless(label).replace(/\s/g, " ")}`;
      draw(line.slice(0, (process.stderr.columns || 80) - 1));
      shown = true;
    },
    clear() {
      if (shown) draw("");
      shown = false;
    },
  };
}
