import type { Domain, Point, Spacing } from "@rbf/core";
import { PointTree } from "../search/point-tree.js";
import { asShape, roundOffOf } from "../shape.js";

/** A spacing at one point, from which the spacing may grow no faster than the grading. */
export interface Cone {
  readonly point: Point;
  readonly spacing: number;
}

export interface Grading {
  /** The spacing far from every cone. */
  readonly largest: number;
  /** The growth of the spacing with distance. */
  readonly slope: number;
  readonly cones: readonly Cone[];
}

class ConeTree extends PointTree {
  private readonly tips: Float64Array;
  /** For each box, its lowest tip. */
  private readonly lowest: Float64Array;

  constructor(
    cones: readonly Cone[],
    dimension: number,
    private readonly slope: number,
  ) {
    const points = new Float64Array(cones.length * dimension).map(
      (_, i) => cones[Math.floor(i / dimension)].point[i % dimension],
    );
    super(points, dimension, 8);
    this.tips = Float64Array.from(this.order, (i) => cones[i].spacing);
    const lowest = (this.lowest = new Float64Array(2 * this.firstLeaf));
    for (let box = lowest.length - 1; box >= 1; box--) {
      lowest[box] =
        box < this.firstLeaf
          ? Math.min(lowest[2 * box], lowest[2 * box + 1])
          : Math.min(...this.tips.subarray(this.ranges[2 * box], this.ranges[2 * box + 1]));
    }
  }

  /** The lowest cone at a point, or `least` if that is lower. */
  search(point: Point, least: number, box = 1): number {
    const { slope, lowest } = this;
    if (box >= this.firstLeaf) {
      for (let i = this.ranges[2 * box]; i < this.ranges[2 * box + 1]; i++) {
        if (this.tips[i] < least)
          least = Math.min(least, this.tips[i] + slope * Math.sqrt(this.pointDistance(i, point, 0)));
      }
      return least;
    }
    const left = lowest[2 * box] + slope * Math.sqrt(this.boxDistance(2 * box, point, 0));
    const right = lowest[2 * box + 1] + slope * Math.sqrt(this.boxDistance(2 * box + 1, point, 0));
    if (Math.min(left, right) < least) least = this.search(point, least, left <= right ? 2 * box : 2 * box + 1);
    if (Math.max(left, right) < least) least = this.search(point, least, left <= right ? 2 * box + 1 : 2 * box);
    return least;
  }
}

/** h(x) = min(largest, min over cones of spacing + slope·distance), and never so fine that round-off shows. */
export function gradedSpacing(domain: Domain, { largest, slope, cones }: Grading): Spacing {
  const active = cones.filter(({ spacing }) => spacing < largest);
  if (active.length === 0) return () => largest;
  const finest = Math.max(1e-11 * domain.size, 1e4 * roundOffOf(domain.bounds));
  const tree = new ConeTree(active, domain.dimension, slope);
  return (point) => Math.max(finest, tree.search(point, largest));
}

/** The spacing as a share of each length of the boundary. */
export interface Resolution {
  readonly convexRadius: number;
  readonly concaveRadius: number;
  readonly thickness: number;
  /** Of a stretch between corners. */
  readonly extent: number;
}

/** The cones that resolve a domain's bends, thin parts and short edges. */
export function boundaryCones(domain: Domain, shares: Resolution): Cone[] {
  return asShape(domain)
    .soundings()
    .map(({ point, radius, thickness, extent }) => ({
      point,
      spacing: Math.min(
        radius > 0 ? shares.convexRadius * radius : -shares.concaveRadius * radius,
        shares.thickness * thickness,
        shares.extent * extent,
      ),
    }))
    .filter(({ spacing }) => spacing < domain.size);
}
