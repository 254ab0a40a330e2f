import { invalid } from "@rbf/core";
import type { CrossValidation } from "@rbf/interpolate";
import { readTable } from "@rbf/suite";
import {
  checkMap,
  extensionOf,
  formatNumber,
  formatOptions,
  interleave,
  Maps,
  modelFormats,
  modelOf,
  modelTableFormats,
  modelWriter,
  reportOf,
  resultsOf,
  warningText,
  type Model,
  type Results,
} from "@rbf/suite/internal";
import { Option, type Command } from "commander";
import { resolve } from "node:path";
import { commaList, numberFor, repeated } from "../arguments.js";
import { withThreads } from "../engine.js";
import { checkOutputs, readInput, writeOutput } from "../files.js";
import { anisotropyIn, gridCounts, numberList, numberOrAuto, type InterpolateFlags } from "../interpolate/flags.js";
import { aligned, print, printJson, tell } from "../terminal.js";

function readPoints(path: string, coords: readonly string[]): Float64Array {
  const table = readTable(readInput(path), path, coords);
  return interleave(coords.map((name) => table.numbers(name, { gaps: true })));
}

function describe({ fit, columns }: Model, checks: readonly CrossValidation[]): string {
  const lines = columns.flatMap(([name, c], k) => {
    const { sites, ...options } = fit.settings[c];
    const { rms = NaN, max = NaN, rows = [] } = checks[k] ?? {};
    const sample = rows.length < sites ? `, from ${rows.length} of the sites` : "";
    const error = Number.isNaN(rms)
      ? []
      : [`  leave-one-out error ${formatNumber(rms, 3)} rms, ${formatNumber(max, 3)} at most${sample}`];
    return [`${name}: ${sites} sites, ${formatOptions(options)}`, ...error];
  });
  return lines.join("\n");
}

function tableText({ coordinates, values }: Results): string {
  const columns = [...coordinates, ...values];
  const rows = Array.from(values[0][1], (_, i) =>
    columns.map(([, column], k) => formatNumber(column[i], k < coordinates.length ? 10 : 6)),
  );
  return aligned([columns.map(([name]) => name), ...rows]);
}

function run(path: string, flags: InterpolateFlags): void {
  const { out = [], save } = flags;
  const content = readInput(path);
  if (flags.at !== undefined) readInput(flags.at);
  checkOutputs(out, modelFormats);
  checkOutputs(save === undefined ? [] : [save]);
  if (save !== undefined && out.some((other) => resolve(other) === resolve(save)))
    throw invalid(`--save and --out both name ${save}.`);

  const model = modelOf(content, path, flags);
  const told = new Set<string>();
  const warn = (warnings: Model["warnings"]): void => {
    for (const text of warnings.map(warningText)) if (told.size < told.add(text).size) tell("warning", text);
  };
  warn(model.warnings);
  if (save !== undefined) writeOutput(save, model.fit.save({ coords: model.coords }));
  for (const file of out) checkMap(file, model, flags);
  const at = flags.at === undefined ? undefined : readPoints(flags.at, model.coords);
  if (at?.some(Number.isNaN) && out.some((file) => extensionOf(file) === ".vtu"))
    throw invalid(`${flags.at}: A .vtu file has no place for a point with a missing coordinate.`);
  // A saved model is opened to be quick, and cross-validation would solve it again.
  const checks = model.isSaved ? [] : model.columns.map(([, c]) => model.fit.crossValidation(c));
  warn(checks.flatMap(({ warnings }) => warnings));

  const isAsked = at !== undefined || flags.grid !== undefined;
  const needsTable =
    flags.json || out.some((file) => modelTableFormats.includes(extensionOf(file))) || (isAsked && out.length === 0);
  const results = needsTable ? resultsOf(model, flags, at) : undefined;
  warn(results?.warnings ?? []);
  const maps = new Maps(model, flags);
  const report = (): object => reportOf(model, results, checks, [...told]);
  const contentOf = modelWriter(model, results, maps, report);
  // JSON comes last, to hold the warnings of the others.
  for (const file of out.toSorted((a, b) => Number(extensionOf(a) === ".json") - Number(extensionOf(b) === ".json"))) {
    writeOutput(file, contentOf(file));
    warn(
      maps.warnings.filter(({ code }) => at || !flags.grid || !results?.warnings.some((other) => other.code === code)),
    );
  }
  if (flags.json) return printJson(report());
  print(describe(model, checks));
  if (results && out.length === 0) print(`\n${tableText(results)}`);
}

export function addInterpolate(program: Command): void {
  withThreads(program.command("interpolate"))
    .summary("fit scattered data and evaluate the fit")
    .description("Fits a smooth function through a table of scattered data, or opens a saved model, and evaluates it.")
    .argument("<data>", "a CSV, TSV or xlsx table, or a saved model")
    .option("--coords <a,b>", "the columns of coordinates; x, y, z or lon, lat by default", commaList)
    .option("--values <c,d>", "the columns to fit; by default all other columns of numbers", commaList)
    .option("--gradients <cx,cy>", "columns of measured derivatives, for each column of values in turn", commaList)
    .option("--kernel <name>", "as in SciPy, such as thin_plate_spline; chosen from the data by default")
    .option("--epsilon <number|auto>", "the kernel's shape, as in φ(εr)", numberOrAuto("--epsilon"))
    .option(
      "--degree <number>",
      "of the added polynomial; -1 is none",
      numberFor("--degree", { type: "integer", min: -1 }),
    )
    .option("--smoothing <number|auto>", "0, the default, passes through the data", numberOrAuto("--smoothing"))
    .option("--smoothing-column <name>", "a column with each site's smoothing")
    .option(
      "--neighbors <count>",
      "fit each point on its nearest sites, as SciPy does",
      numberFor("--neighbors", { type: "integer", min: 1 }),
    )
    .addOption(
      new Option("--method <name>", "one system, or a partition of unity").choices(["auto", "global", "patches"]),
    )
    .addOption(new Option("--coordinates <kind>", "lonlat is degrees on a sphere").choices(["plane", "lonlat"]))
    .option(
      "--anisotropy <lengths|ratio@degrees>",
      "how far values stay alike: 100,5 along the axes, or 3@45",
      anisotropyIn,
    )
    .option(
      "--memory-limit <GB>",
      "the most that a fit may plan for; 2 by default",
      numberFor("--memory-limit", { type: "number", above: 0 }),
    )
    .option("--at <points.csv>", "where to give values: a table with the same coordinate columns")
    .option("--grid <200x200>", "give values on a grid; with --at, only for pictures and maps", gridCounts)
    .option("--bounds <x0,y0,x1,y1>", "the corners of the grid; those of the sites by default", numberList("--bounds"))
    .option("--levels <a,b,c>", "the levels of contours", numberList("--levels"))
    .option(
      "--derivatives <1|2>",
      "also give gradients, or gradients and Hessians",
      numberFor("--derivatives", { type: "integer", min: 0, max: 2 }),
    )
    .option("--uncertainty", "also give the standard deviation of each value")
    .option("--save <model>", "save the fit, to be opened in place of the data")
    .option("--out <file>", `write ${modelFormats.join(" ")}; repeatable`, repeated)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      `
Examples:
  rbf interpolate wells.csv --coords x,y --values depth --out depth.png
  rbf interpolate wells.xlsx --smoothing auto --grid 200x200 --out depth.asc --out depth.geojson
  rbf interpolate wells.csv --kernel cubic --save wells.model
  rbf interpolate wells.model --at plots.csv --uncertainty --out plots-depth.csv`,
    )
    .action(run);
}
