// What `solve` and `sweep` share: their options, and where and when results are wanted.
import { checkLimit, defaultTolerance, invalid, type Problem, type Request, type SolveOptions } from "@rbf/core";
import { readNodes, type Probes, type ProblemFile, type Sampling } from "@rbf/suite";
import type { Command } from "commander";
import { numberFor, timesIn } from "./arguments.js";
import { readInput } from "./files.js";

export interface Settings {
  readonly tol?: number;
  readonly nodes?: number;
  /** Where --nodes names a table. */
  readonly nodeFile?: string;
  readonly seed?: number;
  readonly samples?: number;
  readonly timeLimit?: number;
}

export function withSettings(command: Command): Command {
  return command
    .option(
      "--tol <error>",
      "the target error, 1e-4 by default",
      numberFor("--tol", { type: "number", above: 0, max: 1 }),
    )
    .option(
      "--nodes <count|file.csv>",
      "one fixed resolution, with no tolerance to meet; or a table of nodes: x, y, z and part",
      (text) => (isNaN(Number(text)) ? text : numberFor("--nodes", { type: "integer", min: 2 }, "nodes")(text)),
    )
    .hook("preAction", (own) => {
      const { nodes } = own.opts();
      if (typeof nodes === "string") own.setOptionValue("nodeFile", nodes).setOptionValue("nodes", undefined);
    })
    .option("--seed <number>", "for random problems; 0 by default", numberFor("--seed", { type: "integer" }))
    .option(
      "--samples <count>",
      "for random problems that are sampled",
      numberFor("--samples", { type: "integer", min: 2 }, "samples"),
    )
    .option(
      "--time-limit <seconds>",
      "then stop, with the best result so far",
      numberFor("--time-limit", { type: "number", above: 0 }),
    )
    .option("--at <points.csv>", "where to give values: columns x, y, z, t as the problem has them")
    .option("--times <start:step:end>", "when to give values and totals; or a list, such as 1,10,100", timesIn);
}

export const nodesOf = ({ nodes, nodeFile }: Settings, file: ProblemFile): SolveOptions["nodes"] =>
  nodeFile === undefined ? nodes : readNodes(readInput(nodeFile), nodeFile, file);

export function requestOf(
  { tol = defaultTolerance, nodes, seed = 0, samples }: Settings,
  times?: Float64Array,
): Request {
  return { tol, nodes, seed, samples, keep: times && { times }, tick() {} };
}

export function samplingOf({ time }: Problem, at: Probes | undefined, times: Float64Array | undefined): Sampling {
  if (!times) return { at };
  if (!time) throw invalid("--times: The problem is steady.", { remedy: "Leave the option out." });
  if (at?.times)
    throw invalid("--times: The table of points has its own column t.", { remedy: "Give the times in one place." });
  const slack = 1e-12 * (Math.abs(time[0]) + Math.abs(time[1]));
  const stray = times.find((t) => t < time[0] - slack || t > time[1] + slack);
  if (stray !== undefined) throw invalid(`--times: ${stray} is outside the problem's time, ${time[0]} to ${time[1]}.`);
  checkLimit("resultPoints", (at?.count ?? 1) * times.length, "--times: The result at every point and time");
  return { at, times };
}

/** The times that results will be asked for, so that a method need keep no others. */
export function keptTimes(
  { time }: Problem,
  { at, times }: Sampling,
  out: readonly string[] = [],
): Float64Array | undefined {
  // Pictures choose their own times.
  const choosing = times ? /\.(png|svg|html)$/i : /\.(png|svg|html|pvd)$/i;
  if (!time || out.some((path) => choosing.test(path))) return undefined;
  const asked = times ?? at?.times?.filter((t) => t >= time[0] && t <= time[1]);
  return asked && Float64Array.from(new Set([...asked, time[1]])).sort();
}
