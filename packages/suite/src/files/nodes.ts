import { invalid, type OwnNodes } from "@rbf/core";
import { projected } from "./data.js";
import type { ProblemFile } from "./problem-file.js";
import { readTable } from "./table.js";

/** A table of nodes: the coordinates of space, and optionally a column `part` that is empty inside. */
export function readNodes(
  content: Uint8Array | string,
  source: string,
  { problem, projection }: Pick<ProblemFile, "problem" | "projection">,
): OwnNodes {
  const axes = problem.coordinates.filter((axis) => axis !== "t");
  if (axes.length === 0) throw invalid(`${source}: A problem without a domain has no nodes in space.`);
  const table = readTable(content, source, axes);
  const columns = projected(
    axes.map((axis) => table.numbers(axis)),
    projection,
  );
  return {
    points: table.lines.map((_, i) => columns.map((column) => column[i])),
    parts: table.has("part") ? table.texts("part") : undefined,
    label: (i) => `${source}:${table.lines[i]}`,
  };
}
