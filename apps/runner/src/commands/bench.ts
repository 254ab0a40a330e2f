import { engineName } from "@rbf/linalg";
import { benchCsv, benchJson, benchLatex, benchMarkdown, benchPage, type Benchmarked } from "@rbf/suite";
import { extensionOf, referenceNote, runsTable, timesTable } from "@rbf/suite/internal";
import type { Command } from "commander";
import { cpus } from "node:os";
import { commaList, numberFor, repeated } from "../arguments.js";
import { entrantsOf } from "../bench/problems.js";
import { bench } from "../bench/run.js";
import { checkOutputs, writeOutput } from "../files.js";
import { withExecutorOptions, type ExecutorFlags } from "../jobs/executor.js";
import { knownMethods, loadPlugins, withPluginOption } from "../plugins.js";
import { aligned, exitStatus, print, printJson, tell } from "../terminal.js";

interface BenchFlags extends ExecutorFlags {
  readonly method?: string[];
  readonly plugin?: string[];
  readonly nodes?: number[];
  readonly budget?: number;
  readonly out?: string[];
  readonly json?: boolean;
}

/** Seconds for one method on a user's problem, and for all the built-in problems together. */
const [usualBudget, builtInSeconds] = [10, 50];

const setting = (): string =>
  `rbf ${RBF_VERSION} on Node ${process.versions.node}, ${cpus()[0]?.model.trim() ?? process.arch}; linear algebra: ${engineName()}.`;

const jsonOf = (results: readonly Benchmarked[]): object => ({ engine: engineName(), ...benchJson(results) });

const writers: Record<string, (results: readonly Benchmarked[]) => string> = {
  ".html": (results) => benchPage(results, setting()),
  ".csv": benchCsv,
  ".md": benchMarkdown,
  ".tex": benchLatex,
  ".json": (results) => `${JSON.stringify(jsonOf(results))}\n`,
};

function printProblem(result: Benchmarked, flags: BenchFlags): void {
  const { problem, title, runs, skipped } = result;
  print(`\n${problem}${title ? `: ${title}` : ""}`);
  if (runs.length > 0) print(aligned(flags.nodes ? runsTable(result) : timesTable(result), "  "));
  for (const { method, reason, applies } of skipped) {
    if (applies) print(`  ${method} stopped. ${reason}`);
    else if (flags.method || (runs.length === 0 && !skipped.some((entry) => entry.applies)))
      print(`  ${method} does not apply: ${reason}.`);
  }
  if (result.reference) print(`  ${referenceNote(result)}`);
}

async function run(paths: string[], flags: BenchFlags): Promise<void> {
  const { nodes, budget, json, out = json ? [] : ["rbf-report.html"] } = flags;
  await loadPlugins(flags.plugin, flags.queue);
  const entrants = entrantsOf(paths);
  checkOutputs(out, Object.keys(writers));
  const isTour = paths.length === 0 && budget === undefined && !nodes;
  if (!json)
    print(`${setting()}${nodes ? "" : "\nThe time that each method takes to reach each error; * marks the fastest."}`);
  const results = await bench(entrants, {
    methods: [
      ...new Set(
        flags.method ??
          knownMethods()
            .map(({ about }) => about.name)
            .filter((name) => name !== "auto"),
      ),
    ],
    nodes,
    time: isTour ? { all: builtInSeconds } : { each: budget ?? usualBudget },
    executor: flags,
    portraits: out.some((path) => extensionOf(path) === ".html"),
    onProblem: (result) => json || printProblem(result, flags),
  });
  if (json) printJson(jsonOf(results));
  for (const path of out) writeOutput(path, writers[extensionOf(path)](results));
  if (out.length > 0) tell("note", `\nWrote ${out.join(", ")}`);
  if (results.some(({ runs }) => runs.length > 0)) return;
  const wasTried = results.some(({ skipped }) => skipped.some(({ applies }) => applies));
  tell("error", wasTried ? "No method gave a result." : "None of the methods applies.");
  process.exitCode = wasTried ? exitStatus.untrustworthy : exitStatus.wrongInput;
}

export function addBench(program: Command): void {
  const count = numberFor("--nodes", { type: "integer", min: 2 }, "nodes");
  withExecutorOptions(withPluginOption(program.command("bench")), "problems run")
    .summary("compare the methods, error against time")
    .description("Runs every method that applies, at ever finer settings. Alone, it takes the built-in problems.")
    .argument("[problems...]", "problem files, folders of them, or names of built-in problems")
    .option("--method <a,b>", "only these methods", commaList)
    .option("--nodes <250,500>", "these resolutions, in place of a ladder of tolerances", (text) =>
      commaList(text).map(count),
    )
    .option(
      "--budget <seconds>",
      `for each method on each problem; ${usualBudget} by default`,
      numberFor("--budget", { type: "number", above: 0 }),
    )
    .option("--out <file>", "write .html .csv .md .tex or .json; repeatable; rbf-report.html by default", repeated)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      `
Examples:
  rbf bench
  rbf bench wall.yaml --budget 30
  rbf bench wall.yaml --method rbf-fd,kansa --nodes 250,500,1000 --out orders.csv

Built-in problems: ${Object.keys(RBF_PROBLEMS)
        .map((file) => file.replace(/\.\w+$/, ""))
        .join(", ")}`,
    )
    .action(run);
}
