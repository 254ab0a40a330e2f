// Fields as vectors of their values at fixed points, in which they are compared.
import { noDerivative, samplesFor, type Field, type Posed } from "@rbf/core";

export interface Gauge {
  /** One unknown after another, each weighted so that the length of its part is its root mean square. */
  read(field: Field): Float64Array;
  /** The root mean square of each unknown. */
  sizes(vector: Float64Array): number[];
  /** What errors are measured against: each unknown's spread over space, time and chance together. */
  scales(mean: Float64Array, variances: readonly number[]): number[];
  /** The worst unknown's root mean square, relative to its scale. */
  relative(vector: Float64Array, scales: readonly number[]): number;
}

const mostPoints = 1200;
const roundOff = 1e-9;

export function gaugeFor(problem: Posed, model: Field): Gauge {
  const width = problem.coordinates.length;
  const all = samplesFor(problem, model);
  // The golden ratio favours no place in a cell and no time.
  const isKept = (i: number): boolean => (i * 0.6180339887498949) % 1 < mostPoints / all.weights.length;
  const points = all.points.filter((_, at) => isKept(Math.floor(at / width)));
  const weights = all.weights.filter((_, i) => isKept(i));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const roots = weights.map((weight) => Math.sqrt(weight / total));
  const { length } = roots;
  const quantities = problem.unknowns.map((name) => ({ name, derivative: noDerivative }));
  const partsOf = (vector: Float64Array): Float64Array[] =>
    quantities.map((_, k) => vector.subarray(k * length, (k + 1) * length));
  const sizeOf = (part: Float64Array): number => {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += part[i] * part[i];
    return Math.sqrt(sum);
  };
  const sizes = (vector: Float64Array): number[] => partsOf(vector).map(sizeOf);

  return {
    read(field) {
      const vector = new Float64Array(length * quantities.length);
      field.values(quantities, { points }).forEach((column, k) => {
        for (let i = 0; i < length; i++) vector[k * length + i] = roots[i] * column[i];
      });
      return vector;
    },
    sizes,
    scales(mean, variances) {
      const whole = sizes(mean).map((size, k) => Math.sqrt(size ** 2 + variances[k]));
      const largest = Math.max(...whole);
      return partsOf(mean).map((part, k) => {
        if (problem.physics?.derived?.includes(problem.unknowns[k])) return Infinity;
        const level = part.reduce((sum, value, i) => sum + value * roots[i], 0);
        const spread = Math.sqrt(sizeOf(part.map((value, i) => value - level * roots[i])) ** 2 + variances[k]);
        if (whole[k] <= roundOff * largest) return largest || 1;
        return spread > roundOff * whole[k] ? spread : whole[k];
      });
    },
    relative: (vector, scales) => Math.max(...sizes(vector).map((size, k) => size / scales[k])),
  };
}
