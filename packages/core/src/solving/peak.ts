import type { Sites } from "../formula/compile.js";
import type { Extent } from "./sampling.js";
import { boundarySites } from "./total.js";

export interface Summit {
  readonly value: number;
  readonly at: readonly number[];
}

/** The directions to the neighbours of a cell in a grid. */
function directions(dimension: number): number[][] {
  const all = Array.from({ length: 3 ** dimension }, (_, i) =>
    Array.from({ length: dimension }, (_, axis) => (Math.floor(i / 3 ** axis) % 3) - 1),
  );
  return all.filter((d) => d.some(Boolean)).map((d) => d.map((v) => v / Math.hypot(...d)));
}

/** The highest `count` of the sites. */
function highest(extent: Extent, sites: Sites, count: number): Summit[] {
  const { dimension } = extent.domain;
  const values = extent.values(sites);
  return [...values.keys()]
    .filter((i) => !Number.isNaN(values[i]))
    .sort((a, b) => values[b] - values[a])
    .slice(0, count)
    .map((i) => ({ value: values[i], at: [...sites.points.subarray(i * dimension, (i + 1) * dimension)] }));
}

/** The points at a distance round a centre, each moved onto the extent where it falls off. */
function ring({ domain, among }: Extent, centre: readonly number[], radius: number): Sites {
  const [points, normals]: number[][] = [[], []];
  for (const direction of directions(domain.dimension)) {
    const point = centre.map((v, axis) => v + radius * direction[axis]);
    const moved = among || !domain.contains(point) ? domain.nearestBoundary(point, among) : undefined;
    points.push(...(moved?.point ?? point));
    normals.push(...(moved?.normal ?? point.map(() => NaN)));
  }
  return { points: Float64Array.from(points), normals: Float64Array.from(normals) };
}

/** Pattern search: move to the best neighbour, and halve the step when there is none. */
function climb(extent: Extent, start: Summit): Summit {
  let summit = start;
  let step = extent.spacing(start.at);
  for (let moves = 0; moves < 200 && step > 1e-5 * extent.spacing(summit.at); moves++) {
    const [next] = highest(extent, ring(extent, summit.at, step), 1);
    if (next && next.value > summit.value) summit = next;
    else step /= 2;
  }
  return summit;
}

/**
 * Towards a bounded peak the rise over each quartering of the distance dies away; towards r^(−a) or log r it does not.
 * The distances stay above the spacing, where the field is resolved.
 */
function growsWithoutBound(extent: Extent, { at, value }: Summit): boolean {
  const spacing = extent.spacing(at);
  if (32 * spacing > extent.domain.size / 4 || extent.domain.nearestBoundary(at).distance > 2 * spacing) return false;
  const level = (radius: number): number => {
    const sites = ring(extent, at, radius);
    const values = extent.values(sites);
    const distance = (i: number): number => Math.hypot(...at.map((v, axis) => v - sites.points[i * at.length + axis]));
    return Math.max(...values.filter((_, i) => distance(i) > 0.7 * radius));
  };
  const [near, middle, far] = [2, 8, 32].map((spacings) => level(spacings * spacing));
  return near - middle > 0.9 * (middle - far) && near - middle > 0.01 * Math.abs(value);
}

/** Whether the rise towards a point source goes on, as that of −log r does. */
function soarsAt(extent: Extent, pole: readonly number[]): boolean {
  const level = (share: number): number => Math.max(...extent.values(ring(extent, pole, share * extent.spacing(pole))));
  const [near, middle, far] = [1e-6, 1e-5, 1e-4].map(level);
  return near - middle > Math.max(0.5 * (middle - far), 1e-9 * Math.abs(near));
}

/** The largest value over the extents, and whether it is only as large as the nodes let it be. */
export function findPeak(extents: readonly Extent[]): Summit & { readonly unbounded: boolean } {
  let best = { value: NaN, at: [] as readonly number[], unbounded: false };
  for (const extent of extents) {
    const pole = extent.poles?.find((point) => soarsAt(extent, point));
    if (pole) return { value: Infinity, at: pole, unbounded: true };
    const inner = extent.among ? [] : highest(extent, extent.domain.interiorQuadrature(extent.spacing, 3), 4);
    for (const start of [...inner, ...highest(extent, boundarySites(extent, 1), 4)]) {
      const summit = climb(extent, start);
      if (!(summit.value <= best.value)) best = { ...summit, unbounded: growsWithoutBound(extent, summit) };
    }
  }
  return best;
}
