import type { Domain } from "@rbf/core";
import { regionOf } from "../drawing.js";
import type { Corner } from "../shape.js";
import { jetOf } from "./arc.js";

/** One smooth piece of a 2D boundary, with the domain on its left. */
export interface BoundaryArc {
  readonly piece: number;
  readonly length: number;
  readonly straight: boolean;
  /** What lies at its start, unless the boundary runs smoothly on under the same names. */
  readonly corner: Corner | undefined;
  /** x, y, their first derivatives and their second derivatives, at u in [0, 1]. */
  at(u: number, jet?: Float64Array): Float64Array;
}

/** The exact boundary of a 2D domain: outer loops run anticlockwise, and holes clockwise. */
export function boundaryLoops(domain: Domain): BoundaryArc[][] {
  return regionOf(domain).edges.map((loop) =>
    loop.map(({ arc, piece, length, corner }) => ({
      piece,
      length,
      corner,
      straight: arc.curve.straight === true,
      at: (u, jet = new Float64Array(6)) => jetOf(arc, u, jet),
    })),
  );
}
