// The cases of a sweep: every row of the table with every combination of the lists.
import { checkLimit, invalid } from "@rbf/core";
import { valueIn } from "../arguments.js";

export type Values = Readonly<Record<string, unknown>>;

export interface Case {
  readonly set: Values;
  readonly option: Values;
  readonly method?: string;
}

/** Splits at the commas that are in no brackets, so that max(a, b) and [1, 2] stay whole. */
function entriesOf(text: string): string[] {
  const entries = [""];
  let depth = 0;
  for (const letter of text) {
    depth += Number("([".includes(letter)) - Number(")]".includes(letter));
    if (letter === "," && depth === 0) entries.push("");
    else entries[entries.length - 1] += letter;
  }
  return entries.map((entry) => entry.trim());
}

/** `start:step:end`, or `start:*factor:end`. */
function rangeIn(text: string, option: string): number[] {
  const parts = text.split(":").map((part) => part.trim());
  const isGeometric = parts[1].startsWith("*");
  const [start, step, end] = parts.map((part, i) => Number(part.slice(Number(i === 1 && isGeometric)) || NaN));
  const steps = isGeometric ? Math.log(end / start) / Math.log(step) : (end - start) / step;
  if (parts.length !== 3 || !(steps >= 0 && steps < Infinity) || ![start, step, end].every(Number.isFinite)) {
    throw invalid(`${option}: "${text}" is not a range.`, {
      remedy: "Write start:step:end, as in 1:0.5:3, or start:*factor:end, as in 1:*10:1000.",
    });
  }
  checkLimit("cases", Math.floor(steps + 1e-9) + 1, `${option}: "${text}"`);
  // Rounding keeps 3 * 0.1 at 0.3, and -0.3 + 3 * 0.1 at 0.
  const rounded = (value: number): number =>
    Math.abs(value) < 1e-12 * Math.abs(step) && !isGeometric ? 0 : Number(value.toPrecision(14));
  return Array.from({ length: Math.floor(steps + 1e-9) + 1 }, (_, i) =>
    rounded(isGeometric ? start * step ** i : start + i * step),
  );
}

/** Repeated NAME=LIST pairs, as the values of each name. */
export function listsOf(option: string, pairs: readonly string[] = []): Map<string, unknown[]> {
  const lists = new Map<string, unknown[]>();
  for (const pair of pairs) {
    const [, name, text] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(pair) ?? [];
    if (!name) throw invalid(`${option}: "${pair}" is not of the form NAME=VALUE,VALUE.`);
    if (lists.has(name)) throw invalid(`${option}: "${name}" is given twice.`, { remedy: `Write ${name}=1,2.` });
    const entries = entriesOf(text);
    if (entries.includes("")) throw invalid(`${option}: "${pair}" has an empty value.`);
    lists.set(
      name,
      entries.flatMap((entry) => (entry.includes(":") ? rangeIn(entry, option) : [valueIn(entry)])),
    );
  }
  return lists;
}

const combinations = (lists: ReadonlyMap<string, readonly unknown[]>): Values[] =>
  [...lists].reduce<Values[]>(
    (rows, [name, values]) => rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value }))),
    [{}],
  );

export interface Lists {
  readonly rows: readonly Values[];
  readonly set: ReadonlyMap<string, readonly unknown[]>;
  readonly option: ReadonlyMap<string, readonly unknown[]>;
  readonly methods: readonly (string | undefined)[];
}

/** The rows vary slowest, then the lists of `set` in their order, the methods and the options. */
export function casesOf({ rows, set, option, methods }: Lists): Case[] {
  const twice = Object.keys(rows[0]).find((name) => set.has(name));
  if (twice) throw invalid(`"${twice}" is both in the table of cases and in --set.`);
  const count = [rows, methods, ...set.values(), ...option.values()].reduce(
    (product, { length }) => product * length,
    1,
  );
  checkLimit("cases", count, `The sweep, with ${count} combinations,`);
  const [sets, options] = [set, option].map(combinations);
  return rows.flatMap((row) =>
    sets.flatMap((values) =>
      methods.flatMap((method) => options.map((own) => ({ set: { ...row, ...values }, option: own, method }))),
    ),
  );
}
