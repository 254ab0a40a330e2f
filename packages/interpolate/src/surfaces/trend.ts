import { monomialCount, PolynomialBasis } from "@rbf/kernels";
import type { DenseMatrix } from "@rbf/linalg";
import { boxOf, centreOf, diagonal, mapPoints, meanOf, principalAxes, sidesOf } from "../data/axes.js";
import { isSlope, type Samples } from "../data/samples.js";
import { ontoSphere, sphereRadius, tangentAxes } from "../data/sphere.js";
import { addPulledBack, jetDerivatives, jetWidth } from "./jets.js";

/** The added polynomials: those up to a degree in the coordinates `axes` (x − origin), which are of size 1. */
export interface Trend {
  readonly degree: number;
  readonly origin: readonly number[];
  /** Row-major. */
  readonly axes: readonly number[];
}

export type Places = Pick<Samples, "dimension" | "points" | "directions">;

const bases = new Map<number, PolynomialBasis>();

export const trendRank = ({ axes, origin }: Trend): number => axes.length / origin.length;

function basisOf(trend: Trend): PolynomialBasis {
  const key = 64 * trendRank(trend) + trend.degree + 1;
  const basis = bases.get(key) ?? new PolynomialBasis(trend.degree, trendRank(trend), "chebyshev");
  bases.set(key, basis);
  return basis;
}

/** On the sphere the polynomials are those of the tangent plane, since x² + y² + z² is constant there. */
export function localTrend(centre: readonly number[], radius: number, degree: number, onSphere: boolean): Trend {
  const axes = onSphere ? tangentAxes(centre).map((x) => x / radius) : diagonal(centre.map(() => 1 / radius));
  return { degree, origin: centre, axes };
}

/** The distance to the farthest point. */
export function reachFrom(centre: readonly number[], points: Float64Array): number {
  let most = 0;
  for (let i = 0; i < points.length; i += centre.length) {
    let squared = 0;
    for (let axis = 0; axis < centre.length; axis++) squared += (points[i + axis] - centre[axis]) ** 2;
    if (squared > most) most = squared;
  }
  return Math.sqrt(most);
}

/** Along the principal axes, so that a thin cloud in any orientation is as well conditioned as a round one. */
export function globalTrend({ points, dimension }: Places, degree: number, onSphere: boolean): Trend {
  if (onSphere) {
    const centre = ontoSphere(meanOf(points, 3));
    const reach = reachFrom(centre, points);
    if (reach < sphereRadius) return localTrend(centre, reach || 1, degree, true);
  }
  const axes = principalAxes(points, dimension);
  const box = boxOf(mapPoints(axes, dimension, points), dimension);
  const [sides, middle] = [sidesOf(box), centreOf(box)];
  const widest = Math.max(...sides) || 1;
  const halves = sides.map((side) => (side > 1e-7 * widest ? side : widest) / 2);
  return {
    degree,
    origin: sides.map((_, axis) => middle.reduce((sum, x, row) => sum + x * axes[row * dimension + axis], 0)),
    axes: axes.map((x, i) => x / halves[Math.floor(i / dimension)]),
  };
}

function place({ origin, axes }: Trend, points: Float64Array, i: number, out: Float64Array): void {
  const dimension = origin.length;
  for (let row = 0; row < out.length; row++) {
    let sum = 0;
    for (let k = 0; k < dimension; k++) sum += axes[row * dimension + k] * (points[i * dimension + k] - origin[k]);
    out[row] = sum;
  }
}

const noDerivative: readonly number[] = [];

const recurrences = new Map<PolynomialBasis, number[][]>();

/** For each member but the first: an axis, and the members one and two degrees lower along it, or −1. */
function recurrenceOf(basis: PolynomialBasis): number[][] {
  const known = recurrences.get(basis);
  if (known) return known;
  const members = Array.from({ length: basis.count }, (_, m) => [
    ...basis.exponents.subarray(m * basis.dimension, (m + 1) * basis.dimension),
  ]);
  const places = new Map(members.map((exponents, m) => [exponents.join(), m]));
  const steps = members.slice(1).map((exponents) => {
    const axis = exponents.findIndex((exponent) => exponent > 0);
    return [axis, ...[1, 2].map((less) => places.get(exponents.with(axis, exponents[axis] - less).join()) ?? -1)];
  });
  recurrences.set(basis, steps);
  return steps;
}

/** The values a whole column at a time, by Tₙ = 2xTₙ₋₁ − Tₙ₋₂. Columns 1, 2, … are the coordinates themselves. */
function fillValues(trend: Trend, points: Float64Array, data: Float64Array): void {
  const { origin, axes } = trend;
  const dimension = origin.length;
  const rows = points.length / dimension;
  const steps = recurrenceOf(basisOf(trend));
  data.fill(1, 0, rows);
  for (let m = 0, at = rows; m < steps.length; m++, at += rows) {
    const [axis, x, last, before] = [steps[m][0], (steps[m][0] + 1) * rows, steps[m][1] * rows, steps[m][2] * rows];
    if (at === x) {
      for (let k = 0; k < dimension; k++) {
        const factor = axes[axis * dimension + k];
        for (let i = 0; factor !== 0 && i < rows; i++) data[at + i] += factor * (points[i * dimension + k] - origin[k]);
      }
    } else if (before < 0) {
      for (let i = 0; i < rows; i++) data[at + i] = data[x + i] * data[last + i];
    } else {
      for (let i = 0; i < rows; i++) data[at + i] = 2 * data[x + i] * data[last + i] - data[before + i];
    }
  }
}

/** The polynomials' values or slopes, with a row for each place. */
export function trendMatrix(trend: Trend, places: Places): DenseMatrix {
  const { dimension, points, directions } = places;
  const basis = basisOf(trend);
  const rows = points.length / dimension;
  const data = new Float64Array(rows * basis.count);
  const point = new Float64Array(basis.dimension);
  fillValues(trend, points, data);
  for (let i = 0; directions && i < rows; i++) {
    if (!isSlope(places, i)) continue;
    place(trend, points, i, point);
    for (let m = 0; m < basis.count; m++) data[i + m * rows] = 0;
    const direction = mapPoints(trend.axes, dimension, directions.subarray(i * dimension, (i + 1) * dimension));
    const slopes = new Float64Array(basis.count);
    jetDerivatives(basis.dimension, 1)
      .slice(1)
      .forEach((derivative, axis) => {
        basis.evaluate(point, derivative, slopes);
        slopes.forEach((slope, m) => (data[i + m * rows] += direction[axis] * slope));
      });
  }
  return { rows, columns: basis.count, data };
}

/** Adds the polynomial of each column to the jets of each point. */
export function addTrend(
  trend: Trend,
  coefficients: Float64Array,
  points: Float64Array,
  order: number,
  out: Float64Array,
): void {
  const basis = basisOf(trend);
  if (basis.count === 0) return;
  const dimension = trend.origin.length;
  const [columns, width] = [coefficients.length / basis.count, jetWidth(dimension, order)];
  const derivatives = order > 0 ? jetDerivatives(basis.dimension, order) : [noDerivative];
  const point = new Float64Array(basis.dimension);
  const table = new Float64Array(order > 0 ? derivatives.length * basis.count : 0);
  const jet = new Float64Array(derivatives.length);
  for (let i = 0; i * dimension < points.length; i++) {
    place(trend, points, i, point);
    for (let k = 1; k < jet.length; k++) basis.evaluate(point, derivatives[k], table, k * basis.count);
    for (let c = 0; c < columns; c++) {
      jet[0] = basis.sum(point, coefficients, c * basis.count);
      for (let k = 1; k < jet.length; k++) {
        let sum = 0;
        for (let m = 0; m < basis.count; m++) sum += table[k * basis.count + m] * coefficients[c * basis.count + m];
        jet[k] = sum;
      }
      addPulledBack(jet, trend.axes, dimension, order, out, (i * columns + c) * width);
    }
  }
}

/** How well some places fix the polynomials. */
export interface Fixing {
  /** 1 for each polynomial that is, at these places, a combination of the earlier ones. */
  readonly isDependent: Uint8Array;
  /**
   * For each degree, the largest ‖R⁻ᵀp(z)‖ over the probes z, where P = QR: the factor by which a least-squares
   * polynomial passes on noise. It is infinite from the first dependent polynomial on.
   */
  readonly leverages: number[];
}

/** In two sums, which the processor runs side by side. */
function columnProduct(data: Float64Array, a: number, b: number, length: number): number {
  let even = length % 2 ? data[a + length - 1] * data[b + length - 1] : 0;
  let odd = 0;
  for (let i = 1; i < length; i += 2) {
    even += data[a + i - 1] * data[b + i - 1];
    odd += data[a + i] * data[b + i];
  }
  return even + odd;
}

export function fixing(trend: Trend, { rows, columns, data }: DenseMatrix, probes: Float64Array): Fixing {
  const r = new Float64Array(columns * columns);
  const isDependent = new Uint8Array(columns);
  for (let j = 0; j < columns; j++) {
    for (let k = 0; k <= j; k++) {
      let sum = columnProduct(data, k * rows, j * rows, rows);
      for (let i = 0; i < k; i++) sum -= r[k * columns + i] * r[j * columns + i];
      if (k < j) r[j * columns + k] = isDependent[k] ? 0 : sum / r[k * columns + k];
      else if (sum > 1e-13 * rows) r[j * columns + j] = Math.sqrt(sum);
      else isDependent[j] = 1;
    }
  }
  const z = trendMatrix(trend, { dimension: trend.origin.length, points: probes });
  const leverages = new Array<number>(trend.degree + 1).fill(0);
  const ends = leverages.map((_, degree) => Math.round(monomialCount(degree, trendRank(trend))));
  for (let p = 0; p < z.rows; p++) {
    for (let degree = 0, j = 0, sum = 0; degree <= trend.degree; degree++) {
      for (; j < ends[degree]; j++) {
        let entry = z.data[p + j * z.rows];
        for (let i = 0; i < j; i++) entry -= r[j * columns + i] * z.data[p + i * z.rows];
        entry = z.data[p + j * z.rows] = isDependent[j] ? 0 : entry / r[j * columns + j];
        sum += isDependent[j] ? Infinity : entry * entry;
      }
      leverages[degree] = Math.max(leverages[degree], Math.sqrt(sum));
    }
  }
  return { isDependent, leverages };
}
