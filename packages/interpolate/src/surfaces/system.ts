// The interpolation system on the null space of the polynomials (Beatson, Light and Billings, "Fast solution of the
// radial basis function interpolation equations"). With the weights of the anchors a set to −Lᵀ times those of the
// others o, the matrix M = Koo − L Kao − Koa Lᵀ + L Kaa Lᵀ is positive definite, and Cholesky does half the work of LU.
import { isRbfError, RbfError } from "@rbf/core";
import {
  addScaled,
  cholesky,
  denseMatrix,
  dot,
  lu,
  multiplyVector,
  scaled,
  transpose,
  type CholeskyFactors,
  type DenseFactors,
  type DenseMatrix,
} from "@rbf/linalg";
import { isSlope, subset, type Samples } from "../data/samples.js";
import { addTimes, chooseAnchors } from "./anchors.js";
import { kernelMatrix, misfitOf, type Expansion, type Setting } from "./expansion.js";
import { trendMatrix, type Places, type Trend } from "./trend.js";

/** A solved system, which keeps its factors for the questions that follow. */
export interface System {
  readonly expansion: Expansion;
  /** How far it misses its data, as a share of their range. */
  readonly misfit: number;
  /** Whether the matrix was positive definite in floating point. */
  readonly isDefinite: boolean;
  /** Each sample less its prediction from the others, one column after the other. */
  leaveOneOut(): Float64Array;
  /** For each point, the standard deviation of each column. */
  deviations(points: Float64Array): Float64Array;
}

/** One step of refinement follows a solve that misses by more than this. */
const refineAbove = 1e-10;
const deviationBatch = 512;

const columnAt = ({ rows, data }: DenseMatrix, j: number): Float64Array => data.subarray(j * rows, (j + 1) * rows);

export function unlessSingular<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isRbfError(error) && (error.code === "singular" || error.code === "too-large")) return undefined;
    throw error;
  }
}

/** The upper triangle of M, made in the place of Koo, as sign·Koo − L Wᵀ − W Lᵀ. */
function reduce({ rows: n, data }: DenseMatrix, sign: number, lagrange: DenseMatrix, w: DenseMatrix): void {
  const [l, v] = [lagrange.data, w.data];
  for (let j = 0; j < n; j++) {
    const at = j * n;
    for (let i = 0; sign < 0 && i <= j; i++) data[at + i] = -data[at + i];
    for (let from = 0; from < l.length; from += n) {
      const lj = l[from + j];
      const vj = v[from + j];
      for (let i = 0; i <= j; i++) data[at + i] -= l[from + i] * vj + v[from + i] * lj;
    }
  }
}

export function solveSystem(samples: Samples, setting: Setting, trend: Trend): System {
  const { kernel, epsilon, smoothing } = setting;
  const { count, columns, dimension } = samples;
  const { anchors, others, lagrange, coefficients } = chooseAnchors(trendMatrix(trend, samples));
  const [anchorPlaces, otherPlaces] = [subset(samples, anchors), subset(samples, others)];
  const [m, n] = [anchors.length, others.length];
  const signed = (centres: Places, places: Places): DenseMatrix => {
    const matrix = kernelMatrix(setting, centres, places);
    return { ...matrix, data: scaled(matrix.data, kernel.sign) };
  };
  const smooth = ({ rows, data }: DenseMatrix, of: Samples): void => {
    for (let i = 0; i < rows; i++) data[i * (rows + 1)] += smoothing * (of.smoothing?.[i] ?? 1);
  };
  const [kaa, koa] = [signed(anchorPlaces, anchorPlaces), signed(otherPlaces, anchorPlaces)];
  smooth(kaa, anchorPlaces);
  const lessLagrange = (factor: number): DenseMatrix =>
    addTimes({ ...koa, data: koa.data.slice() }, -factor, lagrange, kaa);

  const factors = ((): CholeskyFactors | DenseFactors => {
    const matrix = kernelMatrix(setting, otherPlaces, otherPlaces);
    reduce(matrix, kernel.sign, lagrange, lessLagrange(0.5));
    smooth(matrix, otherPlaces);
    const definite = unlessSingular(() => cholesky(matrix));
    if (definite) return definite;
    for (let j = 0; j < n; j++) for (let i = 0; i < j; i++) matrix.data[j + i * n] = matrix.data[i + j * n];
    return lu(matrix);
  })();
  const solveAll = (b: DenseMatrix): DenseMatrix => {
    if (b.columns > 8) return factors.solveMany(b);
    const x = denseMatrix(n, b.columns);
    for (let c = 0; c < b.columns; c++) x.data.set(factors.solve(columnAt(b, c)), c * n);
    return x;
  };
  /** bᵀM⁻¹b for each column of B. */
  const quadraticForms = (b: DenseMatrix): Float64Array => {
    const isHalved = "solveHalf" in factors && b.columns > 8;
    const x = isHalved ? factors.solveHalf(b) : solveAll(b);
    return Float64Array.from({ length: b.columns }, (_, j) => dot(columnAt(x, j), columnAt(isHalved ? x : b, j)));
  };

  const solve = (values: Float64Array): Expansion => {
    const at = (some: Int32Array): DenseMatrix =>
      denseMatrix(some.length, columns, (i, c) => values[c * count + some[i]]);
    const otherWeights = solveAll(addTimes(at(others), -1, lagrange, at(anchors)));
    const anchorWeights = addTimes(denseMatrix(m, columns), -1, lagrange, otherWeights, true);
    const left = addTimes(addTimes(at(anchors), -1, koa, otherWeights, true), -1, kaa, anchorWeights);
    const weights = new Float64Array(values.length);
    for (let c = 0; c < columns; c++) {
      others.forEach((i, k) => (weights[c * count + i] = kernel.sign * otherWeights.data[c * n + k]));
      anchors.forEach((i, k) => (weights[c * count + i] = kernel.sign * anchorWeights.data[c * m + k]));
    }
    const polynomial = addTimes(denseMatrix(coefficients.rows, columns), 1, coefficients, left);
    return { kernel, epsilon, trend, weights, coefficients: polynomial.data };
  };
  let expansion = solve(samples.values);
  const first = misfitOf(expansion, samples, smoothing);
  let { misfit } = first;
  if (misfit > refineAbove) {
    const refined = solve(first.residuals);
    addScaled(refined.weights, 1, expansion.weights);
    addScaled(refined.coefficients, 1, expansion.coefficients);
    const second = misfitOf(refined, samples, smoothing).misfit;
    if (second < misfit) [expansion, misfit] = [refined, second];
  }

  let known: Float64Array | undefined;
  /** The diagonal of the whole system's inverse. It is NaN for a sample that the polynomial cannot do without. */
  const inverseDiagonal = (): Float64Array => {
    if (known) return known;
    const diagonal = new Float64Array(count);
    const ofOthers =
      "inverseDiagonal" in factors
        ? factors.inverseDiagonal()
        : quadraticForms(denseMatrix(n, n, (i, j) => Number(i === j)));
    ofOthers.forEach((entry, k) => (diagonal[others[k]] = entry));
    quadraticForms(lagrange).forEach(
      (entry, k) => (diagonal[anchors[k]] = columnAt(lagrange, k).some((l) => Math.abs(l) > 1e-9) ? entry : NaN),
    );
    return (known = diagonal);
  };
  // Rippa, "An algorithm for selecting a good value for the parameter c in radial basis function interpolation".
  const leaveOneOut = (): Float64Array =>
    expansion.weights.map((w, at) => (kernel.sign * w) / inverseDiagonal()[at % count]);

  /** The kriging deviation, with the variance at which the leave-one-out errors are as large as it predicts. */
  const deviations = (points: Float64Array): Float64Array => {
    if (trend.degree < kernel.leastDegree) {
      throw new RbfError(
        "not-applicable",
        `An uncertainty needs a degree of at least ${kernel.leastDegree} with ${kernel.name}.`,
      );
    }
    const variances = Array.from({ length: columns }, (_, c) => {
      const terms = inverseDiagonal()
        .map((entry, i) => (isSlope(samples, i) ? NaN : expansion.weights[c * count + i] ** 2 / entry))
        .filter(Number.isFinite);
      return terms.reduce((sum, term) => sum + term, 0) / terms.length;
    });
    const origin = { dimension, points: new Float64Array(dimension) };
    const [atCentre] = signed(origin, origin).data;
    const coupling = lessLagrange(1);
    const result = new Float64Array((points.length / dimension) * columns);
    for (let from = 0; from * dimension < points.length; from += deviationBatch) {
      const places = { dimension, points: points.subarray(from * dimension, (from + deviationBatch) * dimension) };
      const ka = signed(anchorPlaces, places);
      const l = addTimes(denseMatrix(m, ka.columns), 1, coefficients, transpose(trendMatrix(trend, places)), true);
      const reduced = addTimes(addTimes(signed(otherPlaces, places), -1, lagrange, ka), -1, coupling, l);
      quadraticForms(reduced).forEach((explained, i) => {
        const own = columnAt(l, i);
        const power = atCentre - 2 * dot(own, columnAt(ka, i)) + dot(own, multiplyVector(kaa, own)) - explained;
        variances.forEach(
          (variance, c) => (result[(from + i) * columns + c] = Math.sqrt(Math.max(0, variance * power))),
        );
      });
    }
    return result;
  };
  return { expansion, misfit, isDefinite: "solveHalf" in factors, leaveOneOut, deviations };
}
