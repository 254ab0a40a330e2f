import { gaussLegendre } from "@rbf/numerics";
import type { Cardinals } from "./cardinals.js";

/** A stretch between breakpoints. Its nodes are evenly spaced in ξ, the mean of the share s of it and s^(1/power). */
interface Segment {
  readonly from: number;
  readonly to: number;
  /** The index of its first node. */
  readonly first: number;
  readonly count: number;
  readonly power: number;
}

/** Gauss points in each cell between two nodes. */
export const cellOrder = 8;

/** The share of the nodes that is spread evenly. Without it they would thin out `power` times towards the end. */
const even = 0.5;

/** A place in a segment, and its derivative, by its position, which is 0 at the first node and 1 at the second. */
function placeOf({ from, to, count, power }: Segment, position: number): { place: number; stretch: number } {
  const xi = (position + 0.5) / count;
  const slope = (root: number): number => 1 - even + even * power * root ** (power - 1);
  // Newton's method falls steadily onto the root of a convex function.
  let root = Math.min(1.1, xi / (1 - even));
  for (let round = 0, change = 1; round < 30 && change > 1e-15 * root; round++) {
    root -= change = ((1 - even) * root + even * root ** power - xi) / slope(root);
  }
  return {
    place: from + (to - from) * root ** power,
    stretch: ((to - from) * power * root ** (power - 1)) / (count * slope(root)),
  };
}

export function positionOf({ from, to, count, power }: Segment, t: number): number {
  const share = Math.max(0, (t - from) / (to - from));
  const root =
    power === 1
      ? share
      : power === 2
        ? Math.sqrt(share)
        : power === 4
          ? Math.sqrt(Math.sqrt(share))
          : share ** (1 / power);
  return count * ((1 - even) * root + even * share) - 0.5;
}

/**
 * The nodes along one coordinate. They crowd towards the start of each segment, so that powers of the distance from
 * it become smooth in ξ. None lies on an end, where data may jump or be infinite.
 */
export class Axis {
  readonly start: number;
  readonly end: number;
  readonly segments: readonly Segment[];
  readonly nodes: Float64Array;
  /** The Gauss rule of the cell after each node. */
  readonly cellPoints: Float64Array;
  readonly cellWeights: Float64Array;
  /** After `locate`, the weights of the stencil's nodes. */
  readonly weights: Float64Array;
  private located = NaN;
  private stencil = 0;
  /** For each Gauss point, its stencil and weights. Integrals read them in order, and `next` is the one that is due. */
  private readonly tabulated: Float64Array;
  private next = 0;

  /** `edges` are the start, the breakpoints and the end. */
  constructor(
    edges: readonly number[],
    nodes: number,
    grading: number,
    private readonly cardinals: Cardinals,
  ) {
    [this.start, this.end] = [edges[0], edges[edges.length - 1]];
    const shares = edges
      .slice(1)
      .map((to, k) => Math.max((to - edges[k]) / (this.end - this.start), 1 / (edges.length - 1)));
    const whole = shares.reduce((sum, share) => sum + share);
    let total = 0;
    this.segments = shares.map((share, k) => {
      const [from, to] = [edges[k], edges[k + 1]];
      const count = Math.max(cardinals.size, Math.round((nodes * share) / whole));
      // The first node must stand clear of the round-off in `from`.
      const most = Math.log((1e3 * Number.EPSILON * Math.abs(from)) / (to - from)) / Math.log(0.5 / count);
      return {
        from,
        to,
        first: (total += count) - count,
        count,
        power: Math.max(1, Math.min(grading, Math.floor(most))),
      };
    });
    this.nodes = new Float64Array(total);
    this.cellPoints = new Float64Array(total * cellOrder);
    this.cellWeights = new Float64Array(total * cellOrder);
    this.weights = new Float64Array(cardinals.size);
    const { points, weights } = gaussLegendre(cellOrder);
    for (const segment of this.segments) {
      const { first, count } = segment;
      for (let j = 0; j < count; j++) {
        this.nodes[first + j] = placeOf(segment, j).place;
        points.forEach((point, q) => {
          const { place, stretch } = placeOf(segment, j + point);
          this.cellPoints[(first + j) * cellOrder + q] = place;
          this.cellWeights[(first + j) * cellOrder + q] = weights[q] * stretch;
        });
      }
    }
    const width = cardinals.size + 1;
    this.tabulated = new Float64Array(this.cellPoints.length * width);
    this.cellPoints.forEach((t, q) => this.tabulated.set([this.interpolate(t), ...this.weights], q * width));
  }

  segmentAt(t: number): Segment {
    let index = 0;
    while (index + 1 < this.segments.length && t > this.segments[index].to) index++;
    return this.segments[index];
  }

  /** Gives the first node of the stencil that serves `t`, and sets `weights`. */
  locate(t: number): number {
    if (t === this.located) return this.stencil;
    this.located = t;
    if (t !== this.cellPoints[this.next]) return (this.stencil = this.interpolate(t));
    const { weights, tabulated } = this;
    const at = this.next++ * (weights.length + 1);
    for (let j = 0; j < weights.length; j++) weights[j] = tabulated[at + 1 + j];
    return (this.stencil = tabulated[at] | 0);
  }

  private interpolate(t: number): number {
    const segment = this.segmentAt(t);
    const position = positionOf(segment, t);
    const { size } = this.cardinals;
    const first = Math.max(0, Math.min(segment.count - size, Math.floor(position) - ((size - 1) >> 1)));
    this.cardinals.write(position - first, this.weights);
    this.next = (segment.first + Math.max(0, Math.min(segment.count - 1, Math.round(position)))) * cellOrder;
    return segment.first + first;
  }
}
