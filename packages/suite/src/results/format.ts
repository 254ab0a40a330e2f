// Numbers and options as people read them.
import type { Path, Warning } from "@rbf/core";

export function formatNumber(value: number | null | undefined, digits = 6): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 10 ** Math.max(6, digits)) ? rounded.toExponential() : String(rounded);
}

export const formatError = (error: number | undefined): string =>
  error === undefined ? "" : Number.isFinite(error) ? error.toExponential(1) : "unknown";

export const formatSeconds = (seconds: number): string =>
  seconds < 0.9995 ? `${formatNumber(1000 * seconds, seconds < 0.1 ? 2 : 3)} ms` : `${formatNumber(seconds, 3)} s`;

function formatValue(value: unknown): string {
  if (typeof value === "number") return Number.isInteger(value) ? String(value) : formatNumber(value);
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** `degree=6, kernel=r7`. */
export const formatOptions = (options: Readonly<Record<string, unknown>>): string =>
  Object.entries(options)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}=${formatValue(value)}`))
    .join(", ");

export const warningText = ({ message, remedy }: Warning): string => (remedy ? `${message} ${remedy}` : message);

/** With its place in the file, where it has one. */
export const placedWarning = (warning: Warning, place?: (path: Path) => string): string =>
  warning.path && place ? `${place(warning.path)}: ${warningText(warning)}` : warningText(warning);
