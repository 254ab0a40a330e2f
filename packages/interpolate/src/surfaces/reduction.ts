// The interpolation system on the null space of the polynomials (Beatson, Light and Billings, "Fast solution of the
// radial basis function interpolation equations"). With the weights of the anchors a set to −Lᵀ times those of the
// others o, the matrix M = Koo − L Kao − Koa Lᵀ + L Kaa Lᵀ is positive definite, and Cholesky does half the work of LU.
import { denseMatrix, scaled, type DenseMatrix } from "@rbf/linalg";
import { subset, type Samples } from "../data/samples.js";
import { addTimes, chooseAnchors, rowsOf, type Anchors } from "./anchors.js";
import { kernelMatrix, type Expansion, type Setting } from "./expansion.js";
import { trendMatrix, type Places, type Trend } from "./trend.js";

export const columnAt = ({ rows, data }: DenseMatrix, j: number): Float64Array =>
  data.subarray(j * rows, (j + 1) * rows);

/** The upper triangle of sign·K − L Wᵀ − W Lᵀ, made in the place of K. */
function reduce({ rows: n, data }: DenseMatrix, sign: number, l: Float64Array, w: Float64Array): void {
  for (let j = 0; j < n; j++) {
    const at = j * n;
    for (let i = 0; sign < 0 && i <= j; i++) data[at + i] = -data[at + i];
    for (let from = 0; from < l.length; from += n) {
      const lj = l[from + j];
      const wj = w[from + j];
      for (let i = 0; i <= j; i++) data[at + i] -= l[from + i] * wj + w[from + i] * lj;
    }
  }
}

export function mirrorUpper(matrix: DenseMatrix): DenseMatrix {
  const { rows, data } = matrix;
  for (let j = 0; j < rows; j++) for (let i = 0; i < j; i++) data[j + i * rows] = data[i + j * rows];
  return matrix;
}

/** K has the kernel's sign in it, and the smoothing on its diagonal. */
export class Reduction {
  readonly basis: Anchors;
  readonly anchors: Samples;
  readonly others: Samples;
  readonly kaa: DenseMatrix;
  private readonly koa: DenseMatrix;
  /** Koa − L Kaa / 2, with which M = Koo − L Wᵀ − W Lᵀ. */
  readonly w: DenseMatrix;

  constructor(
    private readonly samples: Samples,
    readonly setting: Setting,
    private readonly trend: Trend,
  ) {
    this.basis = chooseAnchors(trendMatrix(trend, samples));
    this.anchors = subset(samples, this.basis.anchors);
    this.others = subset(samples, this.basis.others);
    this.kaa = this.smoothed(this.signed(this.anchors, this.anchors), this.anchors);
    this.koa = this.signed(this.others, this.anchors);
    this.w = this.lessLagrange(0.5);
  }

  signed(centres: Places, places: Places): DenseMatrix {
    const matrix = kernelMatrix(this.setting, centres, places);
    return { ...matrix, data: scaled(matrix.data, this.setting.kernel.sign) };
  }

  /** Koa − factor L Kaa */
  lessLagrange(factor: number): DenseMatrix {
    return addTimes({ ...this.koa, data: this.koa.data.slice() }, -factor, this.basis.lagrange, this.kaa);
  }

  private smoothed(matrix: DenseMatrix, { count, smoothing }: Samples): DenseMatrix {
    for (let i = 0; i < count; i++) matrix.data[i * (count + 1)] += this.setting.smoothing * (smoothing?.[i] ?? 1);
    return matrix;
  }

  /** The upper triangle of M, or of its part for some of the others. */
  matrix(some?: Int32Array): DenseMatrix {
    const places = some ? subset(this.others, some) : this.others;
    const own = (all: DenseMatrix): Float64Array => (some ? rowsOf(all, some) : all).data;
    const matrix = kernelMatrix(this.setting, places, places);
    reduce(matrix, this.setting.kernel.sign, own(this.basis.lagrange), own(this.w));
    return this.smoothed(matrix, places);
  }

  /** The fit to some columns of values, given a way to solve with M. */
  expansion(values: Float64Array, solve: (b: DenseMatrix) => DenseMatrix): Expansion {
    const { count, columns } = this.samples;
    const { anchors, others, lagrange, coefficients } = this.basis;
    const { kernel, epsilon } = this.setting;
    const at = (some: Int32Array): DenseMatrix => rowsOf({ rows: count, columns, data: values }, some);
    const otherWeights = solve(addTimes(at(others), -1, lagrange, at(anchors)));
    const anchorWeights = addTimes(denseMatrix(anchors.length, columns), -1, lagrange, otherWeights, true);
    const left = addTimes(addTimes(at(anchors), -1, this.koa, otherWeights, true), -1, this.kaa, anchorWeights);
    const weights = new Float64Array(values.length);
    for (let c = 0; c < columns; c++) {
      columnAt(otherWeights, c).forEach((weight, k) => (weights[c * count + others[k]] = kernel.sign * weight));
      columnAt(anchorWeights, c).forEach((weight, k) => (weights[c * count + anchors[k]] = kernel.sign * weight));
    }
    const polynomial = addTimes(denseMatrix(coefficients.rows, columns), 1, coefficients, left);
    return { kernel, epsilon, trend: this.trend, weights, coefficients: polynomial.data };
  }
}
