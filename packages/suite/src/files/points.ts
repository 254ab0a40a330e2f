import { projected } from "./data.js";
import type { ProblemFile } from "./problem-file.js";
import { interleave, readTable } from "./table.js";

/** Places at which results are wanted. */
export interface Probes {
  /** Their coordinates of space, interleaved, in the problem's own units. */
  readonly points: Float64Array;
  readonly count: number;
  /** The time of each, where the table gives one. */
  readonly times?: Float64Array;
  /** The coordinates of space as the table has them, to be written back beside the results. */
  readonly stated?: Float64Array;
}

/** A table of points, with the columns x, y, z and t as the problem has them. Where it has a domain, t may be absent. */
export function readProbes(
  content: Uint8Array | string,
  source: string,
  { problem, projection }: Pick<ProblemFile, "problem" | "projection">,
): Probes {
  const table = readTable(content, source, problem.coordinates);
  const columns = problem.coordinates.filter((axis) => axis !== "t").map((axis) => table.numbers(axis));
  // Beside an unknown or an output named T, only a column spelt t holds times.
  const claimed = [...problem.unknowns, ...problem.outputs.map(({ name }) => name)].includes("T");
  const hasTimes = problem.time && (!problem.domain || (claimed ? table.names.includes("t") : table.has("t")));
  const points = columns.length > 0 ? interleave(projected(columns, projection)) : new Float64Array(0);
  return {
    points,
    count: table.lines.length,
    times: hasTimes ? table.numbers("t") : undefined,
    stated: projection ? interleave(columns) : points,
  };
}
