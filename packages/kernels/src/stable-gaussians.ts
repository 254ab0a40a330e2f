// RBF-QR (Fornberg, Larsson and Flyer, "Stable computations with Gaussian radial basis functions") in any dimension.
// Along one axis of the unit box, exp(−e²(x − y)²) = Σⱼ Cⱼ(y) dⱼ Vⱼ(x), with Vⱼ = exp(−e²x²) Tⱼ(x),
// dⱼ = (2 − δⱼ₀) e²ʲ / j! and Cⱼ = exp(−e²y²) yʲ ₀F₁(; j + 1; e⁴y²). The box takes products of these.
import { RbfError } from "@rbf/core";
import { addScaled, denseMatrix, dot, lu, multiply, norm, scaled, transpose, type DenseMatrix } from "@rbf/linalg";
import type { MultiIndex } from "./derivatives.js";
import { monomialCount, PolynomialBasis } from "./polynomials.js";

/** The functions V, as plain data: a Gaussian about `origin` times Chebyshev polynomials up to a total degree. */
export interface GaussianSeries {
  readonly origin: readonly number[];
  /** Half the side of the box. */
  readonly radius: number;
  readonly epsilon: number;
  readonly degree: number;
}

/** A basis of the space that the Gaussians span, which stays well conditioned as ε goes to 0. */
export interface StableGaussians {
  readonly series: GaussianSeries;
  /** A column for each member of the basis: its coefficients in the series. */
  readonly coefficients: DenseMatrix;
  /** For each member, the degree of the polynomial that it tends to. They rise. */
  readonly degrees: readonly number[];
  /** The basis, or one derivative of it, with a row for each point. */
  evaluate(points: Float64Array, derivative?: MultiIndex): DenseMatrix;
  /** Turns columns of coefficients in this basis into weights of the Gaussians, up to one common factor. */
  gaussianWeights(coefficients: DenseMatrix): DenseMatrix;
}

/** Entries of C beyond which the basis costs more than seconds. */
const mostEntries = 4e6;
/** Beyond this ε times the radius, the series cancels to noise. */
const mostFlatness = 8;

/** The terms of a series, or one derivative of them, with a column for each point. */
export function seriesTerms(series: GaussianSeries, points: Float64Array, derivative: MultiIndex = []): DenseMatrix {
  const { origin, radius, degree } = series;
  const dimension = origin.length;
  const squared = (series.epsilon * radius) ** 2;
  const line = new PolynomialBasis(degree, 1, "chebyshev");
  const chebyshev = new Float64Array(degree + 1);
  return productTerms(degree, dimension, points, (coordinate, axis, out) => {
    const x = (coordinate - origin[axis]) / radius;
    const order = derivative[axis] ?? 0;
    // Leibniz's rule, with the Gaussian's derivatives from Hermite's recurrence.
    let [before, envelope, ways] = [0, Math.exp(-squared * x * x) / radius ** order, 1];
    out.fill(0);
    for (let k = 0; k <= order; k++) {
      line.evaluate([x], [order - k], chebyshev);
      addScaled(out, ways * envelope, chebyshev);
      [before, envelope] = [envelope, -2 * squared * (x * envelope + k * before)];
      ways *= (order - k) / (k + 1);
    }
  });
}

/** Products over the axes of functions of one coordinate, ordered by total degree. */
function productTerms(
  degree: number,
  dimension: number,
  points: Float64Array,
  tabulate: (coordinate: number, axis: number, out: Float64Array) => void,
): DenseMatrix {
  const { count, exponents } = new PolynomialBasis(degree, dimension);
  const terms = denseMatrix(count, points.length / dimension);
  const table = new Float64Array(degree + 1);
  terms.data.fill(1);
  for (let i = 0; i < terms.columns; i++) {
    for (let axis = 0; axis < dimension; axis++) {
      tabulate(points[i * dimension + axis], axis, table);
      for (let m = 0; m < count; m++) terms.data[i * count + m] *= table[exponents[m * dimension + axis]];
    }
  }
  return terms;
}

/** C, with a row for each centre. */
function centreFactors({ origin, radius, epsilon, degree }: GaussianSeries, centres: Float64Array): DenseMatrix {
  const squared = (epsilon * radius) ** 2;
  const terms = productTerms(degree, origin.length, centres, (coordinate, axis, out) => {
    const y = (coordinate - origin[axis]) / radius;
    for (let j = 0, leading = Math.exp(-squared * y * y); j <= degree; j++, leading *= y) {
      let sum = 1;
      for (let k = 1, term = 1; term > 1e-17 * sum; k++) sum += term *= (squared * y) ** 2 / (k * (j + k));
      out[j] = leading * sum;
    }
  });
  return transpose(terms);
}

/** The total degree and log d of each term. */
function termSizes(degree: number, dimension: number, flatness: number): { degree: number; logSize: number }[] {
  const logs = [0];
  for (let j = 1; j <= degree; j++) logs[j] = logs[j - 1] + 2 * Math.log(flatness) - Math.log(j === 1 ? 0.5 : j);
  const { count, exponents } = new PolynomialBasis(degree, dimension);
  return Array.from({ length: count }, (_, m) => {
    const own = exponents.subarray(m * dimension, (m + 1) * dimension);
    return { degree: own.reduce((sum, j) => sum + j, 0), logSize: own.reduce((sum, j) => sum + logs[j], 0) };
  });
}

/**
 * Picks independent columns, lowest degree first, and gives them an orthonormal basis. On a grid or a line some columns
 * of low degree are dependent, so the first n will not do.
 */
function chooseColumns({ rows, data }: DenseMatrix, degree: number, dimension: number): Map<number, Float64Array> {
  const chosen = new Map<number, Float64Array>();
  const orthogonalise = (column: Float64Array): Float64Array => {
    for (const q of chosen.values()) addScaled(column, -dot(q, column), q);
    return column;
  };
  for (let j = 0; j <= degree && chosen.size < rows; j++) {
    const first = monomialCount(j - 1, dimension);
    const block = Array.from({ length: monomialCount(j, dimension) - first }, (_, k) =>
      data.slice((first + k) * rows, (first + k + 1) * rows),
    );
    // On a line no column is dependent, however small its pivot.
    const least = dimension === 1 ? 0 : 1e-11 * Math.max(...block.map(norm));
    block.forEach(orthogonalise);
    for (let round = 0; round < block.length && chosen.size < rows; round++) {
      const lengths = block.map((column, k) => (chosen.has(first + k) ? 0 : norm(column)));
      const best = lengths.indexOf(Math.max(...lengths));
      const length = norm(orthogonalise(orthogonalise(block[best])));
      if (!(lengths[best] > least && length > least)) break;
      const q = scaled(block[best], 1 / length);
      chosen.set(first + best, q);
      for (const column of block) addScaled(column, -dot(q, column), q);
    }
  }
  return chosen;
}

/** The stable basis for exp(−ε²r²) about distinct centres. It fails as "too-large" where ε is far from flat. */
export function stableGaussians(centres: Float64Array, dimension: number, epsilon: number): StableGaussians {
  const n = centres.length / dimension;
  const spans = Array.from({ length: dimension }, (_, axis) => {
    const along = centres.filter((_, i) => i % dimension === axis);
    return [along.reduce((a, b) => Math.min(a, b)), along.reduce((a, b) => Math.max(a, b))];
  });
  const radius = Math.max(...spans.map(([low, high]) => (high - low) / 2)) || 1 / epsilon;
  const flatness = epsilon * radius;
  const seriesOf = (degree: number): GaussianSeries => {
    if (flatness > mostFlatness || n * monomialCount(degree, dimension) > mostEntries) {
      throw new RbfError("too-large", `RBF-QR needs too long a series for ${n} centres with ε = ${epsilon}.`);
    }
    return { origin: spans.map(([low, high]) => (low + high) / 2), radius, epsilon, degree };
  };

  let reach = 0;
  while (monomialCount(reach, dimension) < n) reach++;
  let chosen = chooseColumns(centreFactors(seriesOf(reach), centres), reach, dimension);
  while (chosen.size < n) {
    if (reach > 2 * n) throw new RbfError("singular", "Some centres of the Gaussians coincide.");
    reach = Math.ceil(1.4 * reach);
    chosen = chooseColumns(centreFactors(seriesOf(reach), centres), reach, dimension);
  }
  const picked = [...chosen.keys()];
  const pickedSizes = termSizes(reach, dimension, flatness).filter((_, m) => chosen.has(m));
  const smallest = Math.min(...pickedSizes.map((term) => term.logSize));
  // The terms of degree j sum to at most 2ᴰ (D e²)ʲ / j!.
  let degree = 0;
  for (let bound = dimension * Math.LN2; degree <= reach || bound > smallest + Math.log(1e-16); degree++) {
    bound += Math.log(dimension / (degree + 1)) + 2 * Math.log(flatness);
  }
  const series = seriesOf(degree);
  const terms = termSizes(degree, dimension, flatness);

  const q = denseMatrix(n, n);
  [...chosen.values()].forEach((column, a) => q.data.set(column, a * n));
  const r = multiply(q, centreFactors(series, centres), { a: true });
  // These entries are rounding errors, which the ratios of d would blow up.
  terms.forEach((term, b) => picked.forEach((m, a) => term.degree < terms[m].degree && (r.data[a + b * n] = 0)));
  const triangle = denseMatrix(n, n, (a, b) => (a <= b ? r.data[a + picked[b] * n] : 0));
  const shares = lu(triangle).solveMany(r).data;
  const coefficients = denseMatrix(terms.length, n, (b, a) => {
    if (chosen.has(b)) return Number(picked[a] === b);
    return shares[a + b * n] && shares[a + b * n] * Math.exp(terms[b].logSize - terms[picked[a]].logSize);
  });
  return {
    series,
    coefficients,
    degrees: picked.map((m) => terms[m].degree),
    evaluate: (points, derivative) => multiply(seriesTerms(series, points, derivative), coefficients, { a: true }),
    gaussianWeights({ columns, data }) {
      const sized = denseMatrix(n, columns, (a, c) => data[a + c * n] * Math.exp(smallest - terms[picked[a]].logSize));
      return multiply(q, lu(transpose(triangle)).solveMany(sized));
    },
  };
}
