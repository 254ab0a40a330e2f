import { defaultTolerance, invalid, solve, type Definition, type Method, type Problem, type Solution } from "@rbf/core";
import {
  factsOf,
  methodFor,
  readProbes,
  resultPaths,
  resultWriter,
  summarise,
  tablesOf,
  type ProblemFile,
  type Sampling,
  type Summary,
} from "@rbf/suite";
import type { Command } from "commander";
import { numberFor, pairsOf, repeated, timesIn } from "../arguments.js";
import { checkOutputs, openProblem, readInput, writeOutputs } from "../files.js";
import { aligned, exitStatus, print, printJson, progressBar, tell } from "../terminal.js";

interface SolveFlags {
  readonly method?: string;
  readonly option?: string[];
  readonly set?: string[];
  readonly tol?: number;
  readonly nodes?: number;
  readonly seed?: number;
  readonly samples?: number;
  readonly timeLimit?: number;
  readonly at?: string;
  readonly times?: Float64Array;
  readonly out?: string[];
  readonly json?: boolean;
}

function samplingOf(file: ProblemFile, { at: path, times }: SolveFlags): Sampling {
  const at = path === undefined ? undefined : readProbes(readInput(path), path, file);
  if (!times) return { at };
  const { time } = file.problem;
  if (!time) throw invalid("--times: The problem is steady.", { remedy: "Leave the option out." });
  if (at?.times) throw invalid(`--times: ${path} has its own column t.`, { remedy: "Give the times in one place." });
  const slack = 1e-12 * (Math.abs(time[0]) + Math.abs(time[1]));
  const stray = times.find((t) => t < time[0] - slack || t > time[1] + slack);
  if (stray !== undefined) throw invalid(`--times: ${stray} is outside the problem's time, ${time[0]} to ${time[1]}.`);
  return { at, times };
}

/** The times that results will be asked for, so that a method need keep no others. */
function keptTimes({ time }: Problem, { at, times }: Sampling, flags: SolveFlags): Float64Array | undefined {
  // Pictures choose their own times.
  const choosing = times ? /\.(png|svg|html)$/i : /\.(png|svg|html|pvd)$/i;
  if (!time || flags.out?.some((path) => choosing.test(path))) return undefined;
  const asked = times ?? at?.times?.filter((t) => t >= time[0] && t <= time[1]);
  return asked && Float64Array.from(new Set([...asked, time[1]])).sort();
}

function chosenMethod(file: ProblemFile, flags: SolveFlags): Method {
  const create = (): Method => methodFor(file.problem, flags.method, pairsOf("--option", flags.option));
  // Only a mistake in the file has a line there.
  return flags.method || flags.option ? create() : file.placing(create);
}

function solveWithBar(problem: Problem, method: Method, flags: SolveFlags, times?: Float64Array): Solution {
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

function printSummary(summary: Summary, rows: number): void {
  const blocks = [factsOf(summary), ...tablesOf(summary, rows)].map((table) => aligned(table));
  print([summary.title, ...blocks].filter(Boolean).join("\n\n"));
}

async function run(path: string, flags: SolveFlags): Promise<void> {
  const { out = [], json } = flags;
  const file = openProblem(path, pairsOf("--set", flags.set) as Record<string, Definition>);
  const { problem, placing, place } = file;
  const method = chosenMethod(file, flags);
  const sampling = samplingOf(file, flags);
  checkOutputs(out.flatMap((target) => resultPaths(target, problem, sampling)));

  const solution = placing(() => solveWithBar(problem, method, flags, keptTimes(problem, sampling, flags)));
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

export function addSolve(program: Command): void {
  program
    .command("solve")
    .summary("solve one problem")
    .description("Solves the problem in a YAML or JSON file, and estimates the error. Options override the file.")
    .argument("<file>", "the problem file")
    .option("--method <name>", "the method, auto by default; rbf methods lists them")
    .option("--option <key=value>", "an option of the method; repeatable", repeated)
    .option("--set <name=value>", "a new value for a name under define; repeatable", repeated)
    .option(
      "--tol <error>",
      "the target error, 1e-4 by default",
      numberFor("--tol", { type: "number", above: 0, max: 1 }),
    )
    .option(
      "--nodes <count>",
      "one fixed resolution, with no tolerance to meet",
      numberFor("--nodes", { type: "integer", min: 2 }),
    )
    .option("--seed <number>", "for random problems; 0 by default", numberFor("--seed", { type: "integer" }))
    .option(
      "--samples <count>",
      "for random problems that are sampled",
      numberFor("--samples", { type: "integer", min: 2 }),
    )
    .option(
      "--time-limit <seconds>",
      "then stop, with the best result so far",
      numberFor("--time-limit", { type: "number", above: 0 }),
    )
    .option("--at <points.csv>", "where to give values: columns x, y, z, t as the problem has them")
    .option("--times <start:step:end>", "when to give values and totals; or a list, such as 1,10,100", timesIn)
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
