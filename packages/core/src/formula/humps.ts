// Samples of exp(−r²/w²) or of r < w can miss it at any density. Samples of what is inside, −r²/w² or w − r, lead to it.
import { isLinear, levelOf } from "./classify.js";
import { compileFunction, inputsOf } from "./compile.js";
import { substituteVariables } from "./differentiate.js";
import { apply, constant, findNodes, isOperation, substitute, variable, type Expression } from "./expression.js";

/** A small stretch or patch in which a formula does what it does nowhere near. */
export interface Hump {
  /** The `exp`, the smoothed step or the test. */
  readonly node: Expression;
  readonly point: readonly number[];
  /** The least distance along an axis within which it dies away on both sides. */
  readonly width: number;
}

export interface HumpSearch {
  readonly axes: readonly string[];
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** Wider humps are left out. */
  readonly widest: number;
  /** The value of t, where that is no axis. */
  readonly time?: number;
  /** Moves a point to the nearest one that counts. */
  readonly project?: (point: readonly number[]) => readonly number[];
}

type Height = (point: readonly number[]) => number;

/** By dimension: the samples along each axis, and the most of their summits that are climbed. */
const [samples, mostSummits] = [
  [1024, 24, 9],
  [100, 12, 12],
];

/** Negative where a test holds. */
function testLevelOf(e: Expression): Expression | undefined {
  if (!isOperation(e, "and") && !isOperation(e, "or")) return levelOf(e);
  const [a, b] = e.args.map(testLevelOf);
  return a && b && apply(isOperation(e, "and") ? "max" : "min", a, b);
}

/** Formulas that peak where a node may have a hump. That of a test lasts while it is positive, and any other until it has lost 1. */
function heightsOf(e: Expression): { formula: Expression; isTest: boolean }[] {
  if (e.kind !== "operation") return [];
  if (e.name === "exp") return [{ formula: e.args[0], isTest: false }];
  if (["tanh", "erf", "erfc", "cosh"].includes(e.name))
    return [{ formula: apply("negate", apply("^", e.args[0], constant(2))), isTest: false }];
  const level = testLevelOf(e);
  return level ? [level, apply("negate", level)].map((formula) => ({ formula, isTest: true })) : [];
}

const moved = (point: readonly number[], axis: number, by: number): number[] => point.with(axis, point[axis] + by);

/** The samples that are higher than their neighbours, the highest first. */
function summitsOf(height: Height, { from, to }: HumpSearch): number[][] {
  const count = samples[from.length - 1];
  const indexOf = (i: number, axis: number): number => Math.floor(i / count ** axis) % count;
  const pointAt = (i: number): number[] =>
    from.map((low, axis) => low + ((to[axis] - low) * (indexOf(i, axis) + 0.47)) / count);
  const heights = Float64Array.from({ length: count ** from.length }, (_, i) => height(pointAt(i)));
  const isSummit = (i: number): boolean =>
    from.every(
      (_, axis) =>
        (indexOf(i, axis) === 0 || heights[i] > heights[i - count ** axis]) &&
        (indexOf(i, axis) === count - 1 || heights[i] >= heights[i + count ** axis]),
    );
  const summits = [...heights.keys()].filter(isSummit).sort((a, b) => heights[b] - heights[a]);
  return summits.slice(0, mostSummits[from.length - 1]).map(pointAt);
}

/** A compass search within the bounds. */
function climb(height: Height, start: readonly number[], { from, to }: HumpSearch): readonly number[] {
  let [point, best] = [start, height(start)];
  for (let share = 1 / samples[from.length - 1], round = 0; share > 1e-10 && round < 200; round++) {
    const before = best;
    for (let k = 0; k < 2 * from.length; k++) {
      const axis = k >> 1;
      const next = moved(point, axis, (k & 1 ? share : -share) * (to[axis] - from[axis]));
      const value = next[axis] < from[axis] || next[axis] > to[axis] ? NaN : height(next);
      if (value > best) [point, best] = [next, value];
    }
    if (best === before) share /= 2;
  }
  return point;
}

/** To within a factor of two, or infinite if it is above `widest`. */
function widthAt(height: Height, point: readonly number[], foot: number, widest: number): number {
  const hasDied = (distance: number): boolean =>
    point.some((_, axis) => [distance, -distance].every((by) => height(moved(point, axis, by)) < foot));
  let width = widest;
  if (!hasDied(width)) return Infinity;
  while (width > 1e-7 * widest && hasDied(width / 2)) width /= 2;
  return width;
}

/** The narrow humps of expanded formulas. A factor of an `exp` that holds other inputs does not hide one. */
export function humpsOf(formulas: readonly Expression[], search: HumpSearch): Hump[] {
  const { widest, time, project } = search;
  const axes = search.axes.map(variable);
  const isAxis = (e: Expression): boolean => axes.some(({ key }) => key === e.key);
  return findNodes(formulas, () => true).flatMap((node) =>
    heightsOf(node).flatMap(({ formula: whole, isTest }) => {
      const formula = time === undefined ? whole : substituteVariables(whole, { t: constant(time) });
      const others = inputsOf([formula]).filter((input) => !isAxis(input));
      if (others.length > 0 && !isOperation(node, "exp")) return [];
      const known = substitute(formula, (e) => (others.some(({ key }) => key === e.key) ? constant(0.618) : undefined));
      if (isLinear(known, isAxis)) return [];
      const free: Height = compileFunction(known, axes);
      const humps: Hump[] = [];
      for (const summit of summitsOf(free, search)) {
        let [height, point] = [free, climb(free, summit, search)];
        const top = free(point);
        const footOf = (): number => (isTest ? 0 : height(point) - 1);
        const lowest = isTest ? 0 : isOperation(node, "exp") ? top - 10 : -10;
        if (!(top > lowest && top < Infinity && widthAt(free, point, footOf(), widest) <= widest)) continue;
        // On the edge of the bounds, it may be the far tail of a hump beyond them.
        if (point.some((_, axis) => [widest, -widest].some((by) => free(moved(point, axis, by)) > top + 10))) continue;
        if (project) {
          height = (at) => free(project(at));
          point = project(climb(height, project(point), search));
        }
        const width = height(point) > lowest ? widthAt(height, point, footOf(), widest) : Infinity;
        const isKnown = humps.some((hump) => hump.point.every((value, axis) => Math.abs(value - point[axis]) < width));
        // Narrower still, it is a level that only touches zero, or a pole.
        if (width <= widest && width > 1e-7 * widest && !isKnown) humps.push({ node, point, width });
      }
      return humps;
    }),
  );
}
