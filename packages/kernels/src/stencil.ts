import { formatPoint, RbfError } from "@rbf/core";
import { denseMatrix, lu, multiplyVector, solveSmallSystems, transpose } from "@rbf/linalg";
import { kernelDerivatives, totalOrder, type MultiIndex } from "./derivatives.js";
import { polyharmonic } from "./families.js";
import { flatStencil, isTooFlat, type LocalBasis } from "./flat-stencil.js";
import type { Kernel } from "./kernel.js";
import { PolynomialBasis } from "./polynomials.js";
import { SplineStencils } from "./spline-stencils.js";
import { firmCount, placeStencil, slack, type StencilBasis, type Stencils } from "./stencil-basis.js";

/** Interpolation on stencils by a kernel and a polynomial, each centred and scaled to radius 1. Flat Gaussians take RBF-QR. */
export class StencilInterpolation {
  /** The number of coefficients of one interpolant. */
  readonly width: number;
  private readonly kernel: Kernel;
  private readonly polynomials: PolynomialBasis;
  private readonly parents: Int32Array;
  private readonly splines: SplineStencils;
  private readonly local: Float64Array;
  private readonly offset: Float64Array;
  private radius = 1;
  private shape = 1;
  private loaded = -1;
  /** The loaded stencil's nodes and stable basis, where it needs one. */
  private flat: { nodes: Float64Array; basis: LocalBasis } | undefined;
  private isFlat = false;

  constructor(
    readonly stencils: Stencils,
    private readonly basis: StencilBasis,
  ) {
    this.kernel = basis.kernel ?? polyharmonic(5);
    this.polynomials = new PolynomialBasis(basis.degree, basis.dimension);
    this.width = stencils.size + this.polynomials.count;
    this.parents = this.polynomials.parents();
    this.splines = new SplineStencils(stencils, this.kernel, this.polynomials, this.parents);
    this.local = new Float64Array(stencils.size * (basis.dimension + 1));
    this.offset = new Float64Array(basis.dimension);
  }

  /**
   * For each derivative, the weights of the members of the listed stencils that give it at the matching point of `at`,
   * or at the centre. "roughness" is the centre's value minus its prediction from the other members.
   */
  weights(
    which: ArrayLike<number>,
    derivatives: readonly (MultiIndex | "roughness")[],
    at?: Float64Array,
  ): Float64Array[] {
    const { points, size, members } = this.stencils;
    const { dimension } = this.basis;
    const indices = derivatives.map((derivative) => (derivative === "roughness" ? [] : derivative));
    const orders = indices.map((derivative) => totalOrder(derivative, dimension));
    const writeBasis = this.basisWriter(indices);
    const weights = derivatives.map(() => new Float64Array(which.length * size));
    this.solve(
      which,
      at ? Array.from(which, (_, i) => i) : this.splines.weights(which, derivatives, weights),
      derivatives.length,
      (i, data, stride) => {
        writeBasis(at ?? points, (at ? i : members[which[i] * size]) * dimension, data, this.width, stride);
        derivatives.forEach((derivative, d) => {
          if (derivative === "roughness")
            for (let j = 0; j < this.width; j++) data[j * stride + this.width + d] = j === 0 ? 1 : 0;
        });
      },
      (i, data, stride) => {
        for (let d = 0; d < weights.length; d++) {
          const factor = derivatives[d] === "roughness" ? 1 / data[this.width + d] : this.radius ** -orders[d];
          for (let j = 0; j < size; j++) weights[d][i * size + j] = factor * data[j * stride + this.width + d];
        }
      },
      (i) => {
        const { nodes, basis } = this.stable();
        const place = this.placeOf(at ?? points, (at ? i : members[which[i] * size]) * dimension);
        const factors = lu(transpose(basis.evaluate(nodes)));
        derivatives.forEach((derivative, d) => {
          // The roughness is the last coefficient, of the highest degree, as a multiple of the centre's value.
          const isRough = derivative === "roughness";
          const side = isRough
            ? denseMatrix(1, size, (_, j) => Number(j === size - 1))
            : basis.evaluate(place, derivative);
          const row = factors.solve(side.data);
          const factor = isRough ? 1 / Math.max(...row.map(Math.abs)) : this.radius ** -orders[d];
          weights[d].set(
            row.map((weight) => factor * weight),
            i * size,
          );
        });
      },
    );
    return weights;
  }

  /** The interpolants of several functions, each given at all points: for each stencil, `width` coefficients for each. */
  fit(which: ArrayLike<number>, columns: readonly Float64Array[]): Float64Array {
    const { size, members } = this.stencils;
    const { width } = this;
    const coefficients = new Float64Array(which.length * width * columns.length);
    const startOf = (i: number, c: number): number => (i * columns.length + c) * width;
    // The centre's value is taken out, which keeps a large datum out of the derivatives' round-off.
    const datum = (i: number, c: number): number =>
      this.polynomials.count > 0 ? columns[c][members[which[i] * size]] : 0;
    const writeValues = (i: number, c: number, out: Float64Array, at: number, step: number): void => {
      const [column, base, first] = [columns[c], datum(i, c), which[i] * size];
      for (let j = 0; j < size; j++) out[at + j * step] = column[members[first + j]] - base;
    };
    const left = this.splines.fit(which, columns.length, writeValues, coefficients);
    this.solve(
      which,
      left,
      columns.length,
      (i, data, stride) => columns.forEach((_, c) => writeValues(i, c, data, width + c, stride)),
      (i, data, stride) =>
        columns.forEach((_, c) => {
          for (let j = 0; j < width; j++) coefficients[startOf(i, c) + j] = data[j * stride + width + c];
        }),
      (i) => {
        const { nodes, basis } = this.stable();
        const factors = lu(basis.evaluate(nodes));
        const values = new Float64Array(size);
        columns.forEach((_, c) => {
          writeValues(i, c, values, 0, 1);
          coefficients.set(factors.solve(values), startOf(i, c));
        });
      },
    );
    for (let i = 0; i < which.length && this.polynomials.count > 0; i++) {
      // The constant is the first polynomial, and the first member of a stable basis.
      if (this.kernel.name === "gaussian") this.load(which[i]);
      for (let c = 0; c < columns.length; c++) coefficients[startOf(i, c) + (this.isFlat ? 0 : size)] += datum(i, c);
    }
    return coefficients;
  }

  /** A function that evaluates fitted interpolants: entry k of `out` is derivative k of the column `columns[k]`. */
  evaluator(
    derivatives: readonly MultiIndex[],
    columns: readonly number[],
  ): (stencil: number, coefficients: Float64Array, points: Float64Array, at: number, out: Float64Array) => void {
    const { width } = this;
    const count = derivatives.length;
    const orders = derivatives.map((derivative) => totalOrder(derivative, this.basis.dimension));
    const writeBasis = this.basisWriter(derivatives);
    const basis = new Float64Array(width * count);
    return (stencil, coefficients, points, at, out) => {
      this.load(stencil);
      if (this.isFlat) {
        return derivatives.forEach((derivative, d) => {
          const row = this.stable().basis.evaluate(this.placeOf(points, at), derivative);
          const own = coefficients.subarray(columns[d] * width, columns[d] * width + row.columns);
          out[d] = multiplyVector(row, own)[0] / this.radius ** orders[d];
        });
      }
      writeBasis(points, at, basis, 0, count);
      for (let d = 0; d < count; d++) {
        let sum = 0;
        for (let j = 0, first = columns[d] * width; j < width; j++)
          sum += coefficients[first + j] * basis[j * count + d];
        for (let k = 0; k < orders[d]; k++) sum /= this.radius;
        out[d] = sum;
      }
    };
  }

  /** Writes derivative d of basis function j of the loaded stencil to `out[first + j·stride + d]`. */
  private basisWriter(
    derivatives: readonly MultiIndex[],
  ): (points: Float64Array, at: number, out: Float64Array, first: number, stride: number) => void {
    const { size, members, points: all } = this.stencils;
    const { dimension } = this.basis;
    const { local, offset } = this;
    const evaluate = kernelDerivatives(this.kernel, derivatives, dimension);
    const [values, place] = [new Float64Array(derivatives.length), new Float64Array(dimension)];
    return (points, at, out, first, stride) => {
      const centre = members[this.loaded * size] * dimension;
      for (let axis = 0; axis < dimension; axis++) place[axis] = (points[at + axis] - all[centre + axis]) / this.radius;
      for (let j = 0; j < size; j++) {
        for (let axis = 0; axis < dimension; axis++) offset[axis] = place[axis] - local[axis * size + j];
        evaluate(offset, this.shape, values);
        for (let d = 0; d < values.length; d++) out[first + j * stride + d] = values[d];
      }
      for (let d = 0; d < values.length; d++)
        this.polynomials.evaluate(place, derivatives[d], out, first + size * stride + d, stride);
    };
  }

  private load(stencil: number): void {
    if (stencil === this.loaded) return;
    const { size } = this.stencils;
    const { dimension, epsilon } = this.basis;
    const radius = placeStencil(this.stencils, dimension, stencil, this.local, 0, size);
    this.radius = radius;
    this.shape = epsilon !== undefined && this.kernel.hasShape ? epsilon * radius : 1;
    this.loaded = stencil;
    this.isFlat = this.kernel.name === "gaussian" && isTooFlat(this.shape, size, dimension);
    this.flat = undefined;
  }

  /** A point in the coordinates of the loaded stencil. */
  private placeOf(points: Float64Array, at: number): Float64Array {
    const { points: all, members, size } = this.stencils;
    const centre = members[this.loaded * size] * this.basis.dimension;
    return this.offset.map((_, axis) => (points[at + axis] - all[centre + axis]) / this.radius);
  }

  private stable(): { nodes: Float64Array; basis: LocalBasis } {
    if (this.flat) return this.flat;
    const { dimension, degree } = this.basis;
    const nodes = new Float64Array(this.stencils.size * dimension).map(
      (_, at) => this.local[(at % dimension) * this.stencils.size + Math.floor(at / dimension)],
    );
    return (this.flat = { nodes, basis: flatStencil(nodes, dimension, this.shape, degree) });
  }

  private fillMatrix(data: Float64Array, stride: number): void {
    const { size } = this.stencils;
    const { dimension } = this.basis;
    const { local, width, kernel, parents } = this;
    for (let i = 0; i < size; i++) {
      const row = i * stride;
      // Two axes to a pass. A missing second one is the row of zeros that ends `local`.
      for (let first = 0; first < dimension * size; first += 2 * size) {
        const x = local[first + i];
        const y = local[first + size + i];
        for (let j = i; j < size; j++) {
          const dx = x - local[first + j];
          const dy = y - local[first + size + j];
          data[row + j] += dx * dx + dy * dy;
        }
      }
      kernel.values(data, row + i, row + size, this.shape);
      for (let j = i + 1, at = j * stride + i; j < size; j++, at += stride) data[at] = data[row + j];
    }
    for (let m = size; m < width; m++) {
      const row = m * stride;
      const parent = (size + parents[2 * (m - size)]) * stride;
      const axis = parents[2 * (m - size) + 1] * size;
      for (let i = 0, at = m; i < size; i++, at += stride) {
        data[at] = data[row + i] = m === size ? 1 : data[parent + i] * local[axis + i];
      }
    }
    if (kernel.hasShape) return;
    const firm = firmCount(kernel, dimension);
    for (let j = size + firm; j < width; j++) data[j * stride + j] = -kernel.sign * slack;
  }

  /** Solves by LU for the places `left` of a list. `solveFlat` does the stencils that need the stable basis. */
  private solve(
    which: ArrayLike<number>,
    left: readonly number[],
    sides: number,
    fill: Visit,
    read: Visit,
    solveFlat: (index: number) => void,
  ): void {
    const { points, size, members } = this.stencils;
    const { dimension } = this.basis;
    const plain: number[] = [];
    for (const i of left) {
      if (this.kernel.name === "gaussian") this.load(which[i]);
      if (this.isFlat) solveFlat(i);
      else plain.push(i);
    }
    solveSmallSystems({
      count: plain.length,
      size: this.width,
      sides,
      fill: (k, data, stride) => {
        const i = plain[k];
        this.load(which[i]);
        this.fillMatrix(data, stride);
        fill(i, data, stride);
      },
      read: (k, data, stride, solved) => {
        const i = plain[k];
        if (solved) return read(i, data, stride);
        const centre = members[which[i] * size] * dimension;
        throw new RbfError(
          "singular",
          `The stencil at ${formatPoint(points.subarray(centre, centre + dimension))} is singular.`,
          {
            remedy: "Look for repeated nodes, or use a larger epsilon, more neighbors or a lower degree.",
          },
        );
      },
    });
  }
}

type Visit = (index: number, data: Float64Array, stride: number) => void;
