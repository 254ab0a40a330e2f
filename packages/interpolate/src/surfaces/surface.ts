import type { Warning } from "@rbf/core";
import type { Expansion } from "./expansion.js";

/** A fit in the frame's coordinates. Results have the columns of each point together. */
export interface Surface {
  /** Does all the solving that can be done before the points are known. */
  expansions(warnings: Warning[]): readonly Expansion[];
  jets(points: Float64Array, order: number, warnings: Warning[]): Float64Array;
  deviations(points: Float64Array): Float64Array;
  /** Each of these samples less its prediction from the others. */
  leaveOut(indices: Int32Array): Float64Array;
}
