import { formatPoint, type Domain, type Point, type Refusal } from "@rbf/core";
import { boundaryLoops, type BoundaryArc } from "../plane/boundary-loops.js";
import { planeChainRule, type ChainRule } from "./chain-rule.js";
import { joinedArcs, seriesOf, type Series } from "./edge.js";

/** A domain as the smooth image of [−1, 1] along each of its reference axes. */
export interface Block {
  readonly dimension: number;
  /** Its reference axes are x, y and z, moved and stretched. */
  readonly isBox: boolean;
  /** About how long it is along each reference axis. */
  readonly lengths: readonly number[];
  /** The pieces of the boundary on each face. Face 2·axis is the low end of that axis, and the next one its high end. */
  readonly faces: readonly (readonly number[])[];
  place(reference: Point): number[];
  /** The reference coordinates of a point of the domain. */
  locate(point: Point): number[];
  /** The measure that a unit of reference measure stands for. */
  density(reference: Point): number;
  /** The outward normal, at a point of a face. */
  normal(reference: Point, face: number): number[];
  chainRule(reference: Point, order: number): ChainRule;
}

/** The block of an interval, or of a rectangle or box along the axes. */
export function boxOf({ bounds: { from, to }, pieces, measure, dimension, size }: Domain): Block | undefined {
  const lengths = from.map((low, axis) => to[axis] - low);
  const volume = lengths.reduce((product, length) => product * length);
  const faceOf = pieces.map(({ middle }) =>
    from.flatMap((low, axis) => [low, to[axis]]).findIndex((end, f) => Math.abs(middle[f >> 1] - end) < 1e-9 * size),
  );
  if (faceOf.includes(-1) || Math.abs(measure / volume - 1) > 1e-8) return undefined;
  return {
    dimension,
    isBox: true,
    lengths,
    faces: Array.from({ length: 2 * dimension }, (_, face) => [...faceOf.keys()].filter((i) => faceOf[i] === face)),
    place: (at) => from.map((low, axis) => (at[axis] === 1 ? to[axis] : low + (lengths[axis] * (at[axis] + 1)) / 2)),
    locate: (point) => from.map((low, axis) => (2 * (point[axis] - low)) / lengths[axis] - 1),
    density: () => volume / 2 ** dimension,
    normal: (_, face) => from.map((__, axis) => (axis === face >> 1 ? 2 * (face % 2) - 1 : 0)),
    chainRule: () => (derivative) => {
      const orders = derivative.slice(0, dimension);
      return [{ orders, weight: orders.reduce((weight, order, axis) => weight * (2 / lengths[axis]) ** order, 1) }];
    },
  };
}

/** The four sides, anticlockwise, or why there are not four. */
function sidesOf(domain: Domain): BoundaryArc[][] | string {
  if (domain.dimension !== 2) return domain.dimension === 1 ? "it is in several pieces" : "in 3D it must be a box";
  const [loop, ...others] = boundaryLoops(domain);
  if (others.length > 0) return "it has holes or separate pieces";
  const starts = [...loop.keys()].filter((i) => Math.abs((loop[i].corner?.angle ?? Math.PI) - Math.PI) > 1e-6);
  if (starts.length !== 4) return `it has ${starts.length || "no"} corner${starts.length === 1 ? "" : "s"}`;
  const twice = [...loop, ...loop];
  return starts.map((start, k) => twice.slice(start, starts[k + 1] ?? starts[0] + loop.length));
}

/** The n-th derivative of the linear function that is 1 at the end `sign` and 0 at the other. */
const hat = (s: number, sign: number, n: number): number => (n === 0 ? (1 + sign * s) / 2 : n === 1 ? sign / 2 : 0);

/** Blends the edges (Gordon and Hall, "Construction of curvilinear co-ordinate systems"). */
function blended(sides: readonly BoundaryArc[][], size: number): Block | Refusal {
  const [bottom, right, top, left] = sides;
  const origin = Array.from(bottom[0].at(0).subarray(0, 2));
  const noise = 2e-15 * (size + Math.hypot(...origin));
  const edges: Series[][] = [];
  for (const side of [left, right, bottom, top]) {
    const [curve, sense] = [joinedArcs(side), side === left || side === top ? -1 : 1];
    const [x, y] = origin.map((zero, axis) => seriesOf((s) => curve(sense * s)[axis] - zero, noise));
    if (!x || !y) return { reason: `the side through ${formatPoint(Array.from(curve(0)).slice(0, 2))} is not smooth` };
    edges.push([x, y]);
  }
  const corners = edges.slice(0, 2).map((edge) => edge.map((series) => [series.at(-1), series.at(1)]));

  const partial = (xi: number, eta: number, a: number, b: number, axis: number): number => {
    let sum = 0;
    for (let end = 0; end < 2; end++) {
      const sign = 2 * end - 1;
      if (b < 2) sum += hat(eta, sign, b) * edges[2 + end][axis].at(xi, a);
      if (a >= 2) continue;
      const chord = hat(eta, -1, b) * corners[end][axis][0] + hat(eta, 1, b) * corners[end][axis][1];
      sum += hat(xi, sign, a) * (edges[end][axis].at(eta, b) - chord);
    }
    return sum;
  };
  const jet = (at: Point, a: number, b: number): number[] => [
    partial(at[0], at[1], a, b, 0),
    partial(at[0], at[1], a, b, 1),
  ];
  const density = (at: Point): number => {
    const [along, across] = [jet(at, 1, 0), jet(at, 0, 1)];
    return along[0] * across[1] - along[1] * across[0];
  };
  const place = (at: Point): number[] => jet(at, 0, 0).map((value, axis) => value + origin[axis]);
  const lattice = (n: number): number[][] =>
    Array.from({ length: n * n }, (_, i) => [i % n, Math.floor(i / n)].map((k) => (2 * k) / (n - 1) - 1));

  const checks = lattice(25);
  const densities = checks.map(density);
  const least = Math.min(...densities);
  if (!(least > 1e-7 * Math.max(...densities))) {
    const at = formatPoint(place(checks[densities.indexOf(least)]));
    return { reason: `the map from a square onto the domain folds over or pinches at ${at}` };
  }

  const seeds = lattice(7).map((at) => ({ at, point: jet(at, 0, 0) }));
  const locate = (point: Point): number[] => {
    const [x, y] = [point[0] - origin[0], point[1] - origin[1]];
    let [at, nearest] = [seeds[0].at, Infinity];
    for (const seed of seeds) {
      const distance = (seed.point[0] - x) ** 2 + (seed.point[1] - y) ** 2;
      if (distance < nearest) [at, nearest] = [seed.at, distance];
    }
    for (let round = 0, step = 1; round < 40 && step > 1e-9; round++) {
      const [here, along, across] = [jet(at, 0, 0), jet(at, 1, 0), jet(at, 0, 1)];
      const determinant = along[0] * across[1] - along[1] * across[0];
      const dXi = (across[1] * (x - here[0]) - across[0] * (y - here[1])) / determinant;
      const dEta = (along[0] * (y - here[1]) - along[1] * (x - here[0])) / determinant;
      step = Math.abs(dXi) + Math.abs(dEta);
      const share = Math.min(1, 0.5 / step);
      at = [at[0] + share * dXi, at[1] + share * dEta].map((value) => Math.max(-1.001, Math.min(1.001, value)));
    }
    return at;
  };
  const lengthOf = (side: readonly BoundaryArc[]): number => side.reduce((sum, { length }) => sum + length, 0);
  return {
    dimension: 2,
    isBox: false,
    lengths: [(lengthOf(bottom) + lengthOf(top)) / 2, (lengthOf(left) + lengthOf(right)) / 2],
    faces: [left, right, bottom, top].map((side) => side.map(({ piece }) => piece)),
    place,
    locate,
    density,
    normal(at, face) {
      const [x, y] = face < 2 ? jet(at, 0, 1) : jet(at, 1, 0);
      const length = Math.hypot(x, y) * (face === 1 || face === 2 ? 1 : -1);
      return [y / length, -x / length];
    },
    chainRule: (at, order) => planeChainRule((a, b) => jet(at, a, b), order),
  };
}

/** The block of a box, or of a 2D domain with four smooth sides, whose first side is the bottom. Otherwise, why it has none. */
export function blockOf(domain: Domain): Block | Refusal {
  const box = boxOf(domain);
  if (box) return box;
  const sides = sidesOf(domain);
  if (typeof sides === "string") return { reason: `the domain is no box or four-sided block: ${sides}` };
  return blended(sides, domain.size);
}
