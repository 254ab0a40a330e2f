import type { Domain } from "../domain.js";
import { compileFunction } from "../formula/compile.js";
import { expand } from "../formula/differentiate.js";
import { axes, findNodes, hasUnknown, variable, type Expression } from "../formula/expression.js";

const linesPerAxis = 24;
const stepsPerLine = 64;

/** Follows the largest change by halving. A smooth function's change dies away, and a jump's does not. */
function survivesHalving(valueAt: (s: number) => number, from: number, to: number, least: number): number | undefined {
  let [low, high] = [valueAt(from), valueAt(to)];
  for (let halvings = 0; Math.abs(high - low) > least; halvings++) {
    if (halvings === 34) return from;
    const middle = (from + to) / 2;
    const value = valueAt(middle);
    if (Math.abs(value - low) > Math.abs(high - value)) [to, high] = [middle, value];
    else [from, low] = [middle, value];
  }
  return undefined;
}

function findJump(formula: Expression, domain: Domain, start: number): number[] | undefined {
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
      const place = within[i] && within[i + 1] ? survivesHalving(valueAt, steps[i], steps[i + 1], least) : undefined;
      if (
        place !== undefined &&
        domain.nearestBoundary(pointAt(place)).distance > 1e-8 * domain.size &&
        domain.contains(pointAt(place))
      ) {
        return pointAt(place);
      }
    }
  }
  return undefined;
}

/** Searches the JavaScript functions that the formulas differentiate for a jump, which differences would miss. */
export function hiddenJump(
  stated: readonly Expression[],
  domain: Domain,
  start: number,
): { formula: Expression; point: number[] } | undefined {
  const differentiated = findNodes(stated, (e) => e.kind === "derivative" && e.axis !== "t", false);
  const suspects = findNodes(differentiated, (e) => e.kind === "opaque" && !e.source.smooth && !hasUnknown(e));
  for (const formula of suspects) {
    const point = findJump(expand(formula), domain, start);
    if (point) return { formula, point };
  }
  return undefined;
}
