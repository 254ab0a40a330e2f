// A load that changes in time, as a few fixed shapes with an amplitude each, and the Laplace transforms of those.
import { addScaled, dot, norm, scaled } from "@rbf/linalg";
import { gaussLegendre, polynomialWeights, spanOf } from "@rbf/numerics";

export interface Forcing {
  readonly shapes: readonly Float64Array[];
  /** The times from the start between which the amplitudes are smooth. */
  readonly edges: readonly number[];
  /** Whether the amplitudes met the tolerance. */
  readonly isResolved: boolean;
  /** It goes on smoothly past the end of the span, where no value can reach back into it. */
  amplitudes(time: number): Float64Array;
}

const [perPanel, mostPanels, mostShapes] = [10, 600, 80];
/** A reflection with these stretches keeps three derivatives continuous (Hestenes). */
const stretches = [0.25, 0.75, 1.4, 2];

/** `load` takes the time from the start. `sizes` weigh its rows against each other. */
export function forcingOf(
  load: (time: number) => Float64Array,
  sizes: Float64Array,
  span: number,
  events: readonly number[],
  { tolerance, tick }: { tolerance: number; tick(): void },
): Forcing {
  const shares = gaussLegendre(perPanel).points;
  const weighed = (time: number): Float64Array => load(time).map((value, i) => value / sizes[i]);
  const cuts = [...new Set([...Array.from({ length: 9 }, (_, k) => (span * k) / 8), ...events])].sort((a, b) => a - b);
  let largest = Math.max(...cuts.slice(1).map((to, k) => norm(weighed(0.382 * cuts[k] + 0.618 * to))));
  let isResolved = true;
  const basis: Float64Array[] = [];
  const coordinates = (time: number): number[] => {
    const left = weighed(time);
    largest = Math.max(largest, norm(left));
    const own = basis.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((shape, j) => {
        const share = dot(shape, left);
        addScaled(left, -share, shape);
        own[j] += share;
      });
    }
    const length = norm(left);
    if (!(length > tolerance * largest)) return own;
    if (basis.length < mostShapes) own[basis.push(scaled(left, 1 / length)) - 1] = length;
    else isResolved = false;
    return own;
  };
  const between = (samples: readonly number[][], share: number): Float64Array => {
    const values = new Float64Array(basis.length);
    polynomialWeights(shares, share).forEach((weight, i) => samples[i].forEach((v, j) => (values[j] += weight * v)));
    return values;
  };

  const [edges, panels]: [number[], number[][][]] = [[0], []];
  const cover = (from: number, to: number): void => {
    tick();
    const samples = Array.from(shares, (share) => coordinates(from + share * (to - from)));
    const misses = [0.002, 0.35, 0.998].map((share) => {
      const truth = Float64Array.from(coordinates(from + share * (to - from)));
      return norm(addScaled(between(samples, share), -1, truth));
    });
    // A short panel counts for little in the transform.
    const isRough = Math.max(...misses) * Math.sqrt((to - from) / span) > 3 * tolerance * largest;
    if (isRough && to - from > 1e-9 * span && panels.length < mostPanels) {
      cover(from, (from + to) / 2);
      return cover((from + to) / 2, to);
    }
    if (isRough && panels.length >= mostPanels) isResolved = false;
    edges.push(to);
    panels.push(samples);
  };
  cuts.slice(1).forEach((to, k) => cover(cuts[k], to));

  const within = (time: number): Float64Array => {
    const k = spanOf(edges, time);
    return between(panels[k], (time - edges[k]) / (edges[k + 1] - edges[k]));
  };
  const mirror = polynomialWeights(stretches, -1);
  return {
    edges,
    isResolved,
    shapes: basis.map((shape) => shape.map((value, i) => value * sizes[i])),
    amplitudes(time) {
      const past = (2 * (time - span)) / span;
      if (past <= 0) return within(time);
      const values = new Float64Array(basis.length);
      const fade = past < 1 ? 1 / (1 + Math.exp(1 / (1 - past) - 1 / past)) : 0;
      if (fade > 0)
        stretches.forEach((by, i) => addScaled(values, fade * mirror[i], within(span - by * (time - span))));
      return values;
    },
  };
}

/** For each shape, ∫ amplitude·exp(−st) dt over one period at s = damping + 2πik/period, as real and imaginary parts. */
export function transformsOf(forcing: Forcing, damping: number, period: number, terms: number): Float64Array[] {
  const results = forcing.shapes.map(() => new Float64Array(2 * terms + 2));
  if (results.length === 0) return results;
  const { points, weights } = gaussLegendre(10);
  const cuts = [...forcing.edges.filter((edge) => edge < period), period];
  cuts.slice(1).forEach((to, piece) => {
    const count = Math.ceil(((to - cuts[piece]) * terms) / (2 * period));
    const length = (to - cuts[piece]) / count;
    for (let at = 0; at < count * points.length; at++) {
      const time = cuts[piece] + length * (Math.floor(at / points.length) + points[at % points.length]);
      const weight = length * weights[at % points.length] * Math.exp(-damping * time);
      const [cos, sin] = [Math.cos((2 * Math.PI * time) / period), -Math.sin((2 * Math.PI * time) / period)];
      forcing.amplitudes(time).forEach((amplitude, j) => {
        const sums = results[j];
        let real = weight * amplitude;
        let imaginary = 0;
        for (let k = 0; amplitude !== 0 && k <= terms; k++) {
          sums[2 * k] += real;
          sums[2 * k + 1] += imaginary;
          const next = real * cos - imaginary * sin;
          imaginary = real * sin + imaginary * cos;
          real = next;
        }
      });
    }
  });
  return results;
}
