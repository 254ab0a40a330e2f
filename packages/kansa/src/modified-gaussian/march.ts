import { RbfError, type Field, type Posed } from "@rbf/core";
import { addScaled } from "@rbf/linalg";
import { nearbyWeights, polynomialWeights } from "@rbf/numerics";
import type { Line } from "./line.js";
import type { ThetaScheme } from "./scheme.js";

interface Levels {
  readonly times: readonly number[];
  /** The θ of the step that led to each level. */
  readonly thetas: readonly number[];
  readonly states: readonly Float64Array[];
}

export interface Marching {
  readonly scheme: ThetaScheme;
  readonly start: Float64Array;
  readonly unknowns: number;
  readonly theta: number;
  /** The start, the times at which the data jump or bend, and the end. */
  readonly edges: readonly number[];
  tick(time: number): void;
}

/** Beyond so many numbers, the levels would fill the memory. */
const mostNumbers = 3e7;

/** Follows given steps. */
function marchAlong({ scheme, start, tick }: Marching, times: readonly number[], thetas: readonly number[]): Levels {
  const states = [start];
  for (let k = 1; k < times.length; k++) {
    tick(times[k]);
    states.push(scheme.advance(states[k - 1], times[k - 1], times[k] - times[k - 1], thetas[k]));
  }
  return { times, thetas, states };
}

export function marchHalved(marching: Marching, { times, thetas }: Levels): Levels {
  const halved = times.flatMap((t, k) => (k === 0 ? t : [(times[k - 1] + t) / 2, t]));
  return marchAlong(
    marching,
    halved,
    halved.map((_, k) => thetas[Math.ceil(k / 2)]),
  );
}

/** Steps of the stated length, cut short only at an edge. */
export function marchEvenly(marching: Marching, step: number): Levels {
  const { edges, start, theta } = marching;
  if (((edges[edges.length - 1] - edges[0]) / step) * start.length > mostNumbers)
    throw new RbfError("too-large", `A step of ${step} needs too many levels.`, { remedy: "Lengthen it." });
  const times = edges.flatMap((from, k) => {
    const count = k + 1 < edges.length ? Math.ceil((edges[k + 1] - from) / step - 1e-9) : 1;
    return Array.from({ length: count }, (_, i) => from + i * step);
  });
  return marchAlong(
    marching,
    times,
    times.map(() => theta),
  );
}

/** Chooses each step so that it errs by about `tolerance` of the range that each unknown has covered. */
export function marchAdaptively(marching: Marching, tolerance: number): Levels {
  const { scheme, start, unknowns, theta, edges, tick } = marching;
  const n = start.length / unknowns;
  const whole = edges[edges.length - 1] - edges[0];
  const [times, thetas, states] = [[edges[0]], [theta], [start]];
  const ranges = Array.from({ length: unknowns }, () => [Infinity, -Infinity]);
  const errorOf = (next: Float64Array, t: number): number => {
    const miss = next.slice();
    polynomialWeights(times.slice(-3), t).forEach((weight, k) =>
      addScaled(miss, -weight, states[states.length - 3 + k]),
    );
    const errors = ranges.map(([low, high], k) => {
      const own = next.subarray(k * n, (k + 1) * n);
      [low, high] = [Math.min(low, ...own), Math.max(high, ...own)];
      // An unknown that starts from rest has no range yet, and is allowed what it would cover at its present pace.
      const scale = (high - low) * Math.sqrt(whole / (t - edges[0])) + (1e-11 * Math.abs(high)) / tolerance;
      return Math.hypot(...miss.subarray(k * n, (k + 1) * n)) / Math.sqrt(n) / (scale || 1);
    });
    // The trapezoidal rule errs by a thirteenth of its distance from the parabola through the last three levels.
    return Math.max(...errors) / 13 / tolerance;
  };

  for (const end of edges.slice(1)) {
    let t = times[times.length - 1];
    // Three short implicit steps settle data that disagree with the state; θ = ½ would ring on.
    for (let [taken, step] = [0, Math.min(1e-3 * tolerance ** (1 / 3) * whole, (end - t) / 8)]; t < end; ) {
      tick(t);
      const to = t + 1.05 * step >= end ? end : Math.min(t + step, (t + end) / 2);
      const share = taken < 3 ? 1 : theta;
      const next = scheme.advance(states[states.length - 1], t, to - t, share);
      const error = taken < 3 ? 0.5 : errorOf(next, to);
      step = Math.min(whole / 16, (to - t) * Math.max(0.2, Math.min(2, 0.85 * error ** (-1 / 3)) || 0));
      if (error <= 1) {
        times.push((t = to));
        thetas.push(share);
        states.push(next);
        taken++;
        next.forEach((value, i) => {
          const range = ranges[Math.floor(i / n)];
          [range[0], range[1]] = [Math.min(range[0], value), Math.max(range[1], value)];
        });
      }
      if (
        step < 1e-12 * whole + 4 * Number.EPSILON * Math.abs(t) ||
        states.length > Math.min(5e4, mostNumbers / start.length)
      ) {
        throw new RbfError(
          "diverged",
          `The steps fell to nothing at t = ${Number(t.toPrecision(6))}: the solution blows up there, or the scheme is unstable.`,
          {
            remedy: "End the time span before that, or try rbf-fd.",
          },
        );
      }
    }
  }
  return { times, thetas, states };
}

/** Cubics through the levels, and the line's own functions between the nodes. */
export function levelsField(
  { unknowns }: Posed,
  line: Line,
  { times, states }: Levels,
  edges: readonly number[],
): Field {
  const [knots, breaks, n] = [Float64Array.from(times), new Set(edges), line.nodes.length];
  return {
    nodes: line.nodes,
    times: knots,
    values: (quantities, { points }) =>
      quantities.map(({ name, derivative }) => {
        const offset = unknowns.indexOf(name) * n;
        const columnOf = new Map<number, number>();
        for (let at = 0; at < points.length; at += 2)
          if (!columnOf.has(points[at])) columnOf.set(points[at], columnOf.size);
        const { data } = line.weights(Float64Array.from(columnOf.keys()), derivative[0]);
        const state = new Float64Array(n);
        let now = NaN;
        return new Float64Array(points.length / 2).map((_, i) => {
          if (points[2 * i + 1] !== now) {
            const { first, weights } = nearbyWeights(knots, (now = points[2 * i + 1]), {
              count: 4,
              derivative: derivative[3],
              breaks,
            });
            state.fill(0);
            weights.forEach((weight, k) => addScaled(state, weight, states[first + k].subarray(offset)));
          }
          const at = (columnOf.get(points[2 * i]) as number) * n;
          return state.reduce((sum, value, j) => sum + value * data[at + j], 0);
        });
      }),
  };
}
