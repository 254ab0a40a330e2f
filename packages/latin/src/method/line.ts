// Nodes on an interval, crowded where the last solution bent most.
import type { Domain, Posed, Spacing } from "@rbf/core";
import { breakpointsOf, distinctWithin, pulseEdgesOf, spanOf } from "@rbf/numerics";
import { lineElements } from "../spaces/elements.js";
import type { DiffusionSpace } from "../spaces/space.js";
import { formulasOf } from "./history.js";
import type { Lumping } from "./model.js";

export interface Grid {
  readonly space: DiffusionSpace;
  readonly spacing: Spacing;
  readonly lumping?: Lumping;
}

export interface Earlier {
  readonly nodes: Float64Array;
  readonly values: readonly Float64Array[];
  readonly times: Float64Array | undefined;
}

/** This share of the nodes stays evenly spread, for what the last solution missed. */
const evenShare = 0.2;

function along(knots: Float64Array, values: Float64Array, x: number): number {
  const i = spanOf(knots, x);
  return values[i] + ((values[i + 1] - values[i]) * (x - knots[i])) / (knots[i + 1] - knots[i]);
}

/** The share of the nodes to put before each old one. The density that least errs in the mean square is |u″|^0.4. */
function sharesOf({ nodes, values, times }: Earlier, joints: readonly number[]): Float64Array {
  const last = nodes.length - 1;
  const squares = new Float64Array(nodes.length);
  for (let k = times ? 1 : 0; k < values.length; k++) {
    const [u, step] = [values[k], times ? times[k] - times[k - 1] : 1];
    for (let i = 1; i < last; i++) {
      const bend = (u[i + 1] - u[i]) / (nodes[i + 1] - nodes[i]) - (u[i] - u[i - 1]) / (nodes[i] - nodes[i - 1]);
      // A bend at the level of round-off is none.
      if (Math.abs(bend) * (nodes[i + 1] - nodes[i]) > 1e-9 * Math.abs(u[i]))
        squares[i] += step * (bend / (nodes[i + 1] - nodes[i - 1])) ** 2;
    }
  }
  [squares[0], squares[last]] = [squares[1], squares[last - 1]];
  let density = squares.map((square, i) => (joints.includes(nodes[i]) ? squares[i - 1] : square) ** 0.2);
  for (let pass = 0; pass < 4; pass++)
    density = density.map((own, i, all) => (all[Math.max(0, i - 1)] + 2 * own + all[Math.min(last, i + 1)]) / 4);
  const sums = new Float64Array(nodes.length);
  for (let i = 1; i <= last; i++) sums[i] = sums[i - 1] + (density[i] + density[i - 1]) * (nodes[i] - nodes[i - 1]);
  const even = sums[last] > 0 ? evenShare : 1;
  return sums.map(
    (sum, i) => ((1 - even) * sum) / (sums[last] || 1) + (even * (nodes[i] - nodes[0])) / (nodes[last] - nodes[0]),
  );
}

/** About `cells` elements on an interval, with a node wherever the data switch. Such a node takes its share of each side. */
export function lineGrid(problem: Posed, cells: number, earlier?: Earlier): Grid {
  const domain = problem.domain as Domain;
  const span = [domain.bounds.from[0], domain.bounds.to[0]] as const;
  const ends = [...problem.regions.values()].flatMap(({ pieces }) => pieces.map(({ middle }) => middle[0]));
  const formulas = [...formulasOf(problem), ...problem.initial.map(({ value }) => value)];
  const joints = distinctWithin(
    [...ends, ...breakpointsOf(formulas, span, "x"), ...pulseEdgesOf(formulas, span, "x")],
    span,
  );
  const knots = earlier?.nodes ?? Float64Array.from(span);
  const shares = earlier ? sharesOf(earlier, joints) : Float64Array.of(0, 1);
  const edges = [span[0], ...joints, span[1]];
  const inner = edges.slice(1).flatMap((to, k) => {
    const [first, last] = [edges[k], to].map((x) => along(knots, shares, x));
    // Every stretch gains cells from rung to rung, however short it is.
    const count = Math.max(1, Math.round(cells * (last - first)), Math.floor(Math.log2(cells)) - 3);
    return Array.from({ length: count }, (_, i) =>
      i === 0 ? edges[k] : along(shares, knots, first + ((last - first) * i) / count),
    );
  });
  const nodes = Float64Array.from([...inner, span[1]]);
  const spacing: Spacing = (point) => nodes[spanOf(nodes, point[0]) + 1] - nodes[spanOf(nodes, point[0])];
  const names = span.map((x) => domain.pieces[domain.nearestBoundary([x]).piece].names);
  const space = lineElements(nodes, { joints, names });
  if (joints.length === 0) return { space, spacing };
  const sides = joints.map((x) => [nodes[nodes.indexOf(x) - 1] - x, nodes[nodes.indexOf(x) + 1] - x]);
  const aside = { point: new Float64Array(1), time: 0 };
  const lumping: Lumping = (at) => (u, site, gradient) => {
    let k = 0;
    while (k < joints.length && joints[k] !== site.point[0]) k++;
    if (k === joints.length) return at(u, site, gradient);
    const lengths = sides[k];
    aside.time = site.time;
    let sum = 0;
    for (const length of lengths) {
      aside.point[0] = site.point[0] + 1e-3 * length;
      sum += Math.abs(length) * at(u, aside, gradient);
    }
    return sum / (lengths[1] - lengths[0]);
  };
  return { space, spacing, lumping };
}
