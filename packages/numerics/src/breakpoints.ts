// What a formula does along one coordinate that a solver must not step over.
import {
  compileFunction,
  findNodes,
  humpsOf,
  inputsOf,
  levelOf,
  variable,
  type Expression,
  type Hump,
} from "@rbf/core";
import { findRoot } from "./roots.js";

const samples = 4096;
/** A stretch of one coordinate, from its start to its end. */
export type Span = readonly [number, number];

const dependsOnlyOn = (e: Expression, axis: string): boolean => {
  const inputs = inputsOf([e]);
  return inputs.length === 1 && inputs[0].key === variable(axis).key;
};

interface Sampled {
  at(t: number): number;
  place(index: number): number;
  readonly values: Float64Array;
}

function sampled(e: Expression, axis: string, [start, end]: Span): Sampled {
  const evaluate = compileFunction(e, [variable(axis)]);
  const argument = new Float64Array(1);
  const at = (t: number): number => ((argument[0] = t), evaluate(argument));
  const place = (i: number): number => start + ((end - start) * i) / samples;
  const values = new Float64Array(samples + 1);
  for (let i = 0; i <= samples; i++) values[i] = at(place(i));
  return { at, place, values };
}

/** Where a formula of one coordinate passes each of the given values. */
export function crossingsOf(formula: Expression, levels: readonly number[], span: Span, axis = "t"): number[] {
  if (formula.key === variable(axis).key) return [...levels];
  if (!dependsOnlyOn(formula, axis)) return [];
  const { at, place, values } = sampled(formula, axis, span);
  const found: number[] = [];
  for (const level of levels) {
    for (let i = 0; i < samples; i++) {
      const [before, after] = [values[i] - level, values[i + 1] - level];
      if (before * after <= 0 && before !== after) found.push(findRoot((t) => at(t) - level, place(i), place(i + 1)));
    }
  }
  return found;
}

/** The points inside a span, ascending, with those that differ by round-off made one. */
export function distinctWithin(points: readonly number[], [start, end]: Span): number[] {
  const near = 1e-13 * (end - start) + 8 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(end));
  const inside = points.filter((t) => t > start + near && t < end - near).sort((a, b) => a - b);
  return inside.filter((t, i) => i === 0 || t - inside[i - 1] > near);
}

/** The humps that the structure of formulas shows, narrower than a hundredth of the span. */
const humpsAlong = (formulas: readonly Expression[], [start, end]: Span, axis = "t"): Hump[] =>
  humpsOf(formulas, { axes: [axis], from: [start], to: [end], widest: (end - start) / 100 });

function switchesAlong(formulas: readonly Expression[], span: Span, axis: string): number[] {
  return findNodes(formulas, () => true).flatMap((e) => {
    if (e.kind === "opaque" && e.source.breakpoints) return crossingsOf(e.args[0], e.source.breakpoints, span, axis);
    const level = levelOf(e);
    return level ? crossingsOf(level, [0], span, axis) : [];
  });
}

/** Where formulas or their slopes jump, as far as one coordinate alone decides it: switches, and the rows of data. */
export function breakpointsOf(formulas: readonly Expression[], span: Span, axis = "t"): number[] {
  // A test that holds only briefly can switch twice between two samples.
  const brief = humpsAlong(formulas, span, axis)
    .filter(({ width }) => width * samples < 2 * (span[1] - span[0]))
    .flatMap(({ node, point: [middle], width }) => switchesAlong([node], [middle - width, middle + width], axis));
  return distinctWithin([...switchesAlong(formulas, span, axis), ...brief], span);
}

/** The tips of lone pulses, narrower than about a hundredth of the span, in the parts of formulas that depend on t alone. */
export function pulsesOf(formulas: readonly Expression[], span: Span): number[] {
  const reach = samples / 128;
  const sources = findNodes(formulas, (e) => e.kind === "unknown" || dependsOnlyOn(e, "t"), false);
  const tips = sources.flatMap((source) => {
    if (source.kind === "unknown" || source.kind === "variable") return [];
    const { place, values } = sampled(source, "t", span);
    const found: number[] = [];
    for (let i = 1; i < samples; i++) {
      if (!((values[i] - values[i - 1]) * (values[i + 1] - values[i]) < 0)) continue;
      const drop = (by: number): number => Math.abs(values[i] - values[i + by]);
      // A smooth hump drops four times as far at twice the distance. A pulse has long since levelled out.
      if (drop(2 * reach) < 2 * drop(reach) || drop(-2 * reach) < 2 * drop(-reach)) found.push(place(i));
    }
    // So many tips are an oscillation, which step control follows by itself.
    return found.length > 50 ? [] : found;
  });
  const exact = humpsAlong(formulas, span).map(({ point: [tip] }) => tip);
  const isAnother = (tip: number): boolean => exact.every((t) => Math.abs(t - tip) * samples > span[1] - span[0]);
  return distinctWithin([...exact, ...tips.filter(isAnother)], span);
}

/** The tips and the feet of the pulses that the structure of formulas shows, for pieces that have no node at their ends. */
export const pulseEdgesOf = (formulas: readonly Expression[], span: Span, axis = "t"): number[] =>
  humpsAlong(formulas, span, axis).flatMap(({ point: [tip], width }) => [tip - 5 * width, tip, tip + 5 * width]);

/** The times that steps must land on: the breakpoints, and then the tips of pulses. */
export const abruptTimesOf = (formulas: readonly Expression[], span: Span): number[] => [
  ...breakpointsOf(formulas, span),
  ...pulsesOf(formulas, span),
];
