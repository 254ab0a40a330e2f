import { cellOrder, positionOf, type Axis } from "./axis.js";

/** Where a point lies in a run towards the end of a panel. */
export const [inner, nearEnd, outermost] = [0, 1, 2];

/** Half of a tanh-sinh rule on [0, 1]: distances from the end, falling, and their weights. */
interface Tail {
  readonly distances: readonly number[];
  readonly weights: readonly number[];
}

function tanhSinh(step: number, reach: number): Tail {
  const levels = Array.from({ length: Math.ceil(reach / step) }, (_, k) => (k + 0.5) * step);
  const distances = levels.map((x) => 1 / (1 + Math.exp(Math.PI * Math.sinh(x))));
  return { distances, weights: distances.map((d, k) => step * Math.PI * Math.cosh(levels[k]) * d * (1 - d)) };
}

/**
 * A rule for an integral along an axis, whose integrand may be singular at its limits and at one target point.
 * Between nodes it is Gauss's rule, so that each cell is read from its own stencil. Next to a possible singularity
 * it is the tanh-sinh rule, which takes any integrable power or logarithm without being told which.
 */
export class Quadrature {
  count = 0;
  readonly points: number[] = [];
  /** target − point, free of cancellation however close the two are. */
  readonly gaps: number[] = [];
  readonly weights: number[] = [];
  readonly marks: number[] = [];
  private readonly tail: Tail;
  private readonly longTail: Tail;
  private target = 0;

  /** With `whole`, one tanh-sinh rule spans all cells, which is what nested integrals can afford. */
  constructor(
    private readonly axis: Axis,
    private readonly whole: boolean,
  ) {
    const step = whole ? 1 / (1 + Math.min(0.2 * axis.nodes.length, 20)) : 0.2;
    this.tail = tanhSinh(step, whole ? 3.3 : 4);
    this.longTail = tanhSinh(step, whole ? 4.5 : 5.8);
  }

  /** `kink` is a further point at which the integrand need not be smooth. */
  build(from: number, to: number, target: number, kink = target): void {
    this.count = 0;
    this.target = target;
    const end = Math.max(from, to);
    for (let at = Math.min(from, to); at < end; ) {
      let next = end;
      if (target > at && target < next) next = target;
      if (kink > at && kink < next) next = kink;
      for (const segment of this.axis.segments) if (segment.from > at && segment.from < next) next = segment.from;
      this.addStretch(at, next);
      at = next;
    }
    if (to < from) for (let i = 0; i < this.count; i++) this.weights[i] *= -1;
  }

  private addStretch(from: number, to: number): void {
    const { axis, target } = this;
    if (to <= axis.start) {
      // Over the history the panels grow in number with the nodes, so that their error shows in the estimate.
      const panels = this.whole ? 1 : Math.ceil(axis.nodes.length / 16);
      const edge = (k: number): number => (k === panels ? to : from + ((to - from) * k) / panels);
      for (let k = 0; k < panels; k++) this.addPanel(edge(k), edge(k + 1));
      return;
    }
    const segment = axis.segmentAt((from + to) / 2);
    const first = segment.first + Math.ceil(positionOf(segment, from) + 0.4);
    const last = segment.first + Math.min(segment.count - 1, Math.floor(positionOf(segment, to) - 0.9));
    if (this.whole || first > last) return this.addPanel(from, to);
    this.addPanel(from, axis.nodes[first]);
    for (let q = first * cellOrder; q < last * cellOrder; q++) {
      this.add(axis.cellPoints[q], target - axis.cellPoints[q], axis.cellWeights[q], inner);
    }
    this.addPanel(axis.nodes[last], to);
  }

  private addPanel(from: number, to: number): void {
    for (let side = 0; side < 2; side++) {
      const end = side === 0 ? from : to;
      const length = side === 0 ? to - from : from - to;
      const { distances, weights } = end === this.target ? this.longTail : this.tail;
      for (let k = 0; k < distances.length; k++) {
        const offset = length * distances[k];
        const isNear = distances[k] < 1e-10 || Math.abs(offset) < 1e-14 * Math.abs(end);
        const mark = k === distances.length - 1 ? outermost : isNear ? nearEnd : inner;
        this.add(end + offset, this.target - end - offset, (to - from) * weights[k], mark);
      }
    }
  }

  private add(point: number, gap: number, weight: number, mark: number): void {
    const at = this.count++;
    this.points[at] = point;
    this.gaps[at] = gap;
    this.weights[at] = weight;
    this.marks[at] = mark;
  }
}
