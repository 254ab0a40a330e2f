// Nested dissection by cutting planes (George, "Nested dissection of a regular finite element mesh").
import { indexRange } from "../vector.js";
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
    let least = low[i];
    let most = high[i];
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      const j = columnIndex[at];
      const other = position[j];
      if (other < least) least = other;
      if (other > most) most = other;
      if (own < low[j]) low[j] = own;
      if (own > high[j]) high[j] = own;
    }
    low[i] = least;
    high[i] = most;
  }
  return { position, low, high };
}

interface Cut {
  readonly along: Projection;
  readonly at: number;
  /** The side that gives up the separator. */
  readonly fromLow: boolean;
}

const ranked = new Float64Array(31);

function bestCut(members: Int32Array, projections: readonly Projection[]): Cut | undefined {
  let best: Cut | undefined;
  let bestCost = Infinity;
  const count = members.length;
  // A large set is judged by some of its members.
  const stride = count > 20_000 ? 7 : 1;
  const judged = Math.ceil(count / stride);
  for (const along of projections) {
    const { position, low, high } = along;
    for (let k = 0; k < ranked.length; k++)
      ranked[k] = position[members[Math.floor(((k + 0.5) * count) / ranked.length)]];
    ranked.sort();
    for (const share of count > 20 * leafSize ? cutShares : [0.5]) {
      const at = ranked[Math.floor(share * ranked.length)];
      let below = 0;
      let lowEdge = 0;
      let highEdge = 0;
      for (let k = 0; k < count; k += stride) {
        const i = members[k];
        const isBelow = +(position[i] < at);
        below += isBelow;
        lowEdge += isBelow & +(high[i] >= at);
        highEdge += (1 - isBelow) & +(low[i] < at);
      }
      const cost = (Math.min(lowEdge, highEdge) + 1) / (below * (judged - below));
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
  const order = indexRange(pattern.rows);
  const spare = new Int32Array(pattern.rows);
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
  const split = (members: Int32Array): void => {
    const cut = members.length > leafSize ? bestCut(members, projections) : undefined;
    if (!cut) return void blocks.push({ from: placed, to: (placed += members.length), children: 0 });
    const { along, at, fromLow } = cut;
    // The set is sorted in place into what the giving side keeps, the far side, and the separator.
    let [nearCount, farCount] = [0, 0];
    cuts++;
    for (let k = 0; k < members.length; k++) {
      const i = members[k];
      if (along.position[i] < at === fromLow) members[nearCount++] = i;
      else stamp[(spare[farCount++] = i)] = cuts;
    }
    let [keptCount, spareCount] = [0, farCount];
    for (let first = 0, end = 0; first < nearCount; first = end) {
      let touches = false;
      for (; end < nearCount && (end === first || samePoint(members[first], members[end])); end++) {
        const i = members[end];
        const reaches = fromLow ? along.high[i] >= at : along.low[i] < at;
        touches ||= reaches && (touchesStamped(i, pattern) || touchesStamped(i, transposed));
      }
      for (let k = first; k < end; k++) {
        if (touches) spare[spareCount++] = members[k];
        else members[keptCount++] = members[k];
      }
    }
    members.set(spare.subarray(0, spareCount), keptCount);
    if (keptCount > 0) split(members.subarray(0, keptCount));
    split(members.subarray(keptCount, keptCount + farCount));
    blocks.push({ from: placed, to: (placed += spareCount - farCount), children: keptCount > 0 ? 2 : 1 });
  };
  split(order);
  return { order, blocks };
}
