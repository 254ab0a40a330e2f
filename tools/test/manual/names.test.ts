// The manual names the options, flags and exports that exist, and no others.
import type { Schema } from "@rbf/core";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rbf, root } from "../../../apps/runner/test/rbf.js";
import { blocksOf, commandsOf, packageFolders, pages, proseOf, textOf } from "./pages.js";

const quoted = (text: string): string[] => Array.from(text.matchAll(/`([^`\n]+)`/g), ([, name]) => name);
const flagsIn = (text: string): string[] => text.match(/(?<![\w-])--[a-z][a-z-]*/g) ?? [];

const listed: { name: string; options: Record<string, Schema> }[] = JSON.parse(
  rbf(root, "methods", "--json").stdout,
).methods;
const methods = listed.filter(({ name }) => name !== "auto");
const pageOf = (name: string): string => `${name === "stiff" ? "runge-kutta" : name}.md`;

test.each(methods)("the page of $name has exactly its options, and the table of methods links to it", ({ name }) => {
  const [, table = ""] = /^## Options\n\n((?:\|.*\n)+)/m.exec(textOf(`docs/methods/${pageOf(name)}`)) ?? [];
  const named = table.split("\n").flatMap((row) => quoted(row.split("|")[1] ?? ""));
  const options = methods.filter((own) => pageOf(own.name) === pageOf(name)).flatMap((own) => Object.keys(own.options));
  expect(named.sort()).toEqual([...new Set(options)].sort());
  expect(textOf("docs/methods/README.md")).toContain(`| [\`${name}\`](${pageOf(name)})`);
});

test.each(methods)("each option of $name is described in sentences that state its default", ({ options }) => {
  for (const { about } of Object.values(options)) expect(about).toMatch(/^(?!Of |By )[A-Z].*default.*\.$/);
});

const commands = rbf(root, "--help")
  .stdout.split("Commands:")[1]
  .split("\n\n")[0]
  .match(/(?<=^ {2})(?!help)[a-z]+/gm);
const flagsOf = new Map(
  Array.from(commands ?? [], (name): [string, string[]] => [
    name,
    rbf(root, name, "--help").stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm) ?? [],
  ]),
);

test.each([...flagsOf])("docs/command.md names rbf %s and each of its flags", (name, flags) => {
  const page = textOf("docs/command.md");
  expect(page).toContain(`\`rbf ${name}`);
  expect(flags.filter((flag) => !flagsIn(page).includes(flag))).toEqual([]);
});

test("a flag in the manual is one that its command has, also where no test runs it", () => {
  const wrong = pages.flatMap((page) => {
    const shell = blocksOf(page).filter(({ language }) => language === "sh");
    return [...quoted(proseOf(page)), ...shell.flatMap(commandsOf)].flatMap((line) => {
      const name = /^rbf ([a-z]+)/.exec(line)?.[1];
      if (!name && !line.startsWith("--")) return [];
      const known = name ? flagsOf.get(name) : ["--version", ...[...flagsOf.values()].flat()];
      return known && flagsIn(line).every((flag) => known.includes(flag)) ? [] : `${page}: ${line}`;
    });
  });
  expect(wrong).toEqual([]);
});

test("the manual names nothing that only a src/internal.ts exports", () => {
  const exportsOf = (entry: string): string[] =>
    packageFolders
      .map((folder) => `${folder}/src/${entry}.ts`)
      .filter((file) => existsSync(join(root, file)))
      .flatMap((file) => textOf(file).match(/\w+(?=[^{}]*\} from)/g) ?? []);
  const open = new Set(exportsOf("index"));
  const internal = new Set(exportsOf("internal").filter((name) => !open.has(name)));
  expect(internal).not.toEqual(new Set());
  const named = pages.flatMap((page) => quoted(proseOf(page)).map((name) => ({ page, name })));
  expect(named.filter(({ name }) => internal.has(name))).toEqual([]);
});
