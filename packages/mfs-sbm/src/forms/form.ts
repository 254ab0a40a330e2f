import type { Spacing } from "@rbf/core";
import type { DenseMatrix } from "@rbf/linalg";
import type { Basis } from "../bases/basis.js";
import type { WeightedRows } from "../conditions.js";
import type { Operator } from "../rows.js";

/** Solutions of the homogeneous equation, and the boundary conditions applied to each. */
export interface BoundarySystem {
  readonly basis: Basis;
  /** It may have further rows below those of the conditions, whose right sides are zero. */
  readonly matrix: DenseMatrix;
}

/** A way to meet boundary conditions with solutions of the homogeneous equation: MFS, SBM or MAFS. */
export interface Form {
  readonly dimension: number;
  /** The boundary nodes, one for each source. */
  readonly nodes: Float64Array;
  readonly spacing: Spacing;
  readonly rows: WeightedRows;
  /** The conditions at points that the fit does not see. */
  checks(): WeightedRows;
  system(operator: Operator): BoundarySystem;
}

/** Reports what is being done, and throws to stop the solve. */
export type Tick = (stage: string) => void;
