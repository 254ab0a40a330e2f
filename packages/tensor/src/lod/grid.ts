// Nodes that lie on lines along every axis: a lattice in a box, and chords in any other shape.
import type { Domain, Field } from "@rbf/core";
import { boxOf } from "@rbf/geometry";
import { productField, type Course } from "../blocks/field.js";
import { lattice } from "../lines/line.js";
import { lobattoNodes, uniformNodes } from "../lines/polynomials.js";
import { chordGrid } from "./chords.js";
import {
  derivativesOf,
  differences,
  gaussianLine,
  kernelDerivatives,
  localLine,
  type LineDerivatives,
  type LodKernel,
} from "./line-operators.js";

/** Lines with the same nodes along them. */
export interface Sheaf extends LineDerivatives {
  /** The nodes of each line, from one end on the boundary to the other. */
  readonly lines: readonly Int32Array[];
}

export interface LineGrid {
  readonly count: number;
  /** With their coordinates interleaved. */
  readonly points: Float64Array;
  /** For each node its piece of the boundary, or −1 inside. */
  readonly pieces: Int32Array;
  readonly axes: readonly (readonly Sheaf[])[];
  field(course: Course, times: Float64Array): Field;
}

export interface GridOptions {
  /** Between the nodes, along each axis of the bounds. */
  readonly intervals: number;
  readonly kernel: LodKernel;
  readonly epsilon?: number;
}

/** ε times the spacing, which holds the condition number steady: about 1e6 and 3e10. */
const usualShape = { "inverse-multiquadric": 0.25, gaussian: Math.PI / 10 };
/** ε times half the length, for the stable basis. */
const flatShape = 0.5;

export function lineGrid(domain: Domain, { intervals, kernel, epsilon }: GridOptions): LineGrid {
  const operator = (nodes: Float64Array, spacing: number): LineDerivatives =>
    kernel === "differences" || kernel === "stable-gaussian"
      ? differences(nodes)
      : kernelDerivatives(nodes, kernel, epsilon ?? usualShape[kernel] / spacing);
  const block = boxOf(domain);
  if (!block) return chordGrid(domain, intervals, operator);

  const size = intervals + 1;
  const isSpectral = kernel === "stable-gaussian";
  const nodes = isSpectral ? lobattoNodes(size) : uniformNodes(size);
  const axes = block.lengths.map(() => nodes);
  const lines = block.lengths.map((length) =>
    isSpectral ? gaussianLine(size, epsilon ? (epsilon * length) / 2 : flatShape) : localLine(nodes),
  );
  const references = lattice(axes);
  const places = references.map((at) => block.place(at));
  return {
    count: places.length,
    points: Float64Array.from(places.flat()),
    pieces: Int32Array.from(references, (at, i) =>
      at.some((s) => Math.abs(s) === 1) ? domain.nearestBoundary(places[i]).piece : -1,
    ),
    axes: block.lengths.map((length, axis) => [
      {
        ...(isSpectral
          ? derivativesOf(lines[axis], nodes, 2 / length)
          : operator(
              nodes.map((s) => (s * length) / 2),
              length / intervals,
            )),
        lines: references.flatMap((at, start) =>
          at[axis] === -1 ? [Int32Array.from(nodes, (_, k) => start + k * size ** axis)] : [],
        ),
      },
    ]),
    field: (course, times) => productField(block, lines, axes, course, times),
  };
}
