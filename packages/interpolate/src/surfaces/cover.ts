import { boxOf, centreOf, sidesOf } from "../data/axes.js";
import { allIndices } from "../data/samples.js";
import { sphereRadius } from "../data/sphere.js";

/** A box, halved along its longest side again and again. Each last box, grown by `overlap`, carries one patch. */
export interface Cover {
  readonly centre: readonly number[];
  readonly halves: readonly number[];
  readonly overlap: number;
  /** In preorder: where a box's second half is listed, or −1 − the number of its patch, or 0 if it has none. */
  readonly boxes: Int32Array;
}

/** One patch, with the points that its weight reaches. `centre` and `halves` are valid only during the visit. */
export type Visit = (patch: number, reached: Int32Array, centre: readonly number[], halves: readonly number[]) => void;

/** Walks down the boxes. `step` is called on each, and returns its halves' places, or nothing to go no deeper. */
function descend(
  cover: Omit<Cover, "boxes">,
  points: Float64Array,
  step: (
    box: number,
    reached: Int32Array,
    centre: readonly number[],
    halves: readonly number[],
  ) => (() => number) | undefined,
): void {
  const [centre, halves] = [[...cover.centre], [...cover.halves]];
  const dimension = centre.length;
  const all = allIndices(points.length / dimension);
  const scratch = new Int32Array(all.length);
  const visit = (box: number, reached: Int32Array): void => {
    const second = step(box, reached, centre, halves);
    if (!second) return;
    const axis = halves.indexOf(Math.max(...halves));
    const [middle, half] = [centre[axis], halves[axis]];
    const reach = (cover.overlap * half) / 2;
    for (const side of [-1, 1]) {
      const at = (centre[axis] = middle + (side * half) / 2);
      halves[axis] = half / 2;
      let count = 0;
      for (let k = 0; k < reached.length; k++) {
        scratch[count] = reached[k];
        count += Number(Math.abs(points[reached[k] * dimension + axis] - at) < reach);
      }
      visit(side < 0 ? box + 1 : second(), scratch.slice(0, count));
    }
    [centre[axis], halves[axis]] = [middle, half];
  };
  visit(0, all);
}

function meetsSphere(centre: readonly number[], halves: readonly number[]): boolean {
  const distance = (side: number): number =>
    Math.hypot(...centre.map((x, axis) => Math.max(0, Math.abs(x) + side * halves[axis])));
  return distance(-1) <= sphereRadius * (1 + 1e-12) && distance(1) >= sphereRadius * (1 - 1e-12);
}

/** Halves until no patch reaches more than `most` sites. Empty boxes are kept, so the gaps between tracks are covered. */
export function coverOf(points: Float64Array, dimension: number, most: number, onSphere: boolean): Cover {
  const box = boxOf(points, dimension);
  const longest = Math.max(...sidesOf(box)) || 1;
  const root = {
    centre: onSphere ? [0, 0, 0] : centreOf(box),
    halves: sidesOf(box).map((side) => (onSphere ? sphereRadius : Math.max(side, 1e-9 * longest) / 2)),
    // Each site is in overlapᵈ patches, so high dimensions get less.
    overlap: dimension > 3 ? 1.2 : 1.4,
  };
  const boxes: number[] = [];
  let patches = 0;
  descend(root, points, (at, reached, centre, halves) => {
    boxes.push(0);
    if (onSphere && !meetsSphere(centre, halves)) return undefined;
    if (reached.length > most && Math.max(...halves) > 1e-14 * longest) return () => (boxes[at] = boxes.length);
    boxes[at] = -++patches;
    return undefined;
  });
  return { ...root, boxes: Int32Array.from(boxes) };
}

/** Visits the patches that reach any of the points, which must be in the first box; or every patch. */
export function visitPatches(cover: Cover, points: Float64Array, visit: Visit, includeEmpty = false): void {
  descend(cover, points, (box, reached, centre, halves) => {
    const entry = cover.boxes[box];
    if (reached.length === 0 && !includeEmpty) return undefined;
    if (entry < 0) visit(-1 - entry, reached, centre, halves);
    return entry > 0 ? () => entry : undefined;
  });
}
