// The integrals over cells: the remainder, the terms of lower order and the source.
import { cornersOf, duffyRule, outlineOf, referenceCorners, ruleOnCell, tensorRule } from "../integrals/cells.js";
import type { ReferenceRule } from "../integrals/cells.js";
import { addToRow, cutOff, placed, type Equations } from "./equations.js";

/** Numbers for each point of a loaded rule: x, y, then with the weight ∇a, a, f, the four shapes and their lower terms. */
const stride = 14;

function load({ cells, problem }: Equations, corners: Float64Array, reference: ReferenceRule): Float64Array {
  const { points, weights, shapes, gradients } = ruleOnCell(corners, reference);
  const { a, gradient, v, c, f } = problem.coefficients(placed(cells, points));
  const loaded = new Float64Array(stride * weights.length);
  for (let i = 0, at = 0; i < weights.length; i++, at += stride) {
    const weight = weights[i];
    loaded[at] = points[2 * i];
    loaded[at + 1] = points[2 * i + 1];
    loaded[at + 2] = gradient ? weight * gradient[0][i] : 0;
    loaded[at + 3] = gradient ? weight * gradient[1][i] : 0;
    loaded[at + 4] = weight * a[i];
    loaded[at + 5] = f ? weight * f[i] : 0;
    for (let k = 0; k < 4; k++) {
      const carried = v ? v[0][i] * gradients[8 * i + 2 * k] + v[1][i] * gradients[8 * i + 2 * k + 1] : 0;
      loaded[at + 6 + k] = shapes[4 * i + k];
      loaded[at + 10 + k] = weight * (carried + (c ? c[i] * shapes[4 * i + k] : 0));
    }
  }
  return loaded;
}

const kernel = new Float64Array(3);

/** Writes the integrals for the four corners, the source, and the remainder alone. A `radius` of 0 cuts nothing off. */
function integrate(
  rule: Float64Array,
  x: number,
  y: number,
  unit: number,
  radius: number,
  needsLog: boolean,
  out: Float64Array,
): void {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let source = 0;
  let whole = 0;
  const scale = 1 / (unit * unit);
  for (let at = 0; at < rule.length; at += stride) {
    const dx = rule[at] - x;
    const dy = rule[at + 1] - y;
    const squared = dx * dx + dy * dy;
    let remainder = dx * rule[at + 2] + dy * rule[at + 3];
    let log = 0;
    if (radius > 0) {
      cutOff(squared, radius, kernel);
      log = kernel[0];
      remainder = remainder * kernel[1] + rule[at + 4] * kernel[2];
    } else {
      remainder /= squared;
      if (needsLog) log = 0.5 * Math.log(squared * scale);
    }
    s0 += remainder * rule[at + 6] + log * rule[at + 10];
    s1 += remainder * rule[at + 7] + log * rule[at + 11];
    s2 += remainder * rule[at + 8] + log * rule[at + 12];
    s3 += remainder * rule[at + 9] + log * rule[at + 13];
    source += log * rule[at + 5];
    whole += remainder;
  }
  out[0] = s0;
  out[1] = s1;
  out[2] = s2;
  out[3] = s3;
  out[4] = source;
  out[5] = whole;
}

/** The distances from a cell's centre, in its radii, at which the order changes. */
const bands = [2, 4, 8];

/** The orders within each band and beyond the last. The first is that of Duffy's rule too. */
function ordersFor(slenderness: number, { cellOrder, localisation }: Equations["scheme"]): number[] {
  if (cellOrder) return [2 * cellOrder, 2 * cellOrder, cellOrder, cellOrder];
  const near = Math.min(24, 2 * Math.ceil(2.2 * Math.sqrt(slenderness)));
  return [near, 4, 3, localisation === "smooth" ? 3 : 2];
}

/** The rows whose sources lie on a cell, each with its place in the reference square. */
function ownSources({ cells, placeOfNode, placeOfEdge }: Equations, cell: number): Map<number, readonly number[]> {
  const own = new Map<number, readonly number[]>();
  referenceCorners.forEach((corner, k) => {
    const node = cells.corners[4 * cell + k];
    own.set(placeOfNode[node], own.has(placeOfNode[node]) && placeOfNode[node] >= 0 ? [0.5, 1] : corner);
    if (cells.owners[node] !== 4 * cell + k) return;
    own.set(
      placeOfEdge[node],
      corner.map((value, axis) => (value + referenceCorners[(k + 1) % 4][axis]) / 2),
    );
  });
  own.delete(-1);
  return own;
}

export function addCellTerms(equations: Equations): void {
  const { cells, problem, scheme, points, sources, right, constant } = equations;
  const { gradient, v, c, f } = problem.coefficients(new Float64Array(0));
  const radius = scheme.localisation === "smooth" ? (scheme.radius ?? 0) : 0;
  const needsLog = Boolean(v ?? c ?? f);
  // Laplace's equation leaves the boundary alone.
  if (!needsLog && !gradient && radius === 0) return;
  const references = new Map<string, ReferenceRule>();
  const reference = (order: number, source?: readonly number[]): ReferenceRule => {
    const key = `${order} ${source?.join()}`;
    // The plain rule is Duffy's already at the corner where a triangle's side has collapsed.
    const isPlain = !source || (source[0] === 0.5 && source[1] === 1 && isTriangle);
    const known = references.get(key + isPlain) ?? (isPlain ? tensorRule(order) : duffyRule(order, source));
    references.set(key + isPlain, known);
    return known;
  };
  const sums = new Float64Array(6);
  const count = cells.corners.length / 4;
  let isTriangle = false;
  for (let cell = 0; cell < count; cell++) {
    if (cell % 64 === 0) equations.tick(cell / count);
    const nodes = cells.corners.subarray(4 * cell, 4 * cell + 4);
    const corners = cornersOf(points, cells.corners, cell);
    const { x, y, radius: size, slenderness } = outlineOf(corners);
    isTriangle = nodes[2] === nodes[3];
    const orders = ordersFor(slenderness, scheme);
    const add = (row: number, rule: Float64Array): void => {
      integrate(rule, sources[2 * row], sources[2 * row + 1], scheme.unit, radius, needsLog, sums);
      for (let k = 0; k < 4; k++) addToRow(equations, row, nodes[k], sums[k]);
      right[row] += sums[4];
      constant[row] += sums[5];
    };
    const own = ownSources(equations, cell);
    for (const [row, source] of own) add(row, load(equations, corners, reference(orders[0], source)));
    if (scheme.localisation === "patch") continue;
    const rules: Float64Array[] = [];
    const [near, middle, far] = bands.map((band) => (band * size) ** 2);
    const reach = radius > 0 ? (radius + size) ** 2 : Infinity;
    for (let row = 0; row < right.length; row++) {
      const squared = (sources[2 * row] - x) ** 2 + (sources[2 * row + 1] - y) ** 2;
      if (squared > reach || (squared < near && own.has(row))) continue;
      const order = orders[squared >= far ? 3 : squared >= middle ? 2 : squared >= near ? 1 : 0];
      add(row, (rules[order] ??= load(equations, corners, reference(order))));
    }
  }
}
