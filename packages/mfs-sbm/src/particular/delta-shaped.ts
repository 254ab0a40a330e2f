// The source is fitted by Delta-shaped functions: sine series of a delta function, tapered by Riesz weights.
import { concatenate, leastSquares, multiply, scaled } from "@rbf/linalg";
import { bumpsAt, responseBasis, sineTable, type Square } from "../bases/sines.js";
import type { Tick } from "../forms/form.js";
import type { Particular } from "./particular.js";

/** Functions of one width. More terms make them narrower, and a higher `taper` damps their ripples. */
interface DeltaFamily {
  readonly centres: Float64Array;
  readonly terms: number;
  readonly taper: number;
}

export function deltaShapedParticular(
  square: Square,
  families: readonly DeltaFamily[],
  nodes: Float64Array,
  tick: Tick,
): Particular {
  const terms = Math.max(...families.map((family) => family.terms));
  const familyOf = families.flatMap((family) => new Array<DeltaFamily>(family.centres.length / 2).fill(family));
  const bumps = bumpsAt(square, terms, concatenate(families.map(({ centres }) => centres)), (n, j) =>
    n > familyOf[j].terms ? 0 : (1 - (n / (familyOf[j].terms + 1)) ** 2) ** familyOf[j].taper,
  );
  const [across, up] = bumps.map((bump, axis) => multiply(sineTable(square, terms, nodes, axis), bump, { a: true }));
  const matrix = { ...across, data: scaled(across.data, up.data) };
  const factors = leastSquares(matrix, { damping: 1e-11, tick: () => tick("source fit") });
  return {
    nodes,
    options: { particular: "delta-shaped", centers: familyOf.length },
    at: ({ shift }) => ({ basis: responseBasis(square, bumps, shift), fit: (source) => factors.solve(source) }),
  };
}
