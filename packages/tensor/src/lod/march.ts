import { invalid, pose, type Domain, type Posed } from "@rbf/core";
import type { DenseMatrix } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { splitEquation } from "./equation.js";
import { lineGrid, type GridOptions } from "./grid.js";
import { Stepper, type Stepping } from "./stepper.js";

export interface LodScheme {
  /** The nodes, with their coordinates interleaved. */
  readonly points: Float64Array;
  /** For each axis, the operator on its first line. The two end rows are zero. */
  readonly operators: readonly DenseMatrix[];
  /** The values at the nodes at the end time, on the path of a seed. */
  march(seed?: number): Float64Array;
}

export interface LodSchemeOptions extends GridOptions, Omit<Stepping, "noiseShare"> {}

/** The scheme of `lod` on one grid, with no estimate of its error. */
export function lodScheme(problem: Posed, options: LodSchemeOptions): LodScheme {
  const split = splitEquation(pose(problem));
  if ("reason" in split) throw invalid(`lod does not apply: ${split.reason}.`);
  const grid = lineGrid(problem.domain as Domain, options);
  const stepper = new Stepper(problem, grid, { ...options, noiseShare: 1e-4 });
  return {
    points: grid.points,
    operators: stepper.sweeps.map(({ bundles }) => bundles[0].operator),
    march(seed = 0) {
      let last: Float64Array = new Float64Array(0);
      stepper.march({ kick: stepper.kicks(seededRandom(seed)), visit: (_, values) => (last = values) });
      return last;
    },
  };
}
