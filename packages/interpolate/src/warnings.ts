import type { Warning } from "@rbf/core";

/** Adds a warning, unless the list has the same one. */
export function warn(warnings: Warning[], code: string, message: string, remedy?: string): void {
  if (!warnings.some((other) => other.message === message)) warnings.push({ code, message, ...(remedy && { remedy }) });
}

/** The first few, and how many more there are. */
export function listed(items: readonly (string | number)[], separator = ", ", most = 8): string {
  if (items.length > most) return `${items.slice(0, most).join(separator)} and ${items.length - most} more`;
  if (items.length === 1 || separator !== ", ") return items.join(separator);
  return `${items.slice(0, -1).join(separator)} and ${items[items.length - 1]}`;
}

/** Names sites by their positions in the input: "rows 3 and 7". */
export type RowNames = (positions: readonly number[]) => string;

export function rowNames(noun: string, numbers?: ArrayLike<number>): RowNames {
  return (positions) =>
    `${noun}${positions.length > 1 ? "s" : ""} ${listed(positions.map((i) => numbers?.[i] ?? i + 1))}`;
}

export const rounded = (value: number, digits = 3): number => Number(value.toPrecision(digits));
