import { isUnknown, orderOf, RbfError, substitute, termsOf, unknown } from "@rbf/core";
import { addScaled, denseMatrix, lu, type LinearSolver } from "@rbf/linalg";
import { coefficientsOf } from "../algebra/coefficients.js";
import type { Factoriser, Factoring } from "../algebra/factoriser.js";
import type { Linearisation, System } from "../algebra/system.js";
import { nearName } from "../model/joints.js";
import { imposedFormulas, type Model } from "../model/model.js";

/** The unknowns that appear only through their derivatives, and so are fixed only up to a constant. */
export function floatingUnknowns(model: Model): number[] {
  // A joint holds only the difference between its two sides.
  const leaves = imposedFormulas(model)
    .map((formula) =>
      substitute(formula, (e) =>
        isUnknown(e) && orderOf(e) === 0 ? unknown(nearName(e.name), e.derivative) : undefined,
      ),
    )
    .flatMap(termsOf)
    .map(({ unknown }) => unknown);
  const floating = [...model.unknowns.keys()].filter(
    (k) => !leaves.some((leaf) => nearName(leaf.name) === model.unknowns[k] && orderOf(leaf) === 0),
  );
  const loose = floating
    .map((k) => model.unknowns[k])
    .filter((name) => model.problem.physics?.components.includes(name));
  if (loose.length === 0) return floating;
  throw new RbfError(
    "no-solution",
    `Nothing holds the body: no condition fixes ${loose.join(" or ")}, so it is free to move as a rigid whole.`,
    {
      path: ["boundary"],
      remedy: "Make a part fixed, or use its planes of symmetry, as in [u = 0, ty = 0].",
    },
  );
}

export interface Floating {
  /** Solves J x + Σ c·e = b, where each e is 1 in the equations of one floating unknown. */
  readonly solver: LinearSolver;
  /** The uniform sources c that b needs in order to balance. */
  sources(b: Float64Array): Float64Array;
  /** For each floating unknown, the coefficients of the constant 1. */
  readonly constants: readonly Float64Array[];
}

/** Pins one coefficient of each floating unknown, and gives its freedom to a uniform source. */
export function floatingSolver(
  system: System,
  factoriser: Factoriser,
  linearisation: Linearisation,
  floating: readonly number[],
  options: Factoring,
): Floating {
  const { discretisation, layout } = system;
  const constants = floating.map((k) =>
    coefficientsOf(discretisation, (_, unknown, { points }) =>
      new Float64Array(points.length / discretisation.model.dimension).fill(Number(unknown === k)),
    ),
  );
  // The last node is the farthest from the boundary.
  const pins = floating.map((k, i) => {
    const row = layout.groups[0].entries[k].rows.at(-1) as number;
    return { row, column: system.isSparse ? row : constants[i].indexOf(1) };
  });
  const pinned = factoriser.factor(linearisation, { ...options, pins });
  const responses = floating.map((k) =>
    pinned.solve(
      system.scatter(({ group }) =>
        group.entries.map(({ unknown, rows }) => rows.map(() => Number(unknown === k && !group.isBoundary))),
      ),
    ),
  );
  const border = lu(denseMatrix(pins.length, pins.length, (i, j) => responses[j][pins[i].column]));
  const sourcesFor = (x: Float64Array): Float64Array =>
    border.solve(Float64Array.from(pins, ({ column }) => x[column]));
  return {
    constants,
    sources: (b) => sourcesFor(pinned.solve(b)),
    solver: {
      condition: () => pinned.condition(),
      solve(b, accuracy) {
        const x = pinned.solve(b, accuracy && 1e-4 * accuracy);
        sourcesFor(x).forEach((source, j) => addScaled(x, -source, responses[j]));
        return x;
      },
    },
  };
}
