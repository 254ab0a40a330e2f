import { describeSchema, pose, type Problem } from "@rbf/core";
import type { Command } from "commander";
import { openProblem } from "../files.js";
import { knownMethods, loadPlugins, withPluginOption } from "../plugins.js";
import { aligned, print, printJson } from "../terminal.js";

function listMethods(json: boolean): void {
  const methods = knownMethods();
  if (json) return printJson({ methods: methods.map(({ about }) => about) });
  for (const { about } of methods) {
    print(`${about.name}: ${about.summary}`);
    const rows = Object.entries(about.options).map(([name, schema]) => [
      name,
      schema.type === "anything" && schema.about
        ? schema.about
        : [schema.about, `(${describeSchema(schema)})`].join(" ").trim(),
    ]);
    print(rows.length > 0 ? `${aligned(rows, "    ")}\n` : "");
  }
}

function listVerdicts(problem: Problem, json: boolean): void {
  const verdicts = knownMethods().map((create) => {
    const verdict = create().accepts(pose(problem));
    return { ...create.about, applies: verdict === true, ...(verdict === true ? {} : verdict) };
  });
  if (json) return printJson({ methods: verdicts });
  const sorted = verdicts.sort((a, b) => Number(b.applies) - Number(a.applies));
  print(aligned(sorted.map(({ name, applies, summary, reason }) => [name, applies ? "yes" : "no", reason ?? summary])));
}

export function addMethods(program: Command): void {
  withPluginOption(program.command("methods"))
    .summary("list the methods, or say which apply to a problem")
    .description("Lists the methods and their options. With a problem file, says whether each applies, and why not.")
    .argument("[file]", "a problem file")
    .option("--json", "print one JSON object")
    .addHelpText("after", "\nExamples:\n  rbf methods\n  rbf methods wall.yaml")
    .action(async (file: string | undefined, { json = false, plugin }: { json?: boolean; plugin?: string[] }) => {
      await loadPlugins(plugin);
      if (file === undefined) listMethods(json);
      else listVerdicts(openProblem(file).problem, json);
    });
}
