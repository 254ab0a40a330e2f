import { insert, Ranking } from "./ranking.js";
import { select } from "./select.js";

/** From this many, sorting what lies within a guessed reach is quicker than keeping the nearest in order. */
const manyPoints = 24;

/** A k-d tree for neighbour search in any dimension. Box b has the children 2b and 2b + 1, and the root is box 1. */
export class PointTree {
  readonly count: number;
  /** The points' indices, ordered so that neighbours in space are mostly neighbours in the list. */
  readonly order: Int32Array;
  /** Boxes from this one on are leaves. */
  protected readonly firstLeaf: number;
  /** For each box, the range of `order` that it holds. */
  protected readonly ranges: Int32Array;
  /** The coordinates, in that order. */
  protected readonly sorted: Float64Array;
  /** For each box and axis, the least and the largest coordinate. */
  private readonly bounds: Float64Array;
  private readonly stack = new Int32Array(64);
  private readonly gaps = new Float64Array(64);
  private scratch = new Float64Array(0);
  /** Of the last search for many points: how many, and the squared distance of the farthest. */
  private lastWanted = 0;
  private lastReach = 0;
  private ranking?: Ranking;

  /** `points` has the coordinates of each point together. */
  constructor(
    points: Float64Array,
    readonly dimension: number,
    leafSize = 12,
  ) {
    const count = (this.count = points.length / dimension);
    const order = (this.order = new Int32Array(count));
    for (let i = 0; i < count; i++) order[i] = i;
    this.firstLeaf = 2 ** Math.max(0, Math.ceil(Math.log2(count / leafSize)));
    const ranges = (this.ranges = new Int32Array(4 * this.firstLeaf));
    const bounds = (this.bounds = new Float64Array(4 * this.firstLeaf * dimension));
    // The coordinates move with their indices, so that memory is read in order.
    const sorted = (this.sorted = points.slice());
    ranges[3] = count;
    for (let box = 1; box < this.firstLeaf; box++) {
      const from = ranges[2 * box];
      const to = ranges[2 * box + 1];
      const middle = (from + to) >> 1;
      // A few dozen of its points show which way a box is longest.
      this.measure(box, 1 + ((to - from) >> 6));
      let longest = 0;
      for (let axis = 1, at = 2 * box * dimension; axis < dimension; axis++) {
        if (bounds[at + 2 * axis + 1] - bounds[at + 2 * axis] > bounds[at + 2 * longest + 1] - bounds[at + 2 * longest])
          longest = axis;
      }
      select(order, sorted, dimension, longest, from, to, middle);
      ranges[4 * box] = from;
      ranges[4 * box + 1] = ranges[4 * box + 2] = middle;
      ranges[4 * box + 3] = to;
    }
    for (let box = 2 * this.firstLeaf - 1, width = 2 * dimension; box >= 1; box--) {
      if (box >= this.firstLeaf) this.measure(box, 1);
      for (let k = 0, left = 2 * box * width; box < this.firstLeaf && k < width; k += 2) {
        bounds[box * width + k] = Math.min(bounds[left + k], bounds[left + width + k]);
        bounds[box * width + k + 1] = Math.max(bounds[left + k + 1], bounds[left + width + k + 1]);
      }
    }
  }

  /** Sets a box's bounds to those of every `stride`-th of its points. */
  private measure(box: number, stride: number): void {
    const { dimension, ranges, sorted, bounds } = this;
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = ranges[2 * box], to = ranges[2 * box + 1]; i < to; i += stride) {
        const value = sorted[i * dimension + axis];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      bounds[2 * (box * dimension + axis)] = low;
      bounds[2 * (box * dimension + axis) + 1] = high;
    }
  }

  /**
   * Fills `indices` with the points nearest to `point`, nearest first and ties by index, and `squared` with their squared distances.
   * It returns how many there were. The point's coordinates start at `at`.
   */
  nearest(point: ArrayLike<number>, indices: Int32Array, squared?: Float64Array, at = 0): number {
    const { stack, gaps, ranges, order } = this;
    const wanted = indices.length;
    if (!squared && this.scratch.length < wanted) this.scratch = new Float64Array(wanted);
    const distances = squared ?? this.scratch;
    // Searches mostly follow each other through space, so the last one tells how far this one must reach.
    for (let round = 0, guess = this.lastReach; wanted === this.lastWanted && round < 2; round++) {
      const ranking = (this.ranking ??= new Ranking());
      guess *= round === 0 ? 1.25 : 2;
      const count = this.collect(point, at, guess, ranking.reserve(4 * wanted), 4 * wanted);
      if (count > 4 * wanted) break;
      if (count < wanted) continue;
      ranking.writeNearest(count, guess, indices, distances);
      this.lastReach = distances[wanted - 1];
      return wanted;
    }
    let found = 0;
    let reach = Infinity;
    stack[0] = 1;
    gaps[0] = 0;
    for (let top = wanted > 0 ? 1 : 0; top > 0; ) {
      const box = stack[--top];
      if (gaps[top] > reach) continue;
      if (box < this.firstLeaf) {
        const left = this.boxDistance(2 * box, point, at);
        const right = this.boxDistance(2 * box + 1, point, at);
        stack[top] = left < right ? 2 * box + 1 : 2 * box;
        gaps[top++] = left < right ? right : left;
        stack[top] = left < right ? 2 * box : 2 * box + 1;
        gaps[top++] = left < right ? left : right;
        continue;
      }
      // Leaves come roughly nearest first, so insertion moves few entries.
      for (let i = ranges[2 * box]; i < ranges[2 * box + 1]; i++) {
        const distance = this.pointDistance(i, point, at);
        if (!(distance < reach || (distance === reach && order[i] < indices[wanted - 1]))) continue;
        insert(indices, distances, found < wanted ? found++ : wanted - 1, order[i], distance);
        if (found === wanted) reach = distances[wanted - 1];
      }
    }
    if (wanted >= manyPoints && found === wanted && reach > 0) [this.lastWanted, this.lastReach] = [wanted, reach];
    return found;
  }

  /** Lists the points within a squared distance, and counts them. It stops once there are more than `most`. */
  private collect(
    point: ArrayLike<number>,
    at: number,
    reach: number,
    { indices, squared }: Ranking,
    most: number,
  ): number {
    const { stack, ranges, order } = this;
    let count = 0;
    stack[0] = 1;
    for (let top = 1; top > 0; ) {
      const box = stack[--top];
      if (this.boxDistance(box, point, at) > reach) continue;
      // Testing the few points of two leaves costs less than testing their boxes.
      if (2 * box < this.firstLeaf) {
        stack[top++] = 2 * box;
        stack[top++] = 2 * box + 1;
        continue;
      }
      for (let i = ranges[2 * box], end = ranges[2 * box + 1]; i < end && count <= most; i++) {
        const distance = this.pointDistance(i, point, at);
        squared[count] = distance;
        indices[count] = order[i];
        count += +(distance <= reach);
      }
      if (count > most) break;
    }
    return count;
  }

  /** The points within a distance, in no order. */
  within(point: ArrayLike<number>, radius: number, at = 0): number[] {
    const { stack, ranges } = this;
    const found: number[] = [];
    stack[0] = 1;
    for (let top = 1; top > 0; ) {
      const box = stack[--top];
      if (this.boxDistance(box, point, at) > radius * radius) continue;
      if (box < this.firstLeaf) {
        stack[top++] = 2 * box;
        stack[top++] = 2 * box + 1;
        continue;
      }
      for (let i = ranges[2 * box]; i < ranges[2 * box + 1]; i++) {
        if (this.pointDistance(i, point, at) <= radius * radius) found.push(this.order[i]);
      }
    }
    return found;
  }

  /** The squared distance to a box. */
  protected boxDistance(box: number, point: ArrayLike<number>, at: number): number {
    const { bounds, dimension } = this;
    let sum = 0;
    for (let axis = 0, first = 2 * box * dimension; axis < dimension; axis++, first += 2) {
      const below = bounds[first] - point[at + axis];
      const above = point[at + axis] - bounds[first + 1];
      if (below > 0) sum += below * below;
      else if (above > 0) sum += above * above;
    }
    return sum;
  }

  /** The squared distance to the point at a place in `order`. */
  protected pointDistance(place: number, point: ArrayLike<number>, at: number): number {
    const { sorted, dimension } = this;
    if (dimension === 2) {
      const dx = sorted[2 * place] - point[at];
      const dy = sorted[2 * place + 1] - point[at + 1];
      return dx * dx + dy * dy;
    }
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const difference = sorted[place * dimension + axis] - point[at + axis];
      sum += difference * difference;
    }
    return sum;
  }
}
