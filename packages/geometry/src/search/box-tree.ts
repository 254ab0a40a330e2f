import type { Point } from "@rbf/core";
import { PointTree } from "./point-tree.js";

/** A tree of the boxes round segments or triangles. A box is its least and largest coordinate, axis by axis. */
export class BoxTree extends PointTree {
  private readonly hulls: Float64Array;

  constructor(
    private readonly boxes: Float64Array,
    dimension: number,
  ) {
    const centres = new Float64Array(boxes.length / 2).map((_, i) => (boxes[2 * i] + boxes[2 * i + 1]) / 2);
    super(centres, dimension, 3);
    const width = 2 * dimension;
    const hulls = new Float64Array(2 * this.firstLeaf * width).map((_, i) => (i % 2 === 0 ? Infinity : -Infinity));
    const grow = (node: number, source: Float64Array, index: number): void => {
      for (let k = 0; k < width; k += 2) {
        hulls[node * width + k] = Math.min(hulls[node * width + k], source[index * width + k]);
        hulls[node * width + k + 1] = Math.max(hulls[node * width + k + 1], source[index * width + k + 1]);
      }
    };
    for (let node = 2 * this.firstLeaf - 1; node >= 1; node--) {
      if (node >= this.firstLeaf) {
        for (let i = this.ranges[2 * node]; i < this.ranges[2 * node + 1]; i++) grow(node, boxes, this.order[i]);
      }
      if (node > 1) grow(node >> 1, hulls, node);
    }
    this.hulls = hulls;
  }

  /** The bounds of all the boxes. */
  get extent(): { from: number[]; to: number[] } {
    const side = (end: number): number[] =>
      Array.from({ length: this.dimension }, (_, axis) => this.hulls[2 * (this.dimension + axis) + end]);
    return { from: side(0), to: side(1) };
  }

  boxOf(item: number): Float64Array {
    return this.boxes.subarray(2 * this.dimension * item, 2 * this.dimension * (item + 1));
  }

  /** Visits the items whose boxes come within `margin` of a box. */
  overlapping(box: ArrayLike<number>, margin: number, visit: (item: number) => void): void {
    const width = 2 * this.dimension;
    const meets = (source: Float64Array, index: number): boolean => {
      for (let k = 0, at = index * width; k < width; k += 2) {
        if (source[at + k] > box[k + 1] + margin || source[at + k + 1] < box[k] - margin) return false;
      }
      return true;
    };
    this.descend(1, meets, visit);
  }

  /** Visits the items whose boxes a ray meets. `visit` returns how far the search must still reach. */
  alongRay(from: Point, direction: Point, reach: number, visit: (item: number) => number): void {
    const { dimension } = this;
    const meets = (source: Float64Array, index: number): boolean => {
      let enter = 0;
      let leave = reach;
      for (let axis = 0, at = 2 * dimension * index; axis < dimension; axis++, at += 2) {
        const low = source[at] - from[axis];
        const high = source[at + 1] - from[axis];
        const step = direction[axis];
        if (step === 0) {
          if (low > 0 || high < 0) return false;
        } else {
          enter = Math.max(enter, (step > 0 ? low : high) / step);
          leave = Math.min(leave, (step > 0 ? high : low) / step);
        }
      }
      return enter <= leave;
    };
    this.descend(1, meets, (item) => void (reach = visit(item)));
  }

  /** Visits the items within reach of a point, near ones first. `visit` returns how far the search must still reach. */
  around(point: Point, reach: number, visit: (item: number) => number): void {
    const { dimension, hulls, boxes, ranges, order } = this;
    const gap = (source: Float64Array, index: number): number => {
      let sum = 0;
      for (let axis = 0, at = 2 * dimension * index; axis < dimension; axis++, at += 2) {
        sum += Math.max(0, source[at] - point[axis], point[axis] - source[at + 1]) ** 2;
      }
      return sum;
    };
    const search = (node: number, squared: number): void => {
      if (squared > reach * reach) return;
      if (node >= this.firstLeaf) {
        for (let i = ranges[2 * node]; i < ranges[2 * node + 1]; i++) {
          if (gap(boxes, order[i]) <= reach * reach) reach = visit(order[i]);
        }
        return;
      }
      const left = gap(hulls, 2 * node);
      const right = gap(hulls, 2 * node + 1);
      search(left <= right ? 2 * node : 2 * node + 1, Math.min(left, right));
      search(left <= right ? 2 * node + 1 : 2 * node, Math.max(left, right));
    };
    search(1, gap(hulls, 1));
  }

  /** Whether any box lies within `reach` of a point. */
  reaches(point: Point, reach: number): boolean {
    let found = false;
    this.around(point, reach, () => {
      found = true;
      return 0;
    });
    return found;
  }

  /** Whether an item passes a test, of those whose boxes reach beyond the plane normal·x = limit. */
  anyBeyond(normal: Point, limit: number, test: (item: number) => boolean): boolean {
    const { dimension } = this;
    let found = false;
    const meets = (source: Float64Array, index: number): boolean => {
      let farthest = 0;
      for (let axis = 0; axis < dimension; axis++) {
        farthest += normal[axis] * source[2 * (dimension * index + axis) + Number(normal[axis] > 0)];
      }
      return !found && farthest > limit;
    };
    this.descend(1, meets, (item) => void (found ||= test(item)));
    return found;
  }

  private descend(
    node: number,
    meets: (source: Float64Array, index: number) => boolean,
    visit: (item: number) => void,
  ): void {
    if (!meets(this.hulls, node)) return;
    if (node < this.firstLeaf) {
      this.descend(2 * node, meets, visit);
      this.descend(2 * node + 1, meets, visit);
      return;
    }
    for (let i = this.ranges[2 * node]; i < this.ranges[2 * node + 1]; i++) {
      if (meets(this.boxes, this.order[i])) visit(this.order[i]);
    }
  }
}
