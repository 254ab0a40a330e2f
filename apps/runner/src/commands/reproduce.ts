import { invalid } from "@rbf/core";
import { extensionOf } from "@rbf/suite/internal";
import type { Command } from "commander";
import { numberFor, repeated } from "../arguments.js";
import { checkOutputs, writeOutput } from "../files.js";
import { withExecutorOptions, type ExecutorFlags } from "../jobs/executor.js";
import type { Paper } from "../reproduce/paper.js";
import {
  reproductionCsv,
  reproductionHtml,
  reproductionMarkdown,
  reproductionText,
  rowsIn,
  type PaperResult,
} from "../reproduce/report.js";
import { tally } from "../reproduce/verdict.js";
import { aligned, exitStatus, print, printJson, tell } from "../terminal.js";

interface ReproduceFlags extends ExecutorFlags {
  readonly all?: boolean;
  readonly quick?: boolean;
  readonly timeLimit: number;
  readonly out?: string[];
  readonly json?: boolean;
}

const jsonOf = (results: readonly PaperResult[]): object => ({
  papers: results.map((result) => ({
    name: result.paper.name,
    source: result.paper.table.source,
    ...tally(rowsIn(result)),
  })),
  rows: results.flatMap(rowsIn),
});

const writers: Record<string, (results: readonly PaperResult[]) => string> = {
  ".html": reproductionHtml,
  ".csv": reproductionCsv,
  ".md": reproductionMarkdown,
  ".json": (results) => `${JSON.stringify(jsonOf(results))}\n`,
};

function listPapers(papers: readonly Paper[], json: boolean | undefined): void {
  const list = papers.map(({ name, table: { source, cases } }) => ({
    name,
    source,
    cases: cases.map(({ id }) => id),
    rows: cases.reduce((sum, { rows }) => sum + rows.length, 0),
  }));
  if (json) return printJson({ papers: list });
  print(aligned([["paper", "rows", "source"], ...list.map(({ name, rows, source }) => [name, String(rows), source])]));
  print("\nRun rbf reproduce PAPER, or rbf reproduce --all.");
}

async function run(names: string[], flags: ReproduceFlags): Promise<void> {
  // The tables load only for this command.
  const [{ papers }, { reproduce }] = await Promise.all([import("../papers/list.js"), import("../reproduce/run.js")]);
  const { out = [] } = flags;
  if (names.length === 0 && !flags.all) {
    if (out.length > 0) throw invalid("--out needs something to report.", { remedy: "Name a paper, or add --all." });
    return listPapers(papers, flags.json);
  }
  checkOutputs(out, Object.keys(writers));
  const results = await reproduce([...names, ...(flags.all ? papers.map(({ name }) => name) : [])], flags);
  if (flags.json) printJson(jsonOf(results));
  else print(reproductionText(results));
  for (const path of out) writeOutput(path, writers[extensionOf(path)](results));
  for (const result of results) {
    const { reproduced, reached, targets } = tally(rowsIn(result));
    if (reproduced) continue;
    tell("error", `${result.paper.name} reaches only ${reached} of its ${targets} targets, under 90 %.`);
    process.exitCode = exitStatus.untrustworthy;
  }
}

export function addReproduce(program: Command): void {
  withExecutorOptions(program.command("reproduce"), "cases computed")
    .summary("recompute the papers' tables")
    .description("Recomputes published tables, and sets each value beside the paper's. Alone, it lists the papers.")
    .argument("[papers...]", "papers, or single cases as PAPER/CASE")
    .option("--all", "every paper")
    .option("--quick", "only a few cheap rows of each")
    .option(
      "--time-limit <seconds>",
      "the most for one row",
      numberFor("--time-limit", { type: "number", above: 0 }),
      600,
    )
    .option("--out <file>", "write .html .csv .md or .json; repeatable", repeated)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      "\nExamples:\n  rbf reproduce\n  rbf reproduce rbf-runge-kutta\n  rbf reproduce --all --out papers.html",
    )
    .action(run);
}
