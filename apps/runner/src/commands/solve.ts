import {
  blamesInput,
  defaultTolerance,
  isRbfError,
  solve,
  type Definition,
  type Method,
  type Problem,
  type Solution,
  type SolveOptions,
} from "@rbf/core";
import { readProbes, resultWriter, summarise, type ProblemFile, type Sampling, type Summary } from "@rbf/suite";
import { factsOf, placedWarning, resultPaths, tablesOf } from "@rbf/suite/internal";
import type { Command } from "commander";
import { pairsOf, repeated } from "../arguments.js";
import { withThreads } from "../engine.js";
import { checkOutputs, readInput, writeOutputs } from "../files.js";
import { withExecutorOptions, type ExecutorFlags } from "../jobs/executor.js";
import { pack } from "../jobs/parcel.js";
import { sampleInParallel } from "../jobs/sampling.js";
import { loadPlugins, methodFor, withPluginOption } from "../plugins.js";
import { keptTimes, nodesOf, samplingOf, withSettings, type Settings } from "../solving.js";
import { aligned, exitStatus, print, printJson, progressBar, tell } from "../terminal.js";

export interface SolveFlags extends Settings, ExecutorFlags {
  readonly method?: string;
  readonly plugin?: string[];
  readonly option?: string[];
  readonly set?: string[];
  readonly at?: string;
  readonly times?: Float64Array;
  readonly out?: string[];
  readonly json?: boolean;
}

export function chosenMethod(file: ProblemFile, flags: SolveFlags): Method {
  const create = (): Method => methodFor(file.problem, flags.method, pairsOf("--option", flags.option));
  // Only a mistake in the file has a line there.
  return flags.method || flags.option ? create() : file.placing(create);
}

export const samplingFor = (file: ProblemFile, { at, times }: SolveFlags): Sampling =>
  samplingOf(file.problem, at === undefined ? undefined : readProbes(readInput(at), at, file), times);

function solveWithBar(problem: Problem, method: Method, flags: SolveOptions, times?: Float64Array): Solution {
  const { tol, nodes, seed, samples, timeLimit } = flags;
  const bar = progressBar();
  try {
    return solve(problem, method, {
      ...{ tol, nodes, seed, samples, timeLimit },
      keep: times && { times },
      onProgress({ stage, nodes: count, fraction, errorEstimate }) {
        const digits = Math.log(errorEstimate) / Math.log(tol ?? defaultTolerance);
        const label = [
          fraction === undefined ? stage : `${stage} ${Math.round(100 * fraction)} %`,
          count && `${count} nodes`,
          Number.isFinite(errorEstimate) && `error so far ${errorEstimate.toExponential(1)}`,
        ];
        bar.show(nodes || digits < 0 ? (fraction ?? 0) : digits, label.filter(Boolean).join(", "));
      },
    });
  } finally {
    bar.clear();
  }
}

export function printSummary(summary: Summary, rows: number): void {
  const blocks = [factsOf(summary), ...tablesOf(summary, rows)].map((table) => aligned(table));
  print([summary.title, ...blocks].filter(Boolean).join("\n\n"));
}

async function run(path: string, flags: SolveFlags): Promise<void> {
  const { out = [], json } = flags;
  await loadPlugins(flags.plugin, flags.queue);
  const set = pairsOf("--set", flags.set) as Record<string, Definition>;
  const { file, parcel } = pack(path, readInput(path), set);
  const { problem, placing, place } = file;
  const method = chosenMethod(file, flags);
  const sampling = samplingFor(file, flags);
  const resolution = nodesOf(flags, file);
  checkOutputs(out.flatMap((target) => resultPaths(target, problem, sampling)));

  const times = keptTimes(problem, sampling, out);
  const { tol, nodes, seed, samples } = flags;
  const job = {
    parcel,
    set,
    method: flags.method,
    options: pairsOf("--option", flags.option),
    tol,
    nodes,
    seed,
    samples,
  };
  const started = performance.now();
  const ready = flags.nodeFile
    ? undefined
    : await sampleInParallel(file, method, { ...job, times: times && [...times] }, flags);
  let solution: Solution;
  try {
    solution = placing(() => solveWithBar(problem, ready ?? method, { ...flags, nodes: resolution }, times));
  } catch (error) {
    // There is no solution to carry the problem's warnings, and they may name the cause.
    if (!isRbfError(error) || !blamesInput(error))
      for (const warning of problem.warnings) tell("warning", placedWarning(warning, place));
    throw error;
  }
  if (ready) Object.assign(solution, { seconds: (performance.now() - started) / 1000 });
  const summary = placing(() => summarise(solution, { ...sampling, place }));
  for (const warning of summary.warnings) tell("warning", warning);
  if (json) printJson(summary);
  else printSummary(summary, out.length > 0 ? 10 : 1000);
  const filesFor = resultWriter(solution, summary, sampling);
  for (const target of out) await writeOutputs(filesFor(target));
  if (out.length > 0 && !json) tell("note", `\nWrote ${out.join(", ")}`);
  if (solution.converged) return;
  tell("error", solution.failure ?? "");
  process.exitCode = exitStatus.untrustworthy;
}

export const withMethodOptions = (command: Command): Command =>
  withPluginOption(command)
    .option("--method <name>", "the method, auto by default; rbf methods lists them")
    .option("--option <key=value>", "an option of the method; repeatable", repeated)
    .option("--set <name=value>", "a new value for a name under define; repeatable", repeated);

export function addSolve(program: Command): void {
  const command = program
    .command("solve")
    .summary("solve one problem")
    .description("Solves the problem in a YAML or JSON file, and estimates the error. Options override the file.")
    .argument("<file>", "the problem file");
  withExecutorOptions(withThreads(withSettings(withMethodOptions(command))), "batches of samples drawn")
    .option("--out <file>", "write .csv .json .vtu .pvd .png .svg or .html; repeatable", repeated)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      `
Examples:
  rbf solve wall.yaml --out wall.png --out wall.vtu
  rbf solve wall.yaml --tol 1e-7 --at probes.csv --json
  rbf solve wall.yaml --method kansa --option kernel=gaussian --set k=2
  rbf solve cooling.yaml --times 0:60:3600 --out cooling.html --out cooling.pvd`,
    )
    .action(run);
}
