// The shape of the place in which a test holds, from its formula.
import {
  apply,
  compile,
  constant,
  constantValue,
  differentiate,
  formatPoint,
  humpsOf,
  isLinear,
  RbfError,
  resolveSwitches,
  substitute,
  switchesOf,
  variable,
  variesInSpace,
  type Expression,
  type Point,
  type Switch,
} from "@rbf/core";
import { asShape, interval, negativeSide, rectangle, type Level, type Shape } from "@rbf/geometry";

export const isPlanar = (level: Expression): boolean => isLinear(level, (e) => e.kind === "variable");

function levelOf(formula: Expression, dimension: number): Level {
  const axes = ["x", "y", "z"].slice(0, dimension).map(variable);
  const { registers, outputs, run } = compile([formula, ...axes.map((axis) => differentiate(formula, axis))], axes);
  return (point) => {
    for (let axis = 0; axis < dimension; axis++) registers[axis] = point[axis];
    run();
    return Array.from(outputs, (at) => registers[at]);
  };
}

/** A level with an `abs`, `min` or `max` in it as the greater or the lesser of two without. */
function branchesOf(level: Expression): { levels: Expression[]; isGreater: boolean } | undefined {
  const [kink, ...others] = switchesOf([level]);
  if (!kink || kink.jumps || others.length > 7) return undefined;
  const mark = variable("kink");
  const marked = substitute(level, (e) => (e.key === kink.node.key ? mark : undefined));
  const slope = constantValue(differentiate(marked, mark));
  if (!slope) return undefined;
  const levels = [true, false].map((isBelow) => resolveSwitches(level, new Map([[kink.node.key, isBelow]])));
  if (!levels.every(variesInSpace)) return undefined;
  return { levels, isGreater: slope > 0 !== (kink.node.kind === "operation" && kink.node.name === "min") };
}

/** By dimension, as a share of the domain's size: a patch narrower than this slips through the grid that traces a level. */
const leastTraced = [1e-4, 5e-3, 0];
/** Half the side of a window, in widths of its patch. */
const windowWidths = 6;
/** With more patches than this, the search may not have found them all. */
const mostWindows = 10;

/** Each small patch is traced in a window of its own, which the grid over the whole domain passes over. */
function traced(domain: Shape, formula: Expression): Shape | undefined {
  const { dimension, bounds, size } = domain;
  const level = levelOf(formula, dimension);
  const search = { ...bounds, axes: ["x", "y", "z"].slice(0, dimension), widest: leastTraced[dimension - 1] * size };
  const humps = dimension < 3 ? humpsOf([apply("<", formula, constant(0))], search) : [];
  const windows = humps.flatMap(({ point, width }) => {
    const [from, to] = [-1, 1].map((side) => point.map((value) => value + side * windowWidths * width));
    const window =
      dimension === 1
        ? interval({ from: from[0], to: to[0] })
        : rectangle({ from: [from[0], from[1]], to: [to[0], to[1]] });
    const sign = Math.sign(level(point)[0]);
    const { points, weights } = window.boundaryQuadrature(() => width / 4);
    const isOpen = weights.some((_, i) => sign * level(points.subarray(i * dimension, (i + 1) * dimension))[0] > 0);
    if (isOpen || humps.length > mostWindows) {
      // The widest of them span two cells of the grid, which is just enough.
      if (width === search.widest) return [];
      throw new RbfError(
        "not-applicable",
        `The material near ${formatPoint(point)} is too thin to be traced from its formula.`,
        {
          remedy: "Give it a shape under regions, and test it with inside(name).",
        },
      );
    }
    const holds = (at: Point): boolean => from.every((low, axis) => at[axis] > low && at[axis] < to[axis]);
    return { sign, holds, patch: negativeSide(window, (at) => Array.from(level(at), (value) => -sign * value), false) };
  });
  const masked: Level = (at) => {
    const window = windows.find(({ holds }) => holds(at));
    return window ? [-window.sign, 1, 1] : level(at);
  };
  return windows.reduce(
    (region, { sign, patch }) =>
      region && patch ? region.combine(sign < 0 ? "union" : "difference", patch) : (region ?? patch),
    negativeSide(domain, windows.length > 0 ? masked : level, isPlanar(formula)),
  );
}

/** Smooth branches are traced apart, which keeps a layer such as |x − a| < w however thin it is. */
function sideBelow(domain: Shape, level: Expression): Shape | undefined {
  const branches = branchesOf(level);
  if (!branches) return traced(domain, level);
  const [a, b] = branches.levels.map((branch) => sideBelow(domain, branch));
  if (!a || !b) return branches.isGreater ? undefined : (a ?? b);
  return a.combine(branches.isGreater ? "intersection" : "union", b);
}

/** Where a switch is `below`. */
export function regionOf(domain: Shape, { node, level }: Switch): Shape | undefined {
  return node.kind === "inside" ? asShape(node.region).renamed(() => []) : level && sideBelow(domain, level);
}
