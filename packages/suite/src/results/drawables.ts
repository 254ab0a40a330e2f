// What there is to draw of a solution, as plain numbers.
import { orderInTime, usesVariable, type Problem, type Solution } from "@rbf/core";
import { rangeOf, type ChartOptions, type Curve } from "@rbf/plot";
import { columnsOf, evenly, pointwiseNames, stepsOf } from "./values.js";

/** At most `count` entries, evenly picked, with the first and the last. */
export function thinned(values: Float64Array, count: number): Float64Array {
  return values.length <= count ? values : evenly(0, values.length - 1, count).map((at) => values[Math.round(at)]);
}

/** The unknowns and pointwise outputs, but for those that need the normal and so have values on the boundary alone. */
export function drawableNames(problem: Problem): string[] {
  const needsNormal = (name: string): boolean =>
    problem.outputs.some((output) => output.name === name && usesVariable(output.formula, "nx", "ny", "nz"));
  return pointwiseNames(problem).filter((name) => !needsNormal(name));
}

export interface Chart {
  readonly curves: readonly Curve[];
  readonly options: ChartOptions;
}

/** Curves share a chart while their sizes are within this factor. */
const alike = 30;

/** The curves of an equation in time alone, and its phase portrait. */
export function chartsInTime(solution: Solution, span: readonly number[]): Chart[] {
  const { problem, deviation } = solution;
  const { unknowns, title } = problem;
  const t = Float64Array.from(
    new Set([...evenly(span[0], span[1], 1201), ...thinned(stepsOf(solution, span), 1200)]),
  ).sort();
  const spreads = deviation && columnsOf(deviation, unknowns, t);
  const columns = columnsOf(solution, pointwiseNames(problem), t);
  const groups: { size: number; curves: Curve[] }[] = [];
  [...columns].forEach(([name, y], index) => {
    const size = Math.max(...rangeOf(y).map(Math.abs));
    const curve = { name, x: t, y, band: spreads?.get(name), index };
    const group =
      unknowns.includes(name) && groups.find((other) => size < alike * other.size && other.size < alike * size);
    if (group) group.curves.push(curve);
    else groups.push({ size, curves: [curve] });
  });
  const charts = groups.map(({ curves }, i) => {
    const label = curves.map(({ name }) => name).join(", ");
    const named = curves.length > 1 ? curves : [{ ...curves[0], name: undefined }];
    return { curves: named, options: { title: (i === 0 && title) || label, x: { label: "t" }, y: { label } } };
  });
  const [first] = unknowns;
  const second = unknowns[1] ?? (orderInTime(problem.equations, first, span[0]) > 1 ? `dt(${first})` : undefined);
  if (!second || deviation) return charts;
  const [x, y] = solution.evaluateAll([first, second], t);
  const start = { name: "start", x: [x[0]], y: [y[0]], style: "points", index: 3 } as const;
  return [
    ...charts,
    { curves: [{ x, y }, start], options: { title: "Phase portrait", x: { label: first }, y: { label: second } } },
  ];
}

/** For a stream function: even levels, and ever finer ones about the wall's zero, where the corner eddies are. */
export function contoursFor({ physics }: Problem, name: string, [low, high]: readonly number[]): number[] | undefined {
  if (physics?.name !== "flow" || name !== "stream") return undefined;
  const faint = [1e-2, 1e-3, 1e-4].flatMap((share) => [-share * (high - low), share * (high - low)]);
  return [...evenly(low, high, 14).subarray(1, 13), ...faint];
}
