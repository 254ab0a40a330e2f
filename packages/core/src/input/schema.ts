import { invalid, type Path } from "../errors.js";
import { suggestName } from "./spelling.js";

/** The form of an input, as data: it checks problems and options, and documents them. */
export type Schema = { readonly about?: string } & (
  | { readonly type: "number" | "integer"; readonly min?: number; readonly max?: number; readonly above?: number }
  | { readonly type: "text"; readonly choices?: readonly string[] }
  | { readonly type: "boolean" }
  /** A number, formula text or a function. */
  | { readonly type: "formula" }
  /** Checked by whoever uses it. */
  | { readonly type: "anything" }
  | { readonly type: "list"; readonly of: Schema; readonly length?: number; readonly least?: number }
  | { readonly type: "record"; readonly keys: Readonly<Record<string, Schema>>; readonly required?: readonly string[] }
  /** Keys of the user's own choosing. */
  | { readonly type: "names"; readonly of: Schema }
  | { readonly type: "either"; readonly of: readonly Schema[] }
);

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What a schema asks for, as a noun phrase. */
export function describeSchema(schema: Schema): string {
  switch (schema.type) {
    case "number":
    case "integer": {
      const { min, max, above } = schema;
      const noun = schema.type === "integer" ? "a whole number" : "a number";
      if (min !== undefined && min === max) return `${min}`;
      if (min !== undefined) return max === undefined ? `${noun} of at least ${min}` : `${noun} from ${min} to ${max}`;
      return above === undefined ? noun : `${noun} above ${above}${max === undefined ? "" : ` and up to ${max}`}`;
    }
    case "text":
      return schema.choices ? `one of ${schema.choices.join(", ")}` : "text";
    case "boolean":
      return "true or false";
    case "formula":
      return "a number or a formula";
    case "anything":
      return "a value";
    case "list":
      if (schema.length !== undefined) return `a list of ${schema.length} entries`;
      return schema.least ? `a list of at least ${schema.least}` : "a list";
    case "record":
      return `the keys ${Object.keys(schema.keys).join(", ")}`;
    case "names":
      return "entries of the form name: value";
    case "either":
      return schema.of.map(describeSchema).join(", or ");
  }
}

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isRecord(value)) return `the keys ${Object.keys(value).slice(0, 5).join(", ") || "(none)"}`;
  return typeof value === "function" ? "a function" : typeof value === "string" ? `"${value}"` : String(value);
}

function isOfType(schema: Schema, value: unknown): boolean {
  switch (schema.type) {
    case "number":
    case "integer":
      return typeof value === "number";
    case "text":
      return typeof value === "string";
    case "boolean":
      return typeof value === "boolean";
    case "formula":
      return typeof value === "string" || typeof value === "function" || Number.isFinite(value);
    case "anything":
      return value !== null;
    case "list":
      return Array.isArray(value);
    case "record":
    case "names":
      return isRecord(value);
    case "either":
      return schema.of.some((choice) => isOfType(choice, value));
  }
}

const isUnclosed = (entry: unknown): boolean =>
  typeof entry === "string" && entry.split("(").length > entry.split(")").length;

/** YAML cuts `[max(a, b), 1]` at every comma, which leaves one entry with an open parenthesis. */
function checkCutFormula(entries: readonly unknown[], rest: readonly unknown[], path: Path): void {
  const cut = entries.find(isUnclosed);
  if (cut === undefined || !rest.some((e) => typeof e === "string" && e.split(")").length > e.split("(").length))
    return;
  throw invalid(`The formula "${String(cut)}" was cut at a comma.`, {
    path,
    remedy: "A formula with a comma inside [ ] or { } needs quotes around it.",
  });
}

/** Throws, with the place and the likely fix, unless `value` has the form of `schema`. */
export function checkSchema(schema: Schema, value: unknown, path: Path = []): void {
  const wrong = (): never => {
    throw invalid(`Expected ${describeSchema(schema)}, but found ${describeValue(value)}.`, { path });
  };
  if (!isOfType(schema, value)) wrong();
  if (schema.type === "number" || schema.type === "integer") {
    const { min = -Infinity, max = Infinity, above = -Infinity } = schema;
    const v = value as number;
    if (!Number.isFinite(v) || v < min || v > max || v <= above) wrong();
    if (schema.type === "integer" && !Number.isInteger(v)) wrong();
  } else if (schema.type === "text" && schema.choices && !schema.choices.includes(value as string)) {
    throw invalid(`"${value}" is not a choice here.`, { path, remedy: suggestName(value as string, schema.choices) });
  } else if (schema.type === "list") {
    const list = value as unknown[];
    checkCutFormula(list, list, path);
    if (list.length !== (schema.length ?? list.length) || list.length < (schema.least ?? 0)) wrong();
    list.forEach((entry, i) => checkSchema(schema.of, entry, [...path, i]));
  } else if (schema.type === "record" || schema.type === "names") {
    checkEntries(schema, value as Record<string, unknown>, path);
  } else if (schema.type === "either") {
    checkSchema(schema.of.find((choice) => isOfType(choice, value)) ?? schema.of[0], value, path);
  }
}

function checkEntries(
  schema: Schema & { type: "record" | "names" },
  record: Record<string, unknown>,
  path: Path,
): void {
  checkCutFormula(Object.values(record), Object.keys(record), path);
  for (const [key, entry] of Object.entries(record)) {
    if (schema.type === "record" && !Object.hasOwn(schema.keys, key)) {
      const remedy = suggestName(key, Object.keys(schema.keys));
      throw invalid(`Unknown key "${key}".`, { path: [...path, key], remedy });
    }
    if (entry !== undefined) checkSchema(schema.type === "names" ? schema.of : schema.keys[key], entry, [...path, key]);
  }
  const missing = schema.type === "record" && schema.required?.find((key) => record[key] === undefined);
  if (missing) throw invalid(`The key "${missing}" is missing.`, { path });
}
