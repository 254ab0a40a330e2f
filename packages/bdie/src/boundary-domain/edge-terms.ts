// The single and double layers: Gauss's rule, corrected at the ends by what it misses of the closed forms.
import { formatPoint, invalid } from "@rbf/core";
import type { Cells } from "@rbf/geometry";
import { gaussLegendre, type Rule } from "@rbf/numerics";
import { cornersOf, referenceCorners, ruleOnCell } from "../integrals/cells.js";
import { edgeBetween, edgeMoments, footingOn, type Edge } from "../integrals/edges.js";
import { logGauss } from "../integrals/log-gauss.js";
import { addToRow, cutOff, placed, type DiffusionProblem, type Equations } from "./equations.js";
import type { Scheme } from "./options.js";

/** Where on an edge the densities are sampled: both ends, Gauss's points, and the logarithmic rule's from each end. */
interface Stations {
  readonly places: Float64Array;
  readonly gauss: Rule;
  readonly log: Rule | undefined;
}

export function stationsOf({ edgeOrder = 6, singleLayer }: Scheme): Stations {
  const gauss = gaussLegendre(edgeOrder);
  const log = singleLayer === "log-gauss" ? logGauss(edgeOrder) : undefined;
  const near = [...(log?.points ?? [])];
  return { gauss, log, places: Float64Array.from([0, 1, ...gauss.points, ...near, ...near.map((t) => 1 - t)]) };
}

const pointsOn = ({ x, y, dx, dy }: Edge, places: Float64Array): Float64Array =>
  new Float64Array(2 * places.length).map((_, at) => (at & 1 ? y + places[at >> 1] * dy : x + places[at >> 1] * dx));

/** At the stations of one edge: u where it is given, or else ∂u/∂n = given − transfer·u. */
export interface EdgeData {
  readonly given: Float64Array;
  readonly transfer: Float64Array | undefined;
}

export function edgeDataOf({ nodes }: Cells, problem: DiffusionProblem, { places, gauss }: Stations): EdgeData[] {
  const edges = Array.from(nodes.next, (j, i) => edgeBetween(nodes.points, i, j));
  const points = Float64Array.from(edges.flatMap((edge) => [...pointsOn(edge, places)]));
  const normals = Float64Array.from(
    edges.flatMap(({ dx, dy, length }) => [...places].flatMap(() => [dy / length, -dx / length])),
  );
  const { pieces } = nodes.boundary;
  const { value, slope, data } = problem.conditions(
    { points, normals },
    new Int32Array(points.length / 2).map((_, at) => pieces[Math.floor(at / places.length)]),
  );
  return edges.map((_, i) => {
    const first = i * places.length;
    const isValue = problem.isValue(pieces[i]);
    const quotient = (top: Float64Array): Float64Array => {
      const own = places.map((__, k) => top[first + k] / (isValue ? value : slope)[first + k]);
      // Data may be unbounded at a corner.
      if (!Number.isFinite(own[0])) own[0] = own[2];
      if (!Number.isFinite(own[1])) own[1] = own[gauss.points.length + 1];
      if (own.every(Number.isFinite)) return own;
      const place = formatPoint(points.subarray(2 * first, 2 * first + 2));
      throw invalid(`The condition has no finite value near ${place}.`, { path: ["boundary"] });
    };
    return { given: quotient(data), transfer: isValue ? undefined : quotient(value) };
  });
}

const kernel = new Float64Array(3);

/** Weights at the stations for ∫ w a ln(r/r₀) ds and ∫ w a ∂(ln r)/∂n ds, for any smooth w. */
export function layerWeights(
  edge: Edge,
  source: readonly [number, number],
  a: Float64Array,
  { gauss, log, places }: Stations,
  { unit, doubleLayer, localisation, radius = 0 }: Equations["scheme"],
  out: { single: Float64Array; double: Float64Array },
): void {
  const { single, double } = out;
  const { length } = edge;
  const footing = footingOn(edge, source[0], source[1]);
  const { along, depth } = footing;
  const exact = edgeMoments(footing);
  let [m0, m1, m2] = exact.double;
  let [l0, l1] = exact.single;
  const end = log && depth === 0 ? [0, 1].findIndex((t) => Math.abs(along - t) < 1e-9) : -1;
  const offset = Math.log(length / (localisation === "smooth" ? radius : unit));
  single.fill(0);
  double.fill(0);
  for (let k = 0; k < gauss.points.length; k++) {
    const t = gauss.points[k];
    const weight = gauss.weights[k];
    const squared = (t - along) ** 2 + depth * depth;
    // A source may fall on a point of the rule. The correction makes up for whatever stands here.
    const logarithm = squared > 1e-18 ? 0.5 * Math.log(squared) : 0;
    const turn = depth === 0 ? 0 : (weight * depth) / squared;
    m0 -= turn;
    m1 -= turn * t;
    m2 -= turn * t * t;
    l0 -= weight * logarithm;
    l1 -= weight * logarithm * t;
    single[k + 2] = length * weight * (offset + (end < 0 ? logarithm : 0));
    double[k + 2] = turn;
    if (localisation !== "smooth" || squared <= 1e-18) continue;
    cutOff(squared * length * length, radius, kernel);
    single[k + 2] += length * weight * (kernel[0] - logarithm - offset);
    double[k + 2] *= kernel[1] * squared * length * length;
  }
  if (log && end >= 0)
    log.weights.forEach((weight, k) => (single[2 + (1 + end) * log.weights.length + k] = -length * weight));
  else [single[0], single[1]] = [length * (l0 - l1), length * l1];
  for (let k = 0; k < places.length; k++) {
    single[k] *= a[k];
    double[k] *= a[k];
  }
  const mixed = m1 - m2;
  const tilt = doubleLayer === "quadratic" ? (a[1] - a[0]) * mixed : 0;
  double[0] = doubleLayer === "gauss" ? 0 : a[0] * (m0 - m1) + tilt;
  double[1] = doubleLayer === "gauss" ? 0 : a[1] * m1 - tilt;
}

/** For each station, the slopes along the normal of the four shapes of the cell that owns a side. */
function normalSlopes({ points, cells }: Equations, side: number, edge: Edge, places: Float64Array): Float64Array {
  const [from, to] = [referenceCorners[side % 4], referenceCorners[(side + 1) % 4]];
  // A hair inside the ends, for the map of a triangle is singular at its last corner.
  const reference = [...places]
    .map((t) => Math.min(1 - 1e-7, Math.max(1e-7, t)))
    .flatMap((t) => [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1]), 0]);
  const { gradients } = ruleOnCell(cornersOf(points, cells.corners, side >> 2), Float64Array.from(reference));
  return new Float64Array(4 * places.length).map(
    (_, at) => (gradients[2 * at] * edge.dy - gradients[2 * at + 1] * edge.dx) / edge.length,
  );
}

/** Adds one side of a cell to some rows. Without `data` it is the rim of a patch, where u and its flux are both unknown. */
function addSide(
  equations: Equations,
  stations: Stations,
  side: number,
  rows: Iterable<number>,
  data?: EdgeData,
): void {
  const { cells, points, problem, scheme, sources, matrix, right, constant, placeOfEdge } = equations;
  const { places } = stations;
  const first = side - (side % 4);
  const [from, to] = [cells.corners[side], cells.corners[first + ((side + 1) % 4)]];
  const edge = edgeBetween(points, from, to);
  const { a } = problem.coefficients(placed(cells, pointsOn(edge, places)));
  const column = data ? placeOfEdge[from] : -1;
  const slopes = column < 0 && !data?.transfer ? normalSlopes(equations, side, edge, places) : undefined;
  const weights = { single: new Float64Array(places.length), double: new Float64Array(places.length) };
  const { single, double } = weights;
  const reach = scheme.localisation === "smooth" ? (scheme.radius ?? 0) + edge.length : Infinity;
  for (const row of rows) {
    if (Math.hypot(sources[2 * row] - edge.x, sources[2 * row + 1] - edge.y) > reach) continue;
    layerWeights(edge, [sources[2 * row], sources[2 * row + 1]], a, stations, scheme, weights);
    let atFrom = 0;
    let atTo = 0;
    for (let k = 0; k < places.length; k++) {
      constant[row] -= double[k];
      let onValue = -double[k];
      if (data?.transfer) {
        onValue -= single[k] * data.transfer[k];
        right[row] -= single[k] * data.given[k];
      } else if (data) {
        right[row] += double[k] * data.given[k];
        onValue = 0;
      }
      atFrom += onValue * (1 - places[k]);
      atTo += onValue * places[k];
      if (column >= 0) matrix.data[row + column * matrix.rows] += single[k] / edge.length;
      for (let m = 0; slopes && m < 4; m++)
        addToRow(equations, row, cells.corners[first + m], single[k] * slopes[4 * k + m]);
    }
    addToRow(equations, row, from, atFrom);
    addToRow(equations, row, to, atTo);
  }
}

export function addEdgeTerms(equations: Equations, stations: Stations, data: readonly EdgeData[]): void {
  const { cells, scheme, right, placeOfNode } = equations;
  const { corners, owners } = cells;
  if (scheme.localisation !== "patch") {
    owners.forEach((side, i) => {
      if (i % 16 === 0) equations.tick(0);
      addSide(equations, stations, side, right.keys(), data[i]);
    });
    return;
  }
  corners.forEach((from, side) => {
    const own = corners.subarray(side - (side % 4), side - (side % 4) + 4);
    const to = own[(side + 1) % 4];
    const given = owners[from] === side ? data[from] : undefined;
    const nodes = [...new Set(own)].filter(
      (node) => placeOfNode[node] >= 0 && (given ?? (node !== from && node !== to)),
    );
    if (from !== to)
      addSide(
        equations,
        stations,
        side,
        nodes.map((node) => placeOfNode[node]),
        given,
      );
  });
}
