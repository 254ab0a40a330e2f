/** Puts a point into a list that is in order up to `place`: by distance, and then by index. */
export function insert(
  indices: Int32Array,
  squared: Float64Array,
  place: number,
  index: number,
  distance: number,
): void {
  for (; place > 0; place--) {
    const before = squared[place - 1];
    if (before < distance || (before === distance && indices[place - 1] < index)) break;
    squared[place] = before;
    indices[place] = indices[place - 1];
  }
  squared[place] = distance;
  indices[place] = index;
}

/** Candidates for the nearest points, sorted in about linear time, since their squared distances spread evenly. */
export class Ranking {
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
