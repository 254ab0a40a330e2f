// For each kind of particular solution, the order in which it is refined.
import { spacingFor } from "@rbf/core";
import { gradedSpacing, scatterNodes, type Cone, type NodeSet, type Shape } from "@rbf/geometry";
import { maxNorm } from "@rbf/linalg";
import { frameOf, pointAt } from "../bases/basis.js";
import { squareAround } from "../bases/sines.js";
import type { Leftover } from "../drivers/source-ladder.js";
import type { Tick } from "../forms/form.js";
import { compactParticular, inTurn, type CompactOptions } from "./compact.js";
import { deltaShapedParticular } from "./delta-shaped.js";
import { dualReciprocity, type ReciprocityOptions } from "./dual-reciprocity.js";
import { fittingPoints, type Particular } from "./particular.js";
import { polynomialParticular } from "./polynomial.js";

interface LadderSetup {
  readonly shape: Shape;

  readonly seed: number;
  readonly tick: Tick;
}

type Ladder = Generator<Particular, void, Leftover | undefined>;

const degrees = { 2: [2, 5, 9, 14, 20, 27, 35, 44], 3: [2, 4, 6, 9, 12, 15] };
const mostNodes = 3000;

/** It ends early on a source that polynomials do not take to. */
export function* polynomials(
  { shape, tick }: LadderSetup,
  most = Infinity,
  least = 0,
): Generator<Particular, Leftover | undefined, Leftover | undefined> {
  let left: Leftover | undefined;
  for (const degree of degrees[shape.dimension as 2 | 3].filter((value) => value >= least && value <= most)) {
    const damping =
      degree === 2 ? 1e-5 : left ? Math.max(1e-11, 0.02 * Math.min(1, left.share) ** 0.8) : 10 ** (-1 - degree / 3);
    left = yield polynomialParticular(shape, degree, damping, tick);
    if (left && left.share > 10 ** ((8 - degree) / 9) && degree >= 14) break;
  }
  return left;
}

/** The nodes crowd where the last fit missed most. */
export function* splines({ shape, seed, tick }: LadderSetup, options: ReciprocityOptions, left?: Leftover): Ladder {
  const { dimension } = shape;
  let largest = spacingFor(shape, 100);
  let cones: Cone[] = [];
  let spacing = gradedSpacing(shape, { largest, slope: 0.2, cones });
  for (let hasRun = false; ; hasRun = true) {
    if (left || hasRun) {
      const { points, residuals } = left ?? { points: new Float64Array(0), residuals: new Float64Array(0) };
      const worst = maxNorm(residuals);
      const missed = Array.from(residuals.keys()).filter((i) => Math.abs(residuals[i]) > 0.1 * worst);
      const isLocal = missed.length < 0.1 * residuals.length;
      const tips = missed
        .map((i) => pointAt(points, dimension, i))
        .map((point) => ({ point, spacing: 0.55 * spacing(point) }));
      const shrinking = isLocal ? 0.87 : 0.5 ** (1 / dimension);
      cones = [...cones.map((cone) => ({ ...cone, spacing: shrinking * cone.spacing })), ...(isLocal ? tips : [])];
      largest *= shrinking;
      spacing = gradedSpacing(shape, { largest, slope: 0.2, cones });
    }
    const { points, count } = scatterNodes(shape, spacing, { seed });
    if (count > mostNodes) break;
    left = yield dualReciprocity(frameOf(shape), points, options, tick);
  }
}

/** Polynomials, and for a source too narrow or too rough for them, splines. */
export function* polynomialsThenSplines(setup: LadderSetup): Ladder {
  const left = yield* polynomials(setup);
  yield* splines(setup, { power: setup.shape.dimension === 2 ? 6 : 5 }, left);
}

/** Each has a wide family and a narrow one. The tapers are those of Jones and Tian. */
export function* deltaShapes({ shape, seed, tick }: LadderSetup): Ladder {
  const centresFor = (count: number): Float64Array => scatterNodes(shape, spacingFor(shape, count), { seed }).points;
  const square = squareAround(shape);
  const share = shape.measure / square.unit ** 2;
  const wide = { centres: centresFor(50), terms: 10, taper: 4 };
  for (const [density, terms, taper] of [
    [100, 20, 6],
    [220, 30, 9],
    [480, 50, 14],
    [900, 70, 18],
    [1600, 100, 22],
  ]) {
    const count = density * Math.max(0.4, share);
    const narrow = { centres: centresFor(count), terms, taper };
    yield deltaShapedParticular(square, [wide, narrow], fittingPoints(shape, 2.5 * (count + 50), seed + 1), tick);
  }
}

/** For a body force: a polynomial, unless `alone`, and Wendland functions for what it leaves. */
export function* bodyForces(setup: LadderSetup, options: CompactOptions, alone: boolean): Ladder {
  const { shape, seed, tick } = setup;
  const frame = frameOf(shape);
  if (!alone) yield* polynomials(setup, shape.dimension === 2 ? 20 : 9);
  const trend = alone ? undefined : polynomialParticular(shape, 3, 1e-7, tick);
  const { centers: centres } = options;
  const scatter = (count: number): NodeSet => scatterNodes(shape, spacingFor(shape, count), { seed });
  const stated = centres && centres ** 2 / scatter(centres).count;
  for (const count of stated ? [stated / 2, stated] : [150, 300, 600, 1200, 2400]) {
    const nodes = scatter(count);
    if (nodes.count > mostNodes) break;
    const compact = compactParticular(frame, nodes.points, options, tick);
    yield trend ? inTurn(trend, compact, frame) : compact;
  }
}
