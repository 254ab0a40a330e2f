import { invalid, suggestName } from "@rbf/core";
import { toPng, toSvg } from "@rbf/plot";
import { readProbes, type ProblemFile } from "@rbf/suite";
import { csvOfRows, extensionOf, factoryNamed } from "@rbf/suite/internal";
import type { Command } from "commander";
import { commaList, repeated } from "../arguments.js";
import { checkOutputs, readInput, writeOutput } from "../files.js";
import { withExecutorOptions, type ExecutorFlags } from "../jobs/executor.js";
import { pack } from "../jobs/parcel.js";
import { knownMethods, loadPlugins, withPluginOption } from "../plugins.js";
import { samplingOf, withSettings, type Settings } from "../solving.js";
import { casesOf, listsOf, type Case } from "../sweep/cases.js";
import { chartOf, rowsOf, shown, tableOf } from "../sweep/report.js";
import { sweep, type SweepRun } from "../sweep/run.js";
import { readCases } from "../sweep/table.js";
import { aligned, exitStatus, print, printJson, tell } from "../terminal.js";

interface SweepFlags extends Settings, ExecutorFlags {
  readonly set?: string[];
  readonly option?: string[];
  readonly method?: string[];
  readonly plugin?: string[];
  readonly cases?: string;
  readonly at?: string;
  readonly times?: Float64Array;
  readonly out?: string[];
  readonly json?: boolean;
}

const writers: Record<string, (runs: readonly SweepRun[], byMethod: boolean) => string | Uint8Array> = {
  ".csv": (runs) => csvOfRows(rowsOf(Object.values(tableOf(runs)).flat())),
  ".json": (runs) => `${JSON.stringify({ runs })}\n`,
  ".svg": (runs, byMethod) => toSvg(chartOf(runs, byMethod)),
  ".png": (runs, byMethod) => toPng(chartOf(runs, byMethod)),
};

/** A wrong name would fail in every case, so it is an error before the first. */
function checkNames(option: string, given: Iterable<string>, known: readonly string[], what: string): void {
  const stray = [...given].find((name) => !known.includes(name));
  if (stray !== undefined)
    throw invalid(`${option}: "${stray}" is not ${what}.`, { remedy: suggestName(stray, known) });
}

function casesFor({ defined, problem }: ProblemFile, flags: SweepFlags): Case[] {
  const [set, option] = [listsOf("--set", flags.set), listsOf("--option", flags.option)];
  const { cases, method: methods = [undefined] } = flags;
  if (set.size + option.size === 0 && !cases && !flags.method) {
    throw invalid("There is nothing to sweep over.", {
      remedy: "Add --set NAME=1,2,5, --option, --method or --cases.",
    });
  }
  checkNames("--set", set.keys(), defined, "under define");
  for (const method of methods) {
    const { name, options } = factoryNamed(method ?? problem.method?.name ?? "auto", knownMethods()).about;
    checkNames("--option", option.keys(), Object.keys(options), `an option of ${name}`);
  }
  return casesOf({ rows: cases ? readCases(cases, defined) : [{}], set, option, methods });
}

const [mostColumns, mostComplaints] = [8, 10];

function printRuns(runs: readonly SweepRun[], most: number): void {
  const { settings, results, facts } = tableOf(runs.slice(0, most));
  print(
    aligned(
      rowsOf([...settings, ...results.slice(0, mostColumns), ...facts.slice(0, -1)]).map((row) => row.map(shown)),
    ),
  );
  if (runs.length > most || results.length > mostColumns) print("(There is more in --out FILE.csv.)");
}

function complain(runs: readonly SweepRun[]): void {
  const label = ({ set, option }: SweepRun): string =>
    [set, option ?? {}]
      .flatMap((values) => Object.entries(values).map(([name, value]) => `${name} = ${value}`))
      .join(", ");
  for (const warning of [...new Set(runs.flatMap(({ warnings = [] }) => warnings))].slice(0, mostComplaints))
    tell("warning", warning);
  const failed = runs.filter(({ converged }) => !converged);
  for (const run of failed.slice(0, mostComplaints)) tell("error", `${label(run) || run.method}: ${run.failure}`);
  if (failed.length === 0) return;
  tell("error", `${failed.length} of ${runs.length} cases have no trustworthy answer.`);
  process.exitCode = exitStatus.untrustworthy;
}

async function run(path: string, flags: SweepFlags): Promise<void> {
  const { tol, nodes, seed, samples, timeLimit, times, out = [], json } = flags;
  const plugins = await loadPlugins(flags.plugin, flags.queue);
  const { file, parcel } = pack(path, readInput(path));
  const cases = casesFor(file, flags);
  const at = flags.at === undefined ? undefined : { source: flags.at, content: readInput(flags.at) };
  // A mistake in the points, or in the times, is reported once and at once.
  const probes = at && readProbes(at.content, at.source, file);
  if (!file.problem.time || probes?.times) samplingOf(file.problem, probes, times);
  const nodeTable =
    flags.nodeFile === undefined ? undefined : { source: flags.nodeFile, content: readInput(flags.nodeFile) };
  checkOutputs(out, Object.keys(writers));

  const runs = await sweep(
    { parcel, tol, nodes, nodeTable, seed, samples, timeLimit, at, times: times && [...times] },
    cases,
    flags,
    plugins,
  );
  if (json) printJson({ runs });
  else printRuns(runs, out.length > 0 ? 20 : 1000);
  for (const target of out) writeOutput(target, writers[extensionOf(target)](runs, flags.method !== undefined));
  if (out.length > 0 && !json) tell("note", `\nWrote ${out.join(", ")}`);
  complain(runs);
}

export function addSweep(program: Command): void {
  const command = program
    .command("sweep")
    .summary("solve a problem for many values")
    .description("Solves a problem for every combination of some values. A case that fails is a row with its reason.")
    .argument("<file>", "the problem file")
    .option("--set <name=values>", "a list 1,2,5, a range 1:0.5:3 or 1:*10:1000; repeatable", repeated)
    .option("--cases <table.csv>", "a row for each case, and a column for each name to set")
    .option("--method <a,b>", "one method or several", commaList)
    .option("--option <key=values>", "values for an option of the method; repeatable", repeated);
  withExecutorOptions(withSettings(withPluginOption(command)), "cases solved")
    .option("--out <file>", "write .csv .json, or a chart as .png or .svg; repeatable", repeated)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      `
Examples:
  rbf sweep wall.yaml --set k=1,2,5 --out wall.csv --out wall.png
  rbf sweep wall.yaml --cases designs.csv --at probes.csv --json
  rbf sweep wall.yaml --set k=0.1:0.1:10 --queue redis://127.0.0.1:6379

An interrupted sweep goes on from where it was when it is run again.`,
    )
    .action(run);
}
