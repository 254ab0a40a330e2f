// Readers for the values of options.
import { checkLimit, checkSchema, invalid, isRbfError, parseJson, type LimitName, type Schema } from "@rbf/core";

const numberIn = (text: string): number => (text.trim() === "" ? NaN : Number(text.replaceAll("\u2212", "-")));

export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const commaList = (text: string): string[] => text.split(",").map((entry) => entry.trim());

/** A reader of one number, which names its option when it refuses. */
export const numberFor =
  (option: string, schema: Schema, limit?: LimitName) =>
  (text: string): number => {
    const value = numberIn(text);
    try {
      checkSchema(schema, isNaN(value) ? text : value);
    } catch (error) {
      throw isRbfError(error) ? invalid(`${option}: ${error.reason}`) : error;
    }
    if (limit) checkLimit(limit, value, `${option}: ${text}`);
    return value;
  };

/** A number, true, false or a list where the text is one, and otherwise the text. */
export function valueIn(text: string): unknown {
  if (Number.isFinite(numberIn(text))) return numberIn(text);
  try {
    return /^(true$|false$|\[)/.test(text) ? parseJson(text, "The value") : text;
  } catch {
    return text;
  }
}

/** Repeated NAME=VALUE pairs as a record. */
export function pairsOf(option: string, pairs: readonly string[] = []): Record<string, unknown> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(pair) ?? [];
      if (!name) throw invalid(`${option}: "${pair}" is not of the form NAME=VALUE.`);
      return [name, valueIn(value.trim())];
    }),
  );
}

/** `start:step:end`, or times with commas between. They come out ascending. */
export function timesIn(text: string): Float64Array {
  const isRange = text.includes(":");
  const numbers = text.split(isRange ? ":" : ",").map(numberIn);
  const [start, step, end] = numbers;
  if (!numbers.every(Number.isFinite) || (isRange && !(numbers.length === 3 && step > 0 && end >= start))) {
    throw invalid(`--times: "${text}" gives no times.`, {
      remedy: "Write start:step:end, as in 0:60:3600, or a list.",
    });
  }
  if (!isRange) return Float64Array.from(new Set(numbers)).sort();
  const length = Math.floor((end - start) / step + 1e-9) + 1;
  checkLimit("times", length, `--times: "${text}"`, { remedy: "Take a longer step." });
  // Rounding keeps 3 * 0.1 at 0.3.
  return Float64Array.from({ length }, (_, i) => Math.min(end, Number((start + i * step).toPrecision(15))));
}
