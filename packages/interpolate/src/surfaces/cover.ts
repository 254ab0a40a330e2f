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

/** A box, with the points that its weight reaches and their positions in the list. It is valid only during a visit. */
export interface Reach {
  readonly centre: readonly number[];
  readonly halves: readonly number[];
  readonly indices: Int32Array;
  readonly points: Float64Array;
}

/** The nearest coordinate within the cover. A point outside takes the weights that hold there. */
export const clamped = ({ centre, halves }: Omit<Cover, "boxes">, x: number, axis: number): number =>
  Math.min(Math.max(x, centre[axis] - halves[axis]), centre[axis] + halves[axis]);

type Buffer = Pick<Reach, "indices" | "points">;

/** Copies to each buffer the points with one coordinate strictly between its two ends, and counts them. It has no branch to mispredict. */
function share(
  { indices, points, centre }: Reach,
  axis: number,
  [[firstLow, firstHigh], [secondLow, secondHigh]]: readonly number[][],
  [{ indices: firstIndices, points: first }, { indices: secondIndices, points: second }]: readonly Buffer[],
): number[] {
  const dimension = centre.length;
  let below = 0;
  let above = 0;
  for (let k = 0; k < indices.length; k++) {
    firstIndices[below] = secondIndices[above] = indices[k];
    if (dimension === 2) {
      first[2 * below] = second[2 * above] = points[2 * k];
      first[2 * below + 1] = second[2 * above + 1] = points[2 * k + 1];
    } else {
      for (let a = 0; a < dimension; a++)
        first[below * dimension + a] = second[above * dimension + a] = points[k * dimension + a];
    }
    const x = points[k * dimension + axis];
    below += +(x > firstLow) & +(x < firstHigh);
    above += +(x > secondLow) & +(x < secondHigh);
  }
  return [below, above];
}

/** Walks down the boxes. `step` returns a way to find where the second half is listed, or nothing to go no deeper. */
function descend(
  cover: Omit<Cover, "boxes">,
  all: Float64Array,
  step: (box: number, reach: Reach) => (() => number) | undefined,
): void {
  const [centre, halves] = [[...cover.centre], [...cover.halves]];
  const dimension = centre.length;
  // The coordinates go down with the indices, through two buffers for each depth, so that memory is read in order.
  const buffers: Buffer[][] = [];
  const visit = (box: number, depth: number, indices: Int32Array, points: Float64Array): void => {
    const here = { centre, halves, indices, points };
    const second = step(box, here);
    if (!second) return;
    if (!(buffers[depth]?.[0].indices.length >= indices.length)) {
      const length = depth === 0 ? indices.length : Math.ceil(1.1 * indices.length);
      buffers[depth] = [0, 1].map(() => ({
        indices: new Int32Array(length),
        points: new Float64Array(length * dimension),
      }));
    }
    const kept = buffers[depth];
    const axis = halves.indexOf(Math.max(...halves));
    const [middle, half] = [centre[axis], halves[axis]];
    const ends = [-1, 1].map((side) => {
      const own = side * (middle + (side * half) / 2);
      const [edge, outer] = [own - cover.overlap * (half / 2), own + cover.overlap * (half / 2)];
      // A box that reaches the end of the cover takes all that lies beyond.
      const far = outer > side * cover.centre[axis] + cover.halves[axis] ? Infinity : outer;
      return side > 0 ? [edge, far] : [-far, -edge];
    });
    share(here, axis, ends, kept).forEach((count, k) => {
      centre[axis] = middle + ((2 * k - 1) * half) / 2;
      halves[axis] = half / 2;
      const { indices: own, points: coordinates } = kept[k];
      visit(
        k === 0 ? box + 1 : second(),
        depth + 1,
        own.subarray(0, count),
        coordinates.subarray(0, count * dimension),
      );
    });
    [centre[axis], halves[axis]] = [middle, half];
  };
  visit(0, 0, allIndices(all.length / dimension), all);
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
    overlap: dimension > 3 ? 1.2 : 1.3,
  };
  const boxes: number[] = [];
  let patches = 0;
  descend(root, points, (at, { indices, centre, halves }) => {
    boxes.push(0);
    if (onSphere && !meetsSphere(centre, halves)) return undefined;
    if (indices.length > most && Math.max(...halves) > 1e-14 * longest) return () => (boxes[at] = boxes.length);
    boxes[at] = -++patches;
    return undefined;
  });
  return { ...root, boxes: Int32Array.from(boxes) };
}

/** Visits the patches that reach any of the points, or every patch. */
export function visitPatches(
  cover: Cover,
  points: Float64Array,
  visit: (patch: number, reach: Reach) => void,
  includeEmpty = false,
): void {
  descend(cover, points, (box, reach) => {
    const entry = cover.boxes[box];
    if (reach.indices.length === 0 && !includeEmpty) return undefined;
    if (entry < 0) visit(-1 - entry, reach);
    return entry > 0 ? () => entry : undefined;
  });
}
