import { noDerivative, spaceOrder, type Derivative, type Sites } from "@rbf/core";
import { kernelDerivatives, PolynomialBasis, type Kernel } from "@rbf/kernels";
import { denseMatrix, leastSquares, type LinearSolver } from "@rbf/linalg";
import type { Cloud } from "./cloud.js";
import type { Measurement, Operator, Places, Space, Wanted } from "./space.js";

export interface GlobalBasis {
  readonly kernel: Kernel;
  /** The shape parameter of each centre. */
  readonly epsilons: Float64Array;
  /**
   * Of the Chebyshev products that are added, for least squares. Without it there is one function for each centre:
   * a constant, and the differences of the other kernels from the first.
   */
  readonly degree?: number;
}

/** Kansa's space: one kernel at each point of a cloud, each reaching over the whole body. */
export class GlobalSpace implements Space {
  readonly size: number;
  readonly homes: Float64Array;
  private readonly polynomials: PolynomialBasis;
  private fitter?: LinearSolver;

  /** `fitSites` are where a function is matched when it is put into the space. */
  constructor(
    private readonly cloud: Cloud,
    private readonly basis: GlobalBasis,
    private readonly fitSites: Sites,
    private readonly tick?: (fraction: number) => void,
  ) {
    this.polynomials = new PolynomialBasis(basis.degree ?? -1, cloud.nodes.dimension, "chebyshev");
    this.size = cloud.count + this.polynomials.count;
    this.homes = cloud.points;
  }

  operators({ points }: Places, measurements: readonly Measurement[]): Operator[] {
    const { size } = this;
    const count = points.length / this.cloud.nodes.dimension;
    const write = this.rowWriter(measurements as readonly Derivative[]);
    const weights = measurements.map(() => denseMatrix(size, count).data);
    for (let i = 0; i < count; i++) {
      if (i % 256 === 0) this.tick?.(i / count);
      write(points, i, weights, i * size);
    }
    return weights.map((entries) => ({ width: size, weights: entries }));
  }

  values(
    pages: readonly (readonly Float64Array[])[],
    wanted: readonly Wanted[],
    { points }: Sites,
    pageOf?: ArrayLike<number>,
  ): Float64Array[] {
    const { dimension } = this.cloud.nodes;
    const count = points.length / dimension;
    const write = this.rowWriter(wanted.map(({ derivative }) => derivative));
    const rows = wanted.map(() => new Float64Array(this.size));
    const results = wanted.map(() => new Float64Array(count));
    const compare = (a: number, b: number): number => {
      let difference = 0;
      for (let axis = 0; axis < dimension; axis++)
        difference ||= points[a * dimension + axis] - points[b * dimension + axis];
      return difference;
    };
    // A point that comes again at another time reuses its row.
    const order = Array.from({ length: count }, (_, i) => i).sort(pages.length > 1 ? compare : () => 0);
    order.forEach((i, k) => {
      if (k === 0 || compare(i, order[k - 1]) !== 0) write(points, i, rows, 0);
      wanted.forEach(({ column }, d) => {
        const [row, coefficients] = [rows[d], pages[pageOf?.[i] ?? 0][column]];
        let sum = 0;
        for (let j = 0; j < row.length; j++) sum += row[j] * coefficients[j];
        results[d][i] = sum;
      });
    });
    return results;
  }

  fit(given: (sites: Sites) => Float64Array): Float64Array {
    const values = given(this.fitSites);
    if (values.every((value) => value === values[0]) && this.basis.degree !== -1) {
      const coefficients = new Float64Array(this.size);
      coefficients[this.basis.degree === undefined ? 0 : this.cloud.count] = values[0];
      return coefficients;
    }
    if (!this.fitter) {
      const [{ weights, width }] = this.operators(this.fitSites, [noDerivative]);
      this.fitter = leastSquares(
        denseMatrix(values.length, width, (i, j) => weights[i * width + j]),
        { damping: 1e-13, tick: this.tick },
      );
    }
    return this.fitter.solve(values);
  }

  /** Writes each derivative of every basis function at point i, from `at` on in that derivative's array. */
  private rowWriter(
    derivatives: readonly Derivative[],
  ): (points: Float64Array, i: number, out: Float64Array[], at: number) => void {
    const { points: centres, count, shape } = this.cloud;
    const { dimension, bounds } = shape;
    const { kernel, epsilons, degree } = this.basis;
    const evaluate = kernelDerivatives(kernel, derivatives, dimension);
    const [offset, place, values] = [
      new Float64Array(dimension),
      new Float64Array(dimension),
      new Float64Array(derivatives.length),
    ];
    const halves = bounds.from.map((low, axis) => (bounds.to[axis] - low) / 2);
    const factors = derivatives.map((derivative) =>
      halves.reduce((product, half, axis) => product / half ** derivative[axis], 1),
    );
    return (points, i, out, at) => {
      for (let j = 0; j < count; j++) {
        for (let axis = 0; axis < dimension; axis++)
          offset[axis] = points[i * dimension + axis] - centres[j * dimension + axis];
        evaluate(offset, epsilons[j], values);
        for (let d = 0; d < values.length; d++) out[d][at + j] = values[d];
      }
      for (let axis = 0; axis < dimension; axis++)
        place[axis] = (points[i * dimension + axis] - bounds.from[axis]) / halves[axis] - 1;
      derivatives.forEach((derivative, d) => {
        const row = out[d];
        if (degree === undefined) {
          for (let j = 1; j < count; j++) row[at + j] -= row[at];
          row[at] = Number(spaceOrder(derivative) === 0);
        } else if (degree >= 0) {
          this.polynomials.evaluate(place, derivative, row, at + count);
          for (let j = count; j < this.size; j++) row[at + j] *= factors[d];
        }
      });
    };
  }
}
