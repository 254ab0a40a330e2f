// The report of the public interface, in docs/interface: each export's declaration, and the command's flags and options.
// It reads what the build wrote. `--check` fails where the report is out of date.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { root, workspacePackages } from "./workspace.mjs";

const folder = join(root, "docs", "interface");
const printer = ts.createPrinter({ removeComments: true });

/** The statements of a file of declarations and of the files that it shares with another, in the order of their text. */
function declarationsOf(file) {
  const source = ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest);
  return source.statements.flatMap((statement) => {
    const from = statement.moduleSpecifier?.text;
    if (from?.startsWith(".")) return declarationsOf(join(dirname(file), from.replace(/\.js$/, ".d.ts")));
    if (ts.isImportDeclaration(statement)) return [];
    if (ts.isExportDeclaration(statement))
      return statement.exportClause.elements.map(({ name }) => `export { ${name.text} };`);
    return printer.printNode(ts.EmitHint.Unspecified, statement, source).replace(/^ *private .*\n/gm, "");
  });
}

function commandReport() {
  const rbf = (...args) =>
    execFileSync(process.execPath, [join(root, "dist", "rbf.js"), ...args], { encoding: "utf8" });
  const commands = [
    ...rbf("--help")
      .split("Commands:")[1]
      .split("\n\n")[0]
      .matchAll(/^ {2}(?!help)([a-z]+)/gm),
  ];
  const flags = commands.flatMap(([, name]) =>
    [...rbf(name, "--help").matchAll(/^ {2}(?:-\w, )?(--[a-z-]+)( <)?/gm)].map(
      ([, flag, value]) => `rbf ${name} ${flag}${value ? " VALUE" : ""}`,
    ),
  );
  const withoutProse = (key, value) => (key === "about" ? undefined : value);
  const options = JSON.parse(rbf("methods", "--json")).methods.flatMap(({ name, options }) => [
    `method ${name}`,
    ...Object.entries(options).map(([key, schema]) => `method ${name} ${key} ${JSON.stringify(schema, withoutProse)}`),
  ]);
  return [...flags, ...options];
}

const reports = new Map([["command.txt", commandReport()]]);
for (const { folder: own, manifest } of workspacePackages()) {
  for (const [path, { types }] of Object.entries(manifest.exports ?? {})) {
    const name = `${manifest.name.replace("@rbf/", "")}${path.slice(1).replace("/", "-")}.txt`;
    reports.set(name, [...new Set(declarationsOf(join(own, types)))].sort());
  }
}

const textOf = (name) => `${reports.get(name)?.join("\n")}\n`;
if (process.argv.includes("--check")) {
  const kept = readdirSync(folder);
  const isCurrent = (name) => kept.includes(name) && readFileSync(join(folder, name), "utf8") === textOf(name);
  const stale = [...new Set([...kept, ...reports.keys()])].filter((name) => !isCurrent(name));
  if (stale.length > 0) {
    console.error(`The public interface has changed: ${stale.join(", ")}.`);
    console.error("Run `npm run interface`, and read the difference: released programs must keep working.");
    process.exit(1);
  }
} else {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const name of reports.keys()) writeFileSync(join(folder, name), textOf(name));
}
