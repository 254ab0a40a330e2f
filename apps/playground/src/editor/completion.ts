// What may be typed next: keys from the problem file's own schema, and names in formulas.
import type { Schema } from "@rbf/core";
import type { Statement, Vocabulary } from "../protocol.js";

interface Offer {
  readonly label: string;
  readonly detail?: string;
  readonly apply?: string;
}

/** Text that is being typed is not yet valid YAML, so this reads only its indentation and its open brackets. */
function placeAfter(before: string): { path: string[]; isKey: boolean } {
  const lines = before.split("\n");
  const line = lines.pop() ?? "";
  const depthOf = (text: string): number => /^[\s-]*/.exec(text)?.[0].length ?? 0;
  const path: string[] = [];
  let depth = depthOf(line);
  for (const above of lines.reverse()) {
    const key = /^[\s-]*([^#:]+):\s*(#.*)?$/.exec(above)?.[1];
    if (!above.trim() || above.trim().startsWith("#") || depthOf(above) >= depth) continue;
    if (key) path.unshift(key.trim());
    depth = depthOf(above);
  }
  // Each open brace, and the line itself, is at a key until its colon.
  const open: { key?: string; isList?: boolean }[] = [{}];
  for (const [, key, mark] of line.matchAll(/([\w.-]+)"?:(?=\s)|([{}[\],])/g)) {
    const inner = open[open.length - 1];
    if (key) inner.key ??= key;
    else if (mark === "{" || mark === "[") open.push({ isList: mark === "[" });
    else if (open.length > 1 && mark === ",") inner.key = undefined;
    else if (open.length > 1) open.pop();
  }
  const { key, isList } = open[open.length - 1];
  return { path: [...path, ...open.flatMap((own) => own.key ?? [])], isKey: key === undefined && !isList };
}

function keysOf(schema: Schema | undefined): Readonly<Record<string, Schema>> {
  if (schema?.type === "list") return keysOf(schema.of);
  return schema?.type === "record" ? schema.keys : {};
}

function schemaAt(
  path: readonly string[],
  before: string,
  { problem, shapes, methods }: Vocabulary,
): Schema | undefined {
  const shape: Schema = { type: "record", keys: shapes };
  const methodName: Schema = { type: "text", choices: methods.map(({ name }) => name) };
  if (path[0] === "method") {
    const named = /^method:[^]*?name: *([\w-]+)/m.exec(before)?.[1];
    const options = methods.find(({ name }) => name === named)?.options;
    const keys: Record<string, Schema> = { name: methodName, ...options };
    return path.length > 1 ? keys[path[1]] : { type: "record", keys };
  }
  const fixed: Record<string, Schema> = { domain: shape, regions: { type: "names", of: shape } };
  return path.reduce<Schema | undefined>((schema, key, i) => {
    if (i === 0 && key in fixed) return fixed[key];
    if (schema === shape && ["union", "intersection", "difference"].includes(key)) return shape;
    return schema?.type === "names" ? schema.of : keysOf(schema)[key];
  }, problem);
}

function offersAt(before: string, vocabulary: Vocabulary, statement: Statement | undefined): Offer[] {
  const { path, isKey } = placeAfter(before);
  const schema = schemaAt(path, before, vocabulary);
  const keys = Object.entries(keysOf(schema));
  if (isKey && keys.length > 0)
    return keys.map(([label, { about }]) => ({ label, detail: about, apply: `${label}: ` }));
  if (isKey && path.join() === "boundary")
    return [...(statement?.parts ?? []), "rest", "all"].map((label) => ({ label, apply: `${label}: ` }));
  if (["method", "method,name"].includes(path.join()))
    return vocabulary.methods.map(({ name, summary }) => ({ label: name, detail: summary }));
  if (schema?.type === "text" && schema.choices) return schema.choices.map((label) => ({ label }));
  if (schema?.type === "boolean") return [{ label: "true" }, { label: "false" }];
  if (path[0] === "title" || (isKey && schema?.type === "names")) return [];
  return [...(statement?.names ?? []), ...vocabulary.functions].map((label) => ({ label }));
}

/** `before` is all the text up to the cursor. The offers replace what stands from `from` on. */
export function completionsAt(
  before: string,
  vocabulary: Vocabulary,
  statement?: Statement,
): { from: number; options: Offer[] } | undefined {
  const line = before.slice(before.lastIndexOf("\n") + 1);
  if (/(^|\s)#/.test(line) || line.length > 500) return undefined;
  const word = (/^method|name:/.test(line) ? /\p{L}[\p{L}-]*$/u : /(?<![\d.])\p{L}[\p{L}\d_]*$/u).exec(line)?.[0] ?? "";
  const options = offersAt(before, vocabulary, statement);
  // A name that is whole already must not turn the Enter after it into a longer one.
  if (options.some(({ label, apply }) => label === word && !apply)) return undefined;
  // Nor may x, t or nx, which are on no list.
  const isFormula = options.some(({ label }) => label === "sin");
  if (isFormula && word.length > 0 && word.length < 3) return undefined;
  return { from: before.length - word.length, options };
}
