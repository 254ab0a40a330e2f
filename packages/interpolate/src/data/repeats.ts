import { PointTree } from "@rbf/geometry";
import { boxOf, evenSpacing, sidesOf } from "./axes.js";
import { subset, those, type Samples } from "./samples.js";

export interface Merged {
  /** In an order that keeps neighbours together. */
  readonly samples: Samples;
  /** For each, the first of the original samples that it stands for. */
  readonly kept: Int32Array;
  /** The original samples that became one. */
  readonly groups: number[][];
}

const mostInGroup = 16;

/**
 * The points that may have another within `near`, which saves searching round the rest: those close to the wall of a
 * cell a hundred times that wide, or whose cell has the same hash as another point's.
 */
function suspects(points: Float64Array, low: readonly number[], near: number): Uint8Array {
  const dimension = low.length;
  const count = points.length / dimension;
  const [isSuspect, hashes] = [new Uint8Array(count), new Int32Array(count)];
  const bits = Math.min(27, Math.ceil(Math.log2(count + 1)) + 4);
  const crowds = new Uint8Array(2 ** bits);
  for (let i = 0; i < count; i++) {
    let hash = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const place = (points[i * dimension + axis] - low[axis]) / (100 * near) + 0.5;
      const cell = Math.floor(place);
      if (!(Math.abs(place - cell - 0.5) < 0.489)) isSuspect[i] = 1;
      hash = Math.imul((hash ^ (hash >>> 15)) + cell, 0x9e3779b1);
    }
    hashes[i] = hash >>> (32 - bits);
    if (crowds[hashes[i]] < 2) crowds[hashes[i]]++;
  }
  for (let i = 0; i < count; i++) if (crowds[hashes[i]] > 1) isSuspect[i] = 1;
  return isSuspect;
}

/**
 * Groups of sites that coincide to rounding, or are `gap` times nearer to each other than to any other site and than
 * the mean spacing. The test is local, so a true cluster is left alone.
 */
export function findRepeats(
  { points, dimension, count }: Samples,
  gap: number,
  tree = new PointTree(points, dimension),
): number[][] {
  const box = boxOf(points, dimension);
  const sides = sidesOf(box);
  const rounding = 1e-13 * Math.hypot(...sides);
  const near = Math.max(rounding, gap * evenSpacing(sides, count));
  const [pair, several, squared] = [new Int32Array(2), new Int32Array(mostInGroup), new Float64Array(mostInGroup)];
  const isTaken = new Uint8Array(count);
  const groups: number[][] = [];
  const isSuspect = suspects(points, box.low, near);
  for (const i of those(tree.order, (i) => isSuspect[i] === 1)) {
    if (isTaken[i] || tree.nearest(points, pair, squared, i * dimension) < 2 || squared[1] > near * near) continue;
    const found = tree.nearest(points, several, squared, i * dimension);
    let radius = rounding;
    for (let k = 1; k + 1 < found && squared[k] <= near * near; k++) {
      if (squared[k] <= gap * gap * squared[k + 1]) radius = Math.max(radius, 1.001 * Math.sqrt(squared[k]));
    }
    const group = tree.within(points, radius, i * dimension).filter((j) => !isTaken[j]);
    if (group.length < 2) continue;
    for (const j of group) isTaken[j] = 1;
    groups.push(group.sort((a, b) => a - b));
  }
  return groups.sort((a, b) => a[0] - b[0]);
}

/**
 * Puts one sample at the mean of each group. Samples count in inverse proportion to their smoothing, which makes the
 * smoothed fit the same as with all of them.
 */
export function mergeRepeats(original: Samples, gap: number): Merged {
  const { count, dimension, columns } = original;
  const tree = new PointTree(original.points, dimension);
  const groups = findRepeats(original, gap, tree);
  if (groups.length === 0) return { samples: subset(original, tree.order), kept: tree.order, groups };
  const [points, values] = [original.points.slice(), original.values.slice()];
  const smoothing = original.smoothing?.slice() ?? new Float64Array(count).fill(1);
  const isDropped = new Uint8Array(count);
  for (const group of groups) {
    const [first] = group;
    const isExact = group.some((i) => smoothing[i] === 0);
    const shares = group.map((i) => (isExact ? Number(smoothing[i] === 0) : 1 / smoothing[i]));
    const total = shares.reduce((sum, share) => sum + share);
    const average = (data: Float64Array, at: number, step: number): void => {
      const base = data[at + first * step];
      data[at + first * step] += group.reduce((sum, i, k) => sum + shares[k] * (data[at + i * step] - base), 0) / total;
    };
    for (let axis = 0; axis < dimension; axis++) average(points, axis, dimension);
    for (let c = 0; c < columns; c++) average(values, c * count, 1);
    smoothing[first] = isExact ? 0 : 1 / total;
    for (const i of group.slice(1)) isDropped[i] = 1;
  }
  const kept = those(tree.order, (i) => !isDropped[i]);
  return { samples: subset({ ...original, points, values, smoothing }, kept), kept, groups };
}
