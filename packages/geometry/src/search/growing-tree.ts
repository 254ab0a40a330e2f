import type { Point } from "@rbf/core";

interface Cell {
  members: number[] | undefined;
  axis: number;
  cut: number;
  below: Cell | undefined;
  above: Cell | undefined;
}

const leaf = (members: number[]): Cell => ({ members, axis: 0, cut: 0, below: undefined, above: undefined });
const capacity = 16;

/** A neighbour search to which points are added one by one. Cells are halved, so the order of adding does not matter. */
export class GrowingTree {
  count = 0;
  /** The coordinates, of which `count` points are filled. The array is replaced as it grows. */
  points: Float64Array;
  private readonly root = leaf([]);
  private readonly dimension: number;
  private readonly low: Float64Array;
  private readonly high: Float64Array;

  constructor(private readonly bounds: { readonly from: Point; readonly to: Point }) {
    this.dimension = bounds.from.length;
    this.points = new Float64Array(1024 * this.dimension);
    this.low = new Float64Array(this.dimension);
    this.high = new Float64Array(this.dimension);
  }

  add(point: Point, at = 0): void {
    const { dimension, low, high } = this;
    if ((this.count + 1) * dimension > this.points.length) {
      const larger = new Float64Array(2 * this.points.length);
      larger.set(this.points);
      this.points = larger;
    }
    for (let axis = 0; axis < dimension; axis++) {
      this.points[this.count * dimension + axis] = point[at + axis];
      low[axis] = this.bounds.from[axis];
      high[axis] = this.bounds.to[axis];
    }
    let cell = this.root;
    while (!cell.members) {
      const isBelow = point[at + cell.axis] < cell.cut;
      (isBelow ? high : low)[cell.axis] = cell.cut;
      cell = (isBelow ? cell.below : cell.above) as Cell;
    }
    const { members } = cell;
    if (members.push(this.count++) <= capacity) return;
    for (let axis = 1; axis < dimension; axis++)
      if (high[axis] - low[axis] > high[cell.axis] - low[cell.axis]) cell.axis = axis;
    const { axis } = cell;
    const cut = (cell.cut = (low[axis] + high[axis]) / 2);
    cell.below = leaf(members.filter((i) => this.points[i * dimension + axis] < cut));
    cell.above = leaf(members.filter((i) => this.points[i * dimension + axis] >= cut));
    cell.members = undefined;
  }

  /** Appends to `found` the points within a distance. */
  within(point: Point, radius: number, found: number[], cell = this.root): number[] {
    const { dimension, points } = this;
    if (!cell.members) {
      if (point[cell.axis] - radius < cell.cut) this.within(point, radius, found, cell.below);
      if (point[cell.axis] + radius >= cell.cut) this.within(point, radius, found, cell.above);
      return found;
    }
    for (const i of cell.members) {
      let squared = 0;
      for (let axis = 0; axis < dimension; axis++) squared += (points[i * dimension + axis] - point[axis]) ** 2;
      if (squared <= radius * radius) found.push(i);
    }
    return found;
  }
}
