import { constantValue, invalid, suggestName, type Definition, type Problem } from "@rbf/core";
import { toPng, toSvg } from "@rbf/plot";
import { fit, fitPicture, readMeasurements, resultWriter } from "@rbf/suite";
import { csvOfRows, extensionOf, formatNumber, resultPaths } from "@rbf/suite/internal";
import { summarise, type Fit, type FitOptions, type Measurements, type ProblemFile } from "@rbf/suite";
import type { Command } from "commander";
import { pairsOf, repeated } from "../arguments.js";
import { withThreads } from "../engine.js";
import { checkOutputs, readInput, writeOutput, writeOutputs } from "../files.js";
import { pack, unpack } from "../jobs/parcel.js";
import { loadPlugins } from "../plugins.js";
import { nodesOf, withSettings } from "../solving.js";
import { aligned, exitStatus, print, printJson, progressBar, tell } from "../terminal.js";
import { chosenMethod, printSummary, samplingFor, withMethodOptions, type SolveFlags } from "./solve.js";

interface FitFlags extends SolveFlags {
  readonly data: string;
  readonly vary: string[];
  readonly residuals?: string[];
}

function rangesOf(given: readonly string[], { defined }: ProblemFile): FitOptions["vary"] {
  const ranges = new Map<string, [number, number]>();
  for (const text of given) {
    const [, name, low, high] = /^\s*([^=\s]+)\s*=\s*(\S+?)\s*\.\.\s*(\S+)\s*$/.exec(text) ?? [];
    if (!Number.isFinite(Number(high) - Number(low)))
      throw invalid(`--vary: "${text}" is not of the form NAME=LOW..HIGH.`, { remedy: "Write it as in k=0.1..10." });
    if (!defined.includes(name))
      throw invalid(`--vary: "${name}" is not under define.`, { remedy: suggestName(name, defined) });
    if (ranges.has(name)) throw invalid(`--vary: "${name}" is given twice.`);
    ranges.set(name, [Number(low), Number(high)]);
  }
  return Object.fromEntries(ranges);
}

function startOf(problem: Problem, name: string): number {
  const value = constantValue(problem.read(name));
  if (value !== undefined) return value;
  throw invalid(`--vary: "${name}" is not a constant.`, {
    remedy: "Give it a factor of its own under define, and vary that.",
  });
}

function residualTable({ residuals, solution }: Fit, { points, values }: Measurements): string {
  const names = Object.keys(values);
  return csvOfRows([
    [
      ...solution.problem.coordinates.slice(0, points[0].length),
      ...names.flatMap((name) => [name, `${name}_fitted`, `${name}_residual`]),
    ],
    ...points.map((point, i) => [
      ...Array.from(point),
      ...names.flatMap((name) => [values[name][i], values[name][i] + residuals[name][i], residuals[name][i]]),
    ]),
  ]);
}

const residualWriters: Record<string, (found: Fit, seen: Measurements) => string | Uint8Array> = {
  ".csv": residualTable,
  ".svg": (found, seen) => toSvg(fitPicture(found, seen)),
  ".png": (found, seen) => toPng(fitPicture(found, seen)),
};

function printFit({ fitted, standardErrors, residuals, solves }: Fit): void {
  const constants = Object.entries(fitted).map(([name, value]) => {
    const error = standardErrors[name];
    return [name, formatNumber(value, 7), Number.isFinite(error) ? formatNumber(error, 2) : "undetermined"];
  });
  const misfits = Object.entries(residuals).map(([name, column]) => {
    const known = column.filter(Number.isFinite);
    const rms = Math.sqrt(known.reduce((sum, value) => sum + value ** 2, 0) / known.length);
    return `${known.length} measurements of ${name}, missed by ${formatNumber(rms, 2)} (root mean square)`;
  });
  print(
    `\n${aligned([["constant", "fitted", "standard error"], ...constants])}\n\n${misfits.join("\n")}\n${solves} solves`,
  );
}

async function run(path: string, flags: FitFlags): Promise<void> {
  const { out = [], residuals: reports = [], json, tol, seed, timeLimit } = flags;
  await loadPlugins(flags.plugin);
  const set = pairsOf("--set", flags.set) as Record<string, Definition>;
  const { file, parcel } = pack(path, readInput(path), set);
  const { problem, placing, place } = file;
  const vary = rangesOf(flags.vary, file);
  const start = Object.fromEntries(Object.keys(vary).map((name) => [name, placing(() => startOf(problem, name))]));
  const seen = readMeasurements(readInput(flags.data), flags.data, file);
  const [method, sampling, nodes] = [chosenMethod(file, flags), samplingFor(file, flags), nodesOf(flags, file)];
  checkOutputs(out.flatMap((target) => resultPaths(target, problem, sampling)));
  checkOutputs(reports, Object.keys(residualWriters));

  const bar = progressBar();
  const problemWith = (constants: Record<string, number>): Problem => {
    bar.show(
      0,
      Object.entries(constants)
        .map(([name, value]) => `${name} = ${formatNumber(value, 5)}`)
        .join(", "),
    );
    return unpack(parcel, { ...set, ...constants }).problem;
  };
  let found: Fit;
  try {
    found = placing(() => fit(problemWith, seen, { vary, start, method, tol, nodes, seed, timeLimit }));
  } finally {
    bar.clear();
  }
  const { solution, fitted, standardErrors, solves } = found;
  const unsettled = found.converged
    ? undefined
    : "The fit did not settle. Narrow the ranges, or start closer with --set.";
  const failure = unsettled ?? solution.failure;
  const warnings = [...solution.warnings, ...found.warnings];
  const summary = {
    ...placing(() => summarise({ ...solution, warnings, failure, converged: !failure }, { ...sampling, place })),
    ...{ fitted, standardErrors, solves },
    residuals: Object.fromEntries(Object.entries(found.residuals).map(([name, column]) => [name, [...column]])),
  };
  for (const warning of summary.warnings) tell("warning", warning);
  if (json) printJson(summary);
  else {
    printSummary(summary, out.length > 0 ? 10 : 1000);
    printFit(found);
  }
  const filesFor = resultWriter(solution, summary, sampling);
  for (const target of out) await writeOutputs(filesFor(target));
  for (const target of reports) writeOutput(target, residualWriters[extensionOf(target)](found, seen));
  if (out.length + reports.length > 0 && !json) tell("note", `\nWrote ${[...out, ...reports].join(", ")}`);
  if (!failure) return;
  tell("error", failure);
  process.exitCode = exitStatus.untrustworthy;
}

export function addFit(program: Command): void {
  const command = program
    .command("fit")
    .summary("fit constants to measurements")
    .description("Finds the constants, within bounds, with the least sum of squares. It starts from the file's values.")
    .argument("<file>", "the problem file")
    .requiredOption("--data <seen.csv>", "coordinates, and columns named after unknowns or outputs")
    .requiredOption("--vary <name=low..high>", "a constant under define, and its bounds; repeatable", repeated);
  withThreads(withSettings(withMethodOptions(command)))
    .option("--out <file>", "write the solution at the fitted values, as solve does; repeatable", repeated)
    .option("--residuals <file>", "write fitted against seen as .csv .png or .svg; repeatable", repeated)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      "\nExample:\n  rbf fit aquifer.yaml --data heads.csv --vary T=50..2000 --vary recharge=0..0.003 --residuals fit.png",
    )
    .action(run);
}
