// How large an input may be. Each limit is far above real use, and is checked before the memory or the stack is spent.
import { invalid, type ErrorDetails } from "../errors.js";

export const limits = {
  /** A JavaScript string holds little more. */
  fileSize: { most: 500_000_000, unit: "bytes" },
  problemSize: { most: 2_000_000, unit: "characters" },
  nesting: { most: 100, unit: "levels of nesting" },
  aliases: { most: 1000, unit: "aliases" },
  expandedValues: { most: 1_000_000, unit: "values" },
  formulaLength: { most: 200_000, unit: "characters" },
  formulaNesting: { most: 400, unit: "levels of operands" },
  /** Every recursion over a formula this deep fits in Node's stack, with room for its caller. */
  formulaDepth: { most: 1000, unit: "operations in a chain" },
  formulaSize: { most: 100_000, unit: "terms" },
  tableRows: { most: 5_000_000, unit: "lines" },
  tableColumns: { most: 20_000, unit: "columns" },
  tableCells: { most: 30_000_000, unit: "cells" },
  pointSources: { most: 1000, unit: "point sources" },
  geometrySize: { most: 200_000_000, unit: "bytes" },
  /** Areas, volumes and their squares must not overflow. */
  coordinate: { most: 1e30, unit: "for a coordinate" },
  bends: { most: 50_000, unit: "bends" },
  outlines: { most: 2000, unit: "outlines" },
  triangles: { most: 1_000_000, unit: "triangles" },
  faceCorners: { most: 5000, unit: "corners" },
  nodes: { most: 5_000_000, unit: "nodes" },
  samples: { most: 10_000_000, unit: "samples" },
  eigenvalues: { most: 500, unit: "eigenvalues" },
  times: { most: 1_000_000, unit: "times" },
  resultPoints: { most: 10_000_000, unit: "points" },
  cases: { most: 1_000_000, unit: "cases" },
  workers: { most: 1024, unit: "workers" },
} as const;

export type LimitName = keyof typeof limits;

function statedLimit(name: LimitName): string {
  const { most, unit } = limits[name];
  return `${most < 1e15 ? most.toLocaleString("en-US") : most} ${unit}`;
}

/** Refuses a count that is past a limit. `subject` starts the message, as in "wells.csv: The table". */
export function checkLimit(name: LimitName, count: number, subject: string, details?: ErrorDetails): void {
  if (count > limits[name].most) throw invalid(`${subject} is past the limit of ${statedLimit(name)}.`, details);
}
