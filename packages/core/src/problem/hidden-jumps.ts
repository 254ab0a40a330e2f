import type { Domain } from "../domain.js";
import { compileFunction, inputsOf } from "../formula/compile.js";
import { expand } from "../formula/differentiate.js";
import { switchesOf } from "../formula/classify.js";
import {
  axes,
  findNodes,
  hasNode,
  hasUnknown,
  isOperation,
  usesVariable,
  variable,
  type Expression,
} from "../formula/expression.js";

const linesPerAxis = 24;
const stepsPerLine = 64;

/** A change is a jump if it keeps a `share` of itself through so many `halvings` of a step. */
interface Abruptness {
  readonly halvings: number;
  readonly share: number;
}
const trueJump: Abruptness = { halvings: 34, share: 0 };
/** By dimension: a smooth step this steep is too narrow for a method's scan of the data to meet. */
const steepStep: readonly Abruptness[] = [9, 5, 3].map((halvings) => ({ halvings, share: 0.5 }));

/** Follows the largest change by halving. A smooth function's change dies away, and a jump's does not. */
function survivesHalving(
  valueAt: (s: number) => number,
  from: number,
  to: number,
  least: number,
  halvings: number,
): number | undefined {
  let [low, high] = [valueAt(from), valueAt(to)];
  for (let done = 0; Math.abs(high - low) > least; done++) {
    if (done === halvings) return from;
    const middle = (from + to) / 2;
    const value = valueAt(middle);
    if (Math.abs(value - low) > Math.abs(high - value)) [to, high] = [middle, value];
    else [from, low] = [middle, value];
  }
  return undefined;
}

function findJump(
  formula: Expression,
  domain: Domain,
  start: number,
  { halvings, share }: Abruptness,
): number[] | undefined {
  const evaluate = compileFunction(formula, axes.map(variable));
  const { from, to } = domain.bounds;
  for (let line = 0; line < linesPerAxis * domain.dimension; line++) {
    const axis = line % domain.dimension;
    const pointAt = (s: number): number[] =>
      from.map((low, k) => low + (to[k] - low) * (k === axis ? s : ((line + 1) * Math.sqrt([2, 3, 5][k])) % 1));
    const valueAt = (s: number): number => evaluate(Object.assign([0, 0, 0, start], pointAt(s)));
    const steps = Array.from({ length: stepsPerLine + 1 }, (_, i) => i / stepsPerLine);
    const within = steps.map((s) => domain.contains(pointAt(s)));
    const least = 1e-6 * Math.max(0, ...steps.filter((_, i) => within[i]).map((s) => Math.abs(valueAt(s))));
    for (let i = 0; i < stepsPerLine; i++) {
      if (!within[i] || !within[i + 1]) continue;
      const kept = Math.max(least, share * Math.abs(valueAt(steps[i + 1]) - valueAt(steps[i])));
      const place = survivesHalving(valueAt, steps[i], steps[i + 1], kept, halvings);
      if (
        place !== undefined &&
        domain.nearestBoundary(pointAt(place)).distance > Math.max(1e-8, 2 ** -halvings / stepsPerLine) * domain.size &&
        domain.contains(pointAt(place))
      ) {
        return pointAt(place);
      }
    }
  }
  return undefined;
}

const levelsOff = (e: Expression): boolean =>
  (["tanh", "erf", "erfc", "atan", "exp"] as const).some((name) => isOperation(e, name));

/**
 * Searches what the formulas differentiate for a jump that no switch declares: one in a JavaScript function, the
 * cut of an `atan2`, or a smoothed step in a coefficient that is so steep that every node would.
 */
export function hiddenJump(
  stated: readonly Expression[],
  domain: Domain,
  start: number,
): { formula: Expression; point: number[] } | undefined {
  const differentiated = findNodes(stated, (e) => e.kind === "derivative" && e.axis !== "t", false);
  const isKnown = (e: Expression): boolean =>
    inputsOf([e]).every((input) => axes.some((axis) => input.key === variable(axis).key));
  const coefficientsWith = (test: (e: Expression) => boolean): Expression[] =>
    findNodes(
      differentiated.filter((e) => hasUnknown(e) && hasNode(e, test)),
      (e) => isKnown(e) && switchesOf([e]).length === 0,
      false,
    ).filter((e) => hasNode(e, test) && usesVariable(e, "x", "y", "z"));
  const suspects = [
    ...findNodes(differentiated, (e) => e.kind === "opaque" && !e.source.smooth && !hasUnknown(e)),
    ...coefficientsWith((e) => isOperation(e, "atan2")),
  ];
  const smoothed = coefficientsWith(levelsOff);
  for (const formula of [...suspects, ...smoothed]) {
    const abruptness = suspects.includes(formula) ? trueJump : steepStep[domain.dimension - 1];
    const point = findJump(expand(formula), domain, start, abruptness);
    if (point) return { formula, point };
  }
  return undefined;
}
