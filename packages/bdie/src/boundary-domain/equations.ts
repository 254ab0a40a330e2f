// The rows of a boundary-domain integral equation while they are being summed.
import type { Sites } from "@rbf/core";
import type { Cells } from "@rbf/geometry";
import type { DenseMatrix } from "@rbf/linalg";
import type { Scheme } from "./options.js";

/** The coefficients of div(a ∇u) + v·∇u + c u = f at some points. Those left out are zero. */
export interface Coefficients {
  readonly a: Float64Array;
  readonly gradient?: readonly Float64Array[];
  readonly v?: readonly Float64Array[];
  readonly c?: Float64Array;
  readonly f?: Float64Array;
}

/** A problem as plain functions. Each condition reads value·u + slope·∂u/∂n = data. */
export interface DiffusionProblem {
  coefficients(points: Float64Array): Coefficients;
  /** Whether u itself is given on a piece of the boundary. */
  isValue(piece: number): boolean;
  conditions(
    sites: Required<Sites>,
    pieces: Int32Array,
  ): { value: Float64Array; slope: Float64Array; data: Float64Array };
}

/** Every row is multiplied by 2π a(y) until the end, so that the kernels are plain ln r and its derivatives. */
export interface Equations {
  readonly cells: Cells;
  readonly problem: DiffusionProblem;
  readonly scheme: Scheme & { readonly unit: number };
  /** The nodes, relative to the first, which keeps map coordinates out of the round-off. */
  readonly points: Float64Array;
  /** The source of each row, likewise. */
  readonly sources: Float64Array;
  /** For each node its row and column, or −1 where its value is known. */
  readonly placeOfNode: Int32Array;
  /** For each edge the row of its midpoint and the column of its flux, or −1. */
  readonly placeOfEdge: Int32Array;
  readonly known: Float64Array;
  readonly matrix: DenseMatrix;
  readonly right: Float64Array;
  /** The layers and the remainder applied to u = 1. With the free term they should sum to zero. */
  readonly constant: Float64Array;
  tick(fraction: number): void;
}

/** Adds `weight` times the value at a node to a row. */
export function addToRow(
  { placeOfNode, matrix, right, known }: Equations,
  row: number,
  node: number,
  weight: number,
): void {
  const column = placeOfNode[node];
  if (column < 0) right[row] -= weight * known[node];
  else matrix.data[row + column * matrix.rows] += weight;
}

/** Points relative to the first node, back in the user's coordinates. */
export const placed = ({ nodes }: Cells, points: Float64Array): Float64Array =>
  points.map((value, at) => value + nodes.points[at & 1]);

/** With z = r²/ρ² < 1, writes g = (1 − z)⁴ ln(r/ρ), g′/r and the regular part of Δg. */
export function cutOff(squared: number, radius: number, out: Float64Array): void {
  const z = squared / (radius * radius);
  const w = Math.max(0, 1 - z);
  const log = 0.5 * Math.log(z);
  const cube = w * w * w;
  out[0] = cube * w * log;
  out[1] = (cube * (w - 8 * z * log)) / squared;
  out[2] = (((48 * z * w * w - 16 * cube) * log - 16 * cube) * z) / squared;
}
