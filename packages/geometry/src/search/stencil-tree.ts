import { insert, PointTree } from "./point-tree.js";

/** Candidates for the nearest points, sorted in about linear time, since their squared distances spread evenly. */
class Ranking {
  indices = new Int32Array(0);
  squared = new Float64Array(0);
  private starts = new Int32Array(0);
  private ranked = new Int32Array(0);

  reserve(count: number): this {
    if (this.indices.length > count + 1) return this;
    [this.indices, this.starts, this.ranked] = [0, 1, 2].map(() => new Int32Array(2 * count + 4));
    this.squared = new Float64Array(2 * count + 4);
    return this;
  }

  /** Fills the lists with the nearest of `count` candidates, none of which is beyond `reach`. */
  writeNearest(count: number, reach: number, nearest: Int32Array, distances: Float64Array): void {
    const { indices, squared, starts, ranked } = this;
    const buckets = 2 * count;
    const scale = buckets / reach;
    for (let b = 0; b <= buckets + 1; b++) starts[b] = 0;
    for (let k = 0; k < count; k++) starts[((squared[k] * scale) | 0) + 1]++;
    for (let b = 0; b < buckets; b++) starts[b + 1] += starts[b];
    for (let k = 0; k < count; k++) ranked[starts[(squared[k] * scale) | 0]++] = k;
    const last = nearest.length - 1;
    for (let place = 0; place < count; place++) {
      const k = ranked[place];
      if (place <= last) insert(nearest, distances, place, indices[k], squared[k]);
      else if (squared[k] < distances[last] || (squared[k] === distances[last] && indices[k] < nearest[last]))
        insert(nearest, distances, last, indices[k], squared[k]);
    }
  }
}

/**
 * A tree for many searches of dozens of points each, which follow each other through space. The last one tells how far
 * the next must reach, and sorting all that lies within is three times as quick. The answers are those of `PointTree`.
 */
export class StencilTree extends PointTree {
  private readonly ranking = new Ranking();
  private lastWanted = 0;
  private lastReach = 0;

  override nearest(point: ArrayLike<number>, indices: Int32Array, squared?: Float64Array, at = 0): number {
    if (!squared) return super.nearest(point, indices, squared, at);
    const wanted = indices.length;
    let found = 0;
    for (
      let round = 0, guess = this.lastReach;
      !found && guess > 0 && wanted === this.lastWanted && round < 2;
      round++
    ) {
      guess *= round === 0 ? 1.25 : 2;
      const count = this.collect(point, at, guess, this.ranking.reserve(4 * wanted), 4 * wanted);
      if (count > 4 * wanted) break;
      if (count < wanted) continue;
      this.ranking.writeNearest(count, guess, indices, squared);
      found = wanted;
    }
    found ||= super.nearest(point, indices, squared, at);
    [this.lastWanted, this.lastReach] = [found, squared[found - 1]];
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
}
