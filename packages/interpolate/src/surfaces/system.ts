import { isRbfError, RbfError } from "@rbf/core";
import {
  addScaled,
  cholesky,
  denseMatrix,
  dot,
  lu,
  multiplyVector,
  transpose,
  type CholeskyFactors,
  type DenseFactors,
  type DenseMatrix,
  type Operator,
} from "@rbf/linalg";
import { isSlope, type Samples } from "../data/samples.js";
import { addTimes } from "./anchors.js";
import { misfitOf, type Expansion, type Setting } from "./expansion.js";
import { iterativeInverse } from "./iteration.js";
import { columnAt, mirrorUpper, Reduction } from "./reduction.js";
import { trendMatrix, type Trend } from "./trend.js";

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

/** A solve that misses by more than this is refined once, and an iteration gives way to factors. */
const goodMisfit = 1e-10;
/** From about this many samples for each column, some twenty steps cost less than a factorisation. */
const leastToIterate = 2000;
/** With more right-hand sides than this, products pay for copying the factors. */
const manySides = 8;
const deviationBatch = 512;

export function unlessSingular<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isRbfError(error) && (error.code === "singular" || error.code === "too-large")) return undefined;
    throw error;
  }
}

/** The preconditioner suits the linear and thin-plate splines in few dimensions. A trial needs the factors in any case. */
function isWorthIterating(
  { count, columns, dimension, directions }: Samples,
  { kernel, degree, isTrial }: Setting,
): boolean {
  const isRoughSpline = !kernel.hasShape && kernel.smoothness <= 1 && degree >= kernel.leastDegree;
  return count >= leastToIterate * columns && dimension <= 3 && isRoughSpline && !directions && !isTrial;
}

function byColumns(b: DenseMatrix, solve: Operator): DenseMatrix {
  const x = denseMatrix(b.rows, b.columns);
  for (let c = 0; c < b.columns; c++) x.data.set(solve(columnAt(b, c)), c * b.rows);
  return x;
}

export function solveSystem(samples: Samples, setting: Setting, trend: Trend): System {
  const { kernel } = setting;
  const { count, columns, dimension } = samples;
  const reduction = new Reduction(samples, setting, trend);
  const { anchors, others, lagrange, coefficients } = reduction.basis;

  let factored: CholeskyFactors | DenseFactors | undefined;
  const factors = (): CholeskyFactors | DenseFactors => {
    if (factored) return factored;
    const matrix = reduction.matrix();
    return (factored = unlessSingular(() => cholesky(matrix)) ?? lu(mirrorUpper(matrix)));
  };
  const solveAll = (b: DenseMatrix): DenseMatrix =>
    b.columns > manySides ? factors().solveMany(b) : byColumns(b, factors().solve);
  /** bᵀM⁻¹b for each column of B. */
  const quadraticForms = (b: DenseMatrix): Float64Array => {
    const solver = factors();
    const isHalved = "solveHalf" in solver && b.columns > manySides;
    const x = isHalved ? solver.solveHalf(b) : solveAll(b);
    return Float64Array.from({ length: b.columns }, (_, j) => dot(columnAt(x, j), columnAt(isHalved ? x : b, j)));
  };

  const judged = (expansion: Expansion): { expansion: Expansion } & ReturnType<typeof misfitOf> => ({
    expansion,
    ...misfitOf(expansion, samples, setting.smoothing),
  });
  const inverse = isWorthIterating(samples, setting) && unlessSingular(() => iterativeInverse(reduction));
  let best = inverse && judged(reduction.expansion(samples.values, (b) => byColumns(b, inverse)));
  if (!best || best.misfit > goodMisfit) best = judged(reduction.expansion(samples.values, solveAll));
  if (best.misfit > goodMisfit) {
    const step = reduction.expansion(best.residuals, solveAll);
    addScaled(step.weights, 1, best.expansion.weights);
    addScaled(step.coefficients, 1, best.expansion.coefficients);
    const refined = judged(step);
    if (refined.misfit < best.misfit) best = refined;
  }
  const { expansion, misfit } = best;

  let known: Float64Array | undefined;
  /** The diagonal of the whole system's inverse. It is NaN for a sample that the polynomial cannot do without. */
  const inverseDiagonal = (): Float64Array => {
    if (known) return known;
    const [diagonal, solver, n] = [new Float64Array(count), factors(), others.length];
    const ofOthers =
      "inverseDiagonal" in solver
        ? solver.inverseDiagonal()
        : quadraticForms(denseMatrix(n, n, (i, j) => Number(i === j)));
    ofOthers.forEach((entry, k) => (diagonal[others[k]] = entry));
    const isSpare = (k: number): boolean => columnAt(lagrange, k).some((l) => Math.abs(l) > 1e-9);
    quadraticForms(lagrange).forEach((entry, k) => (diagonal[anchors[k]] = isSpare(k) ? entry : NaN));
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
    const [atCentre] = reduction.signed(origin, origin).data;
    const coupling = reduction.lessLagrange(1);
    const result = new Float64Array((points.length / dimension) * columns);
    for (let from = 0; from * dimension < points.length; from += deviationBatch) {
      const places = { dimension, points: points.subarray(from * dimension, (from + deviationBatch) * dimension) };
      const ka = reduction.signed(reduction.anchors, places);
      const l = addTimes(
        denseMatrix(ka.rows, ka.columns),
        1,
        coefficients,
        transpose(trendMatrix(trend, places)),
        true,
      );
      const reduced = addTimes(addTimes(reduction.signed(reduction.others, places), -1, lagrange, ka), -1, coupling, l);
      quadraticForms(reduced).forEach((explained, i) => {
        const own = columnAt(l, i);
        const power =
          atCentre - 2 * dot(own, columnAt(ka, i)) + dot(own, multiplyVector(reduction.kaa, own)) - explained;
        variances.forEach(
          (variance, c) => (result[(from + i) * columns + c] = Math.sqrt(Math.max(0, variance * power))),
        );
      });
    }
    return result;
  };
  return { expansion, misfit, isDefinite: !factored || "solveHalf" in factored, leaveOneOut, deviations };
}
