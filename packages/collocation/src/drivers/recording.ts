import { RbfError } from "@rbf/core";
import { addScaled } from "@rbf/linalg";
import type { Course } from "../algebra/fields.js";

/** A span of time over which the coefficients are one polynomial, held by its values at Chebyshev's points. */
interface Frame {
  readonly from: number;
  readonly to: number;
  readonly values: readonly Float64Array[];
  /** How many merges made it. Only frames of like depth merge, so that errors add up slowly. */
  readonly depth: number;
}

const degree = 5;
const shares = Array.from({ length: degree + 1 }, (_, j) => (1 - Math.cos((Math.PI * j) / degree)) / 2);
/** 1.6 GB. */
const mostNumbers = 2e8;

/** The power series of each Lagrange polynomial. */
const lagrange = shares.map((own, j) =>
  shares.reduce(
    (series, other, l) =>
      l === j ? series : [...series, 0].map((c, n) => ((series[n - 1] ?? 0) - other * c) / (own - other)),
    [1],
  ),
);

function valueOf({ from, to, values }: Frame, time: number, derivative = 0): Float64Array {
  const share = (time - from) / (to - from);
  const result = derivative === 0 ? values[0].slice() : new Float64Array(values[0].length);
  for (let j = 1; j <= degree; j++) {
    let series = lagrange[j];
    for (let k = 0; k < derivative; k++) series = series.slice(1).map((c, n) => (c * (n + 1)) / (to - from));
    const weight = series.reduceRight((sum, c) => sum * share + c, 0);
    const [own, first] = [values[j], values[0]];
    for (let i = 0; i < result.length; i++) result[i] += weight * (own[i] - first[i]);
  }
  return result;
}

const frameOf = (from: number, to: number, at: (time: number) => Float64Array, depth: number): Frame => ({
  from,
  to,
  depth,
  values: shares.map((share) => at(from + share * (to - from))),
});

/** The course of a solve in time. Steps merge while one polynomial still fits them, so memory follows the solution. */
export class Recording {
  private readonly frames: Frame[] = [];
  private sealed = 0;

  /** `misfit` is the size of a difference from x, where 1 is as much as may be lost. */
  constructor(
    private readonly start: Float64Array,
    private readonly misfit: (difference: Float64Array, x: Float64Array) => number,
  ) {}

  get times(): Float64Array {
    return Float64Array.from(this.frames, ({ to }) => to);
  }

  add(from: number, to: number, at: (time: number) => Float64Array): void {
    const { frames } = this;
    frames.push(frameOf(from, to, at, 0));
    while (frames.length - this.sealed >= 2) {
      const [first, second] = frames.slice(-2);
      if (first.depth > second.depth) break;
      const truth = (time: number): Float64Array => valueOf(time <= first.to ? first : second, time);
      const merged = frameOf(first.from, second.to, truth, second.depth + 1);
      const checks = [
        (first.from + first.to) / 2,
        first.to,
        (second.from + second.to) / 2,
        (first.from + second.to) / 2,
      ];
      if (checks.every((time) => this.misfit(addScaled(valueOf(merged, time), -1, truth(time)), second.values[0]) <= 1))
        frames.splice(-2, 2, merged);
      else this.sealed = frames.length - 1;
    }
    if (frames.length * (degree + 1) * this.start.length > mostNumbers) {
      throw new RbfError("too-large", `The solution up to t = ${to.toPrecision(4)} already fills the memory.`, {
        remedy: "Shorten the time span, or loosen the tolerance.",
      });
    }
  }

  /** It holds on to the frames alone. */
  get course(): Course {
    const { frames, start } = this;
    return (time, derivative) => {
      if (time <= frames[0].from && derivative === 0) return start;
      let [low, high] = [-1, frames.length - 1];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (frames[middle].to >= time) high = middle;
        else low = middle;
      }
      return valueOf(frames[high], time, derivative);
    };
  }
}
