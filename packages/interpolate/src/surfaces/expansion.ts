import { kernelTerms, seriesTerms, type GaussianSeries, type Kernel } from "@rbf/kernels";
import { denseMatrix, multiply, radialMatrix, radialSums, type DenseMatrix } from "@rbf/linalg";
import { isSlope, valueScale, type Samples } from "../data/samples.js";
import { jetDerivatives, jetWidth } from "./jets.js";
import { addTrend, type Places, type Trend } from "./trend.js";

/** The choices that define a fit. */
export interface Setting {
  readonly kernel: Kernel;
  readonly epsilon: number;
  readonly degree: number;
  readonly smoothing: number;
  /** The kernel and degree are the user's, and may not be lowered. */
  readonly isStated: boolean;
  /** Only a candidate: it fails where it is ill-conditioned, in place of being rescued. */
  readonly isTrial?: boolean;
}

/** Kernels about some samples plus a polynomial, as plain data. Arrays have one column after the other. */
export interface Expansion {
  readonly kernel: Kernel;
  readonly epsilon: number;
  readonly trend: Trend;
  readonly coefficients: Float64Array;
  /** Of the kernels, with the kernel's sign in them; or, with `series`, of its terms. */
  readonly weights: Float64Array;
  readonly series?: GaussianSeries;
  /** The samples that it was fitted to, where they are not all. */
  readonly members?: Int32Array;
}

type Shape = Pick<Setting, "kernel" | "epsilon">;

/**
 * A function that writes the jet of one centre's kernel at one point. A slope's kernel is differentiated along its
 * direction v with respect to the centre, which keeps the system symmetric. With Fₖ = (d / r dr)ᵏφ and the offset d,
 * a value's jet is a, b d, b I + c ddᵀ for a, b, c = F₀, F₁, F₂.
 */
function kernelJet(
  { kernel, epsilon }: Shape,
  centres: Places,
  points: Float64Array,
  order: number,
  jet: Float64Array,
): (i: number, j: number) => void {
  const { dimension, directions } = centres;
  const [d, f] = [new Float64Array(dimension), new Float64Array(5)];
  return (i, j) => {
    let squared = 0;
    for (let a = 0; a < dimension; a++) {
      d[a] = points[i * dimension + a] - centres.points[j * dimension + a];
      squared += d[a] * d[a];
    }
    const v = directions && isSlope(centres, j) ? directions : undefined;
    const k = v ? 1 : 0;
    kernel.radial(squared, epsilon, order + k, f);
    let factor = 1 - k;
    for (let a = 0; v && a < dimension; a++) factor -= d[a] * v[j * dimension + a];
    jet[0] = factor * f[k];
    for (let a = 0; order > 0 && a < dimension; a++) {
      jet[1 + a] = factor * f[k + 1] * d[a] - (v ? f[1] * v[j * dimension + a] : 0);
      for (let b = 0; order > 1 && b < dimension; b++) {
        const turn = v ? f[2] * (v[j * dimension + a] * d[b] + d[a] * v[j * dimension + b]) : 0;
        jet[1 + dimension * (1 + a) + b] = factor * (f[k + 2] * d[a] * d[b] + (a === b ? f[k + 1] : 0)) - turn;
      }
    }
  };
}

/** What a place measures of a jet of order 1: its value, or its slope. */
function measured(places: Places, i: number, jets: Float64Array, at: number): number {
  const { dimension, directions } = places;
  if (!directions || !isSlope(places, i)) return jets[at];
  let slope = 0;
  for (let a = 0; a < dimension; a++) slope += directions[i * dimension + a] * jets[at + 1 + a];
  return slope;
}

/** The kernel, without its sign, with a row for each centre and a column for each place. */
export function kernelMatrix(shape: Shape, centres: Places, places: Places, data?: Float64Array): DenseMatrix {
  const { dimension } = centres;
  if (!centres.directions)
    return radialMatrix(kernelTerms(shape.kernel, shape.epsilon, centres.points, dimension), places.points, data);
  const jet = new Float64Array(1 + dimension);
  const write = kernelJet(shape, centres, places.points, 1, jet);
  return denseMatrix(centres.points.length / dimension, places.points.length / dimension, (j, i) => {
    write(i, j);
    return measured(places, i, jet, 0);
  });
}

/** Series are evaluated on this many points at a time, which bounds their memory. */
const seriesBatch = 256;

function seriesJets(
  series: GaussianSeries,
  weights: Float64Array,
  columns: number,
  points: Float64Array,
  order: number,
): Float64Array {
  const dimension = series.origin.length;
  const derivatives = jetDerivatives(dimension, order);
  const jets = new Float64Array((points.length / dimension) * columns * derivatives.length);
  for (let first = 0; first * dimension < points.length; first += seriesBatch) {
    const some = points.subarray(first * dimension, (first + seriesBatch) * dimension);
    derivatives.forEach((derivative, k) => {
      const sums = multiply(
        { rows: weights.length / columns, columns, data: weights },
        seriesTerms(series, some, derivative),
        { a: true },
      );
      sums.data.forEach((sum, i) => (jets[(first * columns + i) * derivatives.length + k] = sum));
    });
  }
  return jets;
}

function kernelJets(
  expansion: Expansion,
  centres: Samples,
  points: Float64Array,
  order: number,
  known?: Float64Array,
): Float64Array {
  const { kernel, epsilon, weights } = expansion;
  const { dimension, count, columns } = centres;
  const sums = centres.directions
    ? undefined
    : (known ?? radialSums(kernelTerms(kernel, epsilon, centres.points, dimension), weights, points));
  if (sums && order === 0) return sums;
  const width = jetWidth(dimension, order);
  const jets = new Float64Array((points.length / dimension) * columns * width);
  const jet = new Float64Array(width);
  const write = kernelJet(expansion, centres, points, order, jet);
  for (let i = 0; i * dimension < points.length; i++) {
    for (let j = 0; j < count; j++) {
      write(i, j);
      for (let c = 0; c < columns; c++) {
        for (let k = 0, at = (i * columns + c) * width; k < width; k++) jets[at + k] += weights[c * count + j] * jet[k];
      }
    }
  }
  // So that a value is the same to the last bit, whether or not derivatives were asked for.
  sums?.forEach((sum, i) => (jets[i * width] = sum));
  return jets;
}

/** For each point, the jet of each column. `centres` are the samples that the expansion was fitted to, and `sums` the
 * sums of their kernels, where those are known already. */
export function expansionJets(
  expansion: Expansion,
  centres: Samples,
  points: Float64Array,
  order: number,
  sums?: Float64Array,
): Float64Array {
  const { series, weights, trend, coefficients } = expansion;
  const jets = series
    ? seriesJets(series, weights, centres.columns, points, order)
    : kernelJets(expansion, centres, points, order, sums);
  addTrend(trend, coefficients, points, order, jets);
  return jets;
}

/** By how much an expansion misses its own equations, and the worst of that as a share of its column's range. */
export function misfitOf(
  expansion: Expansion,
  samples: Samples,
  smoothing: number,
): { residuals: Float64Array; misfit: number } {
  const { count, columns, dimension } = samples;
  const order = samples.directions ? 1 : 0;
  const jets = expansionJets(expansion, samples, samples.points, order);
  const residuals = samples.values.slice();
  let misfit = 0;
  for (let c = 0; c < columns; c++) {
    const scale = valueScale(samples, c);
    for (let i = 0, at = c * count; i < count; i++, at++) {
      residuals[at] -= measured(samples, i, jets, (i * columns + c) * jetWidth(dimension, order));
      if (smoothing > 0)
        residuals[at] -= smoothing * (samples.smoothing?.[i] ?? 1) * expansion.kernel.sign * expansion.weights[at];
      misfit = Math.max(misfit, Math.abs(residuals[at]) / scale);
    }
  }
  return { residuals, misfit: Number.isNaN(misfit) ? Infinity : misfit };
}
