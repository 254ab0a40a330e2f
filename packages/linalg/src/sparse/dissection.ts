// Nested dissection by cutting planes (George, "Nested dissection of a regular finite element mesh").
import type { SparsePattern } from "./matrix.js";

/** Where each unknown lies. Unknowns that follow each other at one point are eliminated together. */
export interface Places {
  readonly points: Float64Array;
  readonly dimension: number;
}

/** A separator or a leaf: the unknowns `order[from]` up to `order[to]`, which come after those of its children. */
export interface Block {
  readonly from: number;
  readonly to: number;
  readonly children: number;
}

const leafSize = 48;
/** Off-centre cuts can step round a cluster of graded nodes. */
const cutShares = [0.5, 0.35, 0.65];

/** For a matrix with no geometry: each unknown's distance in the graph from three far-apart ones. */
function graphPlaces(patterns: readonly SparsePattern[]): Places {
  const { rows } = patterns[0];
  const points = new Float64Array(3 * rows);
  const nearest = new Float64Array(rows).fill(Infinity);
  for (let axis = -1, root = 0; axis < 3; axis++) {
    const level = new Int32Array(rows).fill(-1);
    const queue = [root];
    level[root] = 0;
    for (let head = 0, unseen = 0; head < rows; head++) {
      if (head === queue.length) {
        while (level[unseen] >= 0) unseen++;
        level[unseen] = level[queue[head - 1]] + 2;
        queue.push(unseen);
      }
      const i = queue[head];
      for (const { rowStart, columnIndex } of patterns) {
        for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
          if (level[columnIndex[at]] >= 0) continue;
          level[columnIndex[at]] = level[i] + 1;
          queue.push(columnIndex[at]);
        }
      }
    }
    for (let i = 0; axis >= 0 && i < rows; i++) nearest[i] = Math.min(nearest[i], (points[3 * i + axis] = level[i]));
    root = axis < 0 ? queue[rows - 1] : nearest.reduce((far, distance, i) => (distance > nearest[far] ? i : far), 0);
  }
  return { points, dimension: 3 };
}

/** Each unknown's position along one direction, and the least and the most among its neighbours. */
interface Projection {
  readonly position: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
}

function project(
  { rows, rowStart, columnIndex }: SparsePattern,
  { points, dimension }: Places,
  a: number,
  b: number,
  slope: number,
): Projection {
  const position = new Float64Array(rows);
  for (let i = 0; i < rows; i++) position[i] = points[i * dimension + a] + slope * points[i * dimension + b];
  const [low, high] = [position.slice(), position.slice()];
  for (let i = 0; i < rows; i++) {
    const own = position[i];
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      const j = columnIndex[at];
      const other = position[j];
      if (other < low[i]) low[i] = other;
      if (other > high[i]) high[i] = other;
      if (own < low[j]) low[j] = own;
      if (own > high[j]) high[j] = own;
    }
  }
  return { position, low, high };
}

interface Cut {
  readonly along: Projection;
  readonly at: number;
  /** The side that gives up the separator. */
  readonly fromLow: boolean;
}

function bestCut(members: Int32Array, projections: readonly Projection[]): Cut | undefined {
  let best: Cut | undefined;
  let bestCost = Infinity;
  const samples = Math.min(members.length, 101);
  for (const along of projections) {
    const { position, low, high } = along;
    const sorted = Float64Array.from(
      { length: samples },
      (_, k) => position[members[Math.floor((k * members.length) / samples)]],
    ).sort();
    for (const share of cutShares) {
      const at = sorted[Math.floor(share * samples)];
      let [below, lowEdge, highEdge] = [0, 0, 0];
      for (let k = 0; k < members.length; k++) {
        const i = members[k];
        if (position[i] < at) {
          below++;
          if (high[i] >= at) lowEdge++;
        } else if (low[i] < at) highEdge++;
      }
      const cost = (Math.min(lowEdge, highEdge) + 1) / (below * (members.length - below));
      if (cost < bestCost) [best, bestCost] = [{ along, at, fromLow: lowEdge <= highEdge }, cost];
    }
  }
  return best;
}

/** An order of elimination, with its blocks listed children first. */
export function dissect(
  pattern: SparsePattern,
  transposed: SparsePattern,
  given?: Places,
): { order: Int32Array; blocks: Block[] } {
  const places = given ?? graphPlaces([pattern, transposed]);
  const { points, dimension } = places;
  const projections: Projection[] = [];
  for (let a = 0; a < dimension; a++) {
    projections.push(project(pattern, places, a, a, 0));
    for (let b = 0; b < a; b++) projections.push(project(pattern, places, a, b, 1), project(pattern, places, a, b, -1));
  }
  const order = new Int32Array(pattern.rows);
  const blocks: Block[] = [];
  const stamp = new Int32Array(pattern.rows);
  let [placed, cuts] = [0, 0];

  const touchesStamped = (i: number, { rowStart, columnIndex }: SparsePattern): boolean => {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) if (stamp[columnIndex[at]] === cuts) return true;
    return false;
  };
  const samePoint = (i: number, j: number): boolean => {
    for (let axis = 0; axis < dimension; axis++)
      if (points[i * dimension + axis] !== points[j * dimension + axis]) return false;
    return given !== undefined;
  };
  const place = (members: ArrayLike<number>, children: number): void => {
    order.set(members, placed);
    blocks.push({ from: placed, to: (placed += members.length), children });
  };

  const split = (members: Int32Array): void => {
    const cut = members.length > leafSize ? bestCut(members, projections) : undefined;
    if (!cut) return place(members, 0);
    const { along, at, fromLow } = cut;
    const gives = (i: number): boolean => along.position[i] < at === fromLow;
    const far = members.filter((i) => !gives(i));
    const near = members.filter(gives);
    cuts++;
    for (const i of far) stamp[i] = cuts;
    const [kept, separator]: number[][] = [[], []];
    for (let first = 0, end = 0; first < near.length; first = end) {
      let touches = false;
      for (; end < near.length && (end === first || samePoint(near[first], near[end])); end++) {
        const i = near[end];
        const reaches = fromLow ? along.high[i] >= at : along.low[i] < at;
        touches ||= reaches && (touchesStamped(i, pattern) || touchesStamped(i, transposed));
      }
      for (let k = first; k < end; k++) (touches ? separator : kept).push(near[k]);
    }
    if (kept.length > 0) split(Int32Array.from(kept));
    split(far);
    place(separator, kept.length > 0 ? 2 : 1);
  };
  split(order.map((_, i) => i));
  return { order, blocks };
}
