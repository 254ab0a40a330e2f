// The one measure of error: root mean square over the domain and the time span, relative to the spread about the mean.
import { spacingFor, type Quadrature } from "../domain.js";
import { noDerivative } from "../formula/expression.js";
import type { Posed } from "../problem/types.js";
import type { Field, Result } from "./method.js";

/** Below this share of its size, an unknown's spread is round-off; below this share of the largest, so is its size. */
const roundOff = 1e-9;
const mostSamples = 6000;

export function rootMeanSquare(values: ArrayLike<number>, weights: ArrayLike<number>, about = 0): number {
  let [sum, total] = [0, 0];
  for (let i = 0; i < weights.length; i++) {
    sum += weights[i] * (values[i] - about) ** 2;
    total += weights[i];
  }
  return Math.sqrt(sum / total);
}

export function weightedMean(values: ArrayLike<number>, weights: ArrayLike<number>): number {
  let [sum, total] = [0, 0];
  for (let i = 0; i < weights.length; i++) {
    sum += weights[i] * values[i];
    total += weights[i];
  }
  return sum / total;
}

/**
 * What each unknown's error is divided by, given its values and the root mean square of its error. It is the spread;
 * for a constant the size; and for an unknown that cannot be told from zero, the scale of its fellows.
 */
export function errorScales(
  problem: Pick<Posed, "unknowns" | "physics">,
  values: readonly ArrayLike<number>[],
  weights: ArrayLike<number>,
  errors: readonly number[],
): number[] {
  const sizes = values.map((column) => rootMeanSquare(column, weights));
  const own = values.map((column, k) => {
    const spread = rootMeanSquare(column, weights, weightedMean(column, weights));
    return spread > roundOff * sizes[k] ? spread : sizes[k];
  });
  const isComponent = problem.unknowns.map((name) => problem.physics?.components.includes(name));
  const largest = Math.max(...sizes);
  return own.map((scale, k) => {
    if (isComponent.includes(true) && problem.physics?.derived?.includes(problem.unknowns[k])) return Infinity;
    if (errors[k] < 0.1 * scale) return scale;
    if (isComponent[k]) return Math.max(...own.filter((_, j) => isComponent[j])) || 1;
    return sizes[k] <= roundOff * largest ? largest || 1 : scale;
  });
}

/** Times at which to measure a course: `count` even spans, cut again by as many of its own steps. */
export function timeSamples(
  [start, end]: readonly [number, number],
  given: Float64Array | undefined,
  count: number,
): Quadrature {
  // Where the steps crowd, so does the error; each span has its midpoint and its length.
  const steps = given?.filter((t) => t > start + 1e-6 * (end - start));
  const stride = steps ? Math.ceil(steps.length / count) : 1;
  const even = Array.from({ length: count + 1 }, (_, i) => start + ((end - start) * i) / count);
  const edges = [
    ...new Set([...even, ...(steps?.filter((t, i) => i % stride === 0 && t > start && t < end) ?? [])]),
  ].sort((a, b) => a - b);
  const spans = edges.slice(1).map((to, i) => [edges[i], to]);
  return {
    points: Float64Array.from(spans, ([from, to]) => (from + to) / 2),
    weights: Float64Array.from(spans, ([from, to]) => to - from),
  };
}

/** About `most` of a rule's points, picked in the golden ratio's rhythm so that no place in a cell is favoured. */
function thinned({ points, weights }: Quadrature, dimension: number, most: number): Quadrature {
  const share = most / weights.length;
  const isKept = (i: number): boolean => (i * 0.6180339887498949) % 1 < share;
  return {
    points: points.filter((_, at) => isKept(Math.floor(at / dimension))),
    weights: weights.filter((_, i) => isKept(i)).map((weight) => weight / Math.min(1, share)),
  };
}

/** Points of space and time on which to measure a field, closest where it varies fastest. */
export function samplesFor({ domain, time }: Posed, field: Field): Quadrature {
  let space: Quadrature = { points: new Float64Array(0), weights: Float64Array.of(1) };
  if (domain) {
    const even = spacingFor(domain, domain.dimension === 1 ? 100 : 1000);
    const count = (field.nodes?.length ?? 0) / domain.dimension;
    const coarsening = Math.max(1, (count / mostSamples) ** (1 / domain.dimension));
    const local = (point: ArrayLike<number>): number =>
      Math.max(1e-3 * domain.size, coarsening * (field.spacing?.(point) ?? even));
    const rule = domain.interiorQuadrature((point) => Math.min(even, local(point)), 2);
    space = thinned(rule, domain.dimension, time ? mostSamples / 2 : 2 * mostSamples);
  }
  if (!time) return space;
  const times = timeSamples(time, field.times, domain ? 10 : 400);
  const dimension = domain?.dimension ?? 0;
  const count = space.weights.length;
  const points = new Float64Array(count * times.points.length * (dimension + 1));
  const weights = new Float64Array(count * times.points.length);
  times.points.forEach((t, k) => {
    for (let i = 0, row = k * count; i < count; i++, row++) {
      for (let axis = 0; axis < dimension; axis++)
        points[row * (dimension + 1) + axis] = space.points[i * dimension + axis];
      points[row * (dimension + 1) + dimension] = t;
      weights[row] = space.weights[i] * times.weights[k];
    }
  });
  return { points, weights };
}

/** Whether every unknown is constant to round-off. */
export function isUniform(problem: Posed, field: Field): boolean {
  const { points, weights } = samplesFor(problem, field);
  const quantities = problem.unknowns.map((name) => ({ name, derivative: noDerivative }));
  return field
    .values(quantities, { points })
    .every((u) => rootMeanSquare(u, weights, weightedMean(u, weights)) <= roundOff * rootMeanSquare(u, weights));
}

/** The worst unknown's error, as a root mean square and at its largest. Both are relative to the spread. */
export interface Distance {
  readonly rms: number;
  readonly max: number;
}

/** How far `field` is from `truth`, in the named unknowns. */
export function fieldDistance(problem: Posed, field: Field, truth: Field, unknowns = problem.unknowns): Distance {
  const { points, weights } = samplesFor(problem, truth.spacing ? truth : field);
  const quantities = unknowns.map((name) => ({ name, derivative: noDerivative }));
  const wanted = truth.values(quantities, { points });
  const misses = field
    .values(quantities, { points })
    .map((column, k) => column.map((value, i) => value - wanted[k][i]));
  const errors = misses.map((column) => rootMeanSquare(column, weights));
  const scales = errorScales({ unknowns, physics: problem.physics }, wanted, weights, errors);
  const worst = (sizes: number[]): number => Math.max(...sizes.map((size, k) => size / scales[k]));
  return {
    rms: worst(errors),
    max: worst(misses.map((column) => column.reduce((most, v) => Math.max(most, Math.abs(v)), 0))),
  };
}

/** How far one result is from a better one of the same problem. */
export function resultDistance(problem: Posed, result: Result, better: Result): Distance {
  if (result.kind === "field" && better.kind === "field") return fieldDistance(problem, result.field, better.field);
  if (result.kind === "random" && better.kind === "random") {
    const [mean, deviation] = (["mean", "deviation"] as const).map((key) =>
      fieldDistance(problem, result[key], better[key]),
    );
    return { rms: Math.max(mean.rms, deviation.rms), max: Math.max(mean.max, deviation.max) };
  }
  if (result.kind !== "modes" || better.kind !== "modes") return { rms: Infinity, max: Infinity };
  const largest = Math.max(...better.eigenvalues.map(Math.abs)) || 1;
  const worst = Math.max(...better.eigenvalues.map((value, i) => Math.abs(value - result.eigenvalues[i]))) / largest;
  return { rms: worst, max: worst };
}
