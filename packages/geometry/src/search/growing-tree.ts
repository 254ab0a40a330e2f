import type { Point } from "@rbf/core";

const capacity = 12;
/** A cell is its first child, or 0 for a leaf; its axis, or a leaf's size; and a leaf's last point. */
const [CHILD, AXIS, SIZE, LAST, FIELDS] = [0, 1, 1, 2, 3];

function grown<List extends Float64Array | Int32Array>(list: List, length: number): List {
  if (length <= list.length) return list;
  const larger = new (list.constructor as new (length: number) => List)(2 * length);
  larger.set(list);
  return larger;
}

/** A neighbour search to which points are added one by one. Cells are halved, so the order of adding does not matter. */
export class GrowingTree {
  count = 0;
  /** The coordinates, of which `count` points are filled. The array is replaced as it grows. */
  points = new Float64Array(0);
  /** For each point, the one before it in its leaf, or −1. */
  private earlier = new Int32Array(0);
  private cells = Int32Array.of(0, 0, -1);
  private cuts = new Float64Array(1);
  private cellCount = 1;
  private readonly waiting: number[] = [];
  private readonly dimension: number;
  private readonly low: Float64Array;
  private readonly high: Float64Array;

  constructor(private readonly bounds: { readonly from: Point; readonly to: Point }) {
    this.dimension = bounds.from.length;
    this.low = new Float64Array(this.dimension);
    this.high = new Float64Array(this.dimension);
  }

  add(point: Point, at = 0): void {
    const { dimension, low, high, cells, cuts } = this;
    const added = this.count++;
    const points = (this.points = grown(this.points, this.count * dimension));
    this.earlier = grown(this.earlier, this.count);
    for (let axis = 0; axis < dimension; axis++) {
      points[added * dimension + axis] = point[at + axis];
      low[axis] = this.bounds.from[axis];
      high[axis] = this.bounds.to[axis];
    }
    let cell = 0;
    while (cells[FIELDS * cell + CHILD] > 0) {
      const axis = cells[FIELDS * cell + AXIS];
      const isAbove = points[added * dimension + axis] >= cuts[cell];
      (isAbove ? low : high)[axis] = cuts[cell];
      cell = cells[FIELDS * cell + CHILD] + +isAbove;
    }
    this.join(added, cell);
    if (cells[FIELDS * cell + SIZE] > capacity) this.halve(cell);
  }

  /** Appends to `found` the points within a distance. */
  within(point: Point, radius: number, found: number[]): number[] {
    const { dimension, points, cells, cuts, earlier, waiting } = this;
    waiting[0] = 0;
    for (let top = 1; top > 0; ) {
      const cell = waiting[--top];
      const child = cells[FIELDS * cell + CHILD];
      if (child > 0) {
        const gap = point[cells[FIELDS * cell + AXIS]] - cuts[cell];
        if (gap <= radius) waiting[top++] = child;
        if (gap >= -radius) waiting[top++] = child + 1;
        continue;
      }
      for (let i = cells[FIELDS * cell + LAST]; i >= 0; i = earlier[i]) {
        let squared = 0;
        for (let axis = 0; axis < dimension; axis++) {
          const difference = points[i * dimension + axis] - point[axis];
          squared += difference * difference;
        }
        if (squared <= radius * radius) found.push(i);
      }
    }
    return found;
  }

  private join(point: number, leaf: number): void {
    this.earlier[point] = this.cells[FIELDS * leaf + LAST];
    this.cells[FIELDS * leaf + LAST] = point;
    this.cells[FIELDS * leaf + SIZE]++;
  }

  /** Halves the leaf whose bounds are `low` and `high`. */
  private halve(cell: number): void {
    const { dimension, low, high } = this;
    let axis = 0;
    for (let other = 1; other < dimension; other++) if (high[other] - low[other] > high[axis] - low[axis]) axis = other;
    const child = (this.cellCount += 2) - 2;
    const cells = (this.cells = grown(this.cells, FIELDS * this.cellCount));
    this.cuts = grown(this.cuts, this.cellCount);
    const cut = (this.cuts[cell] = (low[axis] + high[axis]) / 2);
    cells[FIELDS * child + LAST] = cells[FIELDS * (child + 1) + LAST] = -1;
    for (let i = cells[FIELDS * cell + LAST]; i >= 0; ) {
      const next = this.earlier[i];
      this.join(i, child + +(this.points[i * dimension + axis] >= cut));
      i = next;
    }
    cells[FIELDS * cell + CHILD] = child;
    cells[FIELDS * cell + AXIS] = axis;
  }
}
