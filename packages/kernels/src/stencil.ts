import { formatPoint, RbfError } from "@rbf/core";
import { denseMatrix, lu, multiplyVector, solveSmallSystems, transpose } from "@rbf/linalg";
import { kernelDerivatives, totalOrder, type MultiIndex } from "./derivatives.js";
import { polyharmonic } from "./families.js";
import { flatStencil, isTooFlat, type LocalBasis } from "./flat-stencil.js";
import type { Kernel } from "./kernel.js";
import { monomialCount, PolynomialBasis } from "./polynomials.js";

export interface StencilBasis {
  readonly dimension: number;
  readonly degree: number;
  /** r⁵ by default. */
  readonly kernel?: Kernel;
  /** In the units of the points. Without it, a kernel that has a shape is scaled to each stencil's radius. */
  readonly epsilon?: number;
}

/** Stencils of one size. The first member of each is its centre. */
export interface Stencils {
  readonly points: Float64Array;
  readonly size: number;
  readonly members: Int32Array;
}

/** Keeps the system regular where a stencil lies on a few lines, as in a thin wedge, and cannot fix every monomial. */
const slack = 1e-8;

/** Interpolation on stencils by a kernel and a polynomial, each centred and scaled to radius 1. Flat Gaussians take RBF-QR. */
export class StencilInterpolation {
  /** The number of coefficients of one interpolant. */
  readonly width: number;
  private readonly kernel: Kernel;
  private readonly polynomials: PolynomialBasis;
  private readonly parents: Int32Array;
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

  /** The interpolants on one stencil of several functions, each given at all points: `width` coefficients for each. */
  fit(stencil: number, columns: readonly Float64Array[]): Float64Array {
    const { size, members } = this.stencils;
    const { width } = this;
    const coefficients = new Float64Array(width * columns.length);
    // The centre's value is taken out, which keeps a large datum out of the derivatives' round-off.
    const datum = (c: number): number => (this.polynomials.count > 0 ? columns[c][members[stencil * size]] : 0);
    this.solve(
      [stencil],
      columns.length,
      (_, data, stride) =>
        columns.forEach((column, c) => {
          for (let j = 0, base = datum(c); j < size; j++)
            data[j * stride + width + c] = column[members[stencil * size + j]] - base;
        }),
      (_, data, stride) =>
        columns.forEach((__, c) => {
          for (let j = 0; j < width; j++)
            coefficients[c * width + j] = data[j * stride + width + c] + (j === size ? datum(c) : 0);
        }),
      () => {
        const { nodes, basis } = this.stable();
        const factors = lu(basis.evaluate(nodes));
        columns.forEach((column, c) => {
          const own = factors.solve(
            new Float64Array(size).map((_, j) => column[members[stencil * size + j]] - datum(c)),
          );
          own[0] += datum(c);
          coefficients.set(own, c * width);
        });
      },
    );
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
    const { points, size, members } = this.stencils;
    const { dimension, epsilon } = this.basis;
    const { local } = this;
    const centre = members[stencil * size] * dimension;
    let farthest = 0;
    for (let j = 0; j < size; j++) {
      let squared = 0;
      for (let axis = 0, from = members[stencil * size + j] * dimension; axis < dimension; axis++) {
        const difference = points[from + axis] - points[centre + axis];
        local[axis * size + j] = difference;
        squared += difference * difference;
      }
      if (squared > farthest) farthest = squared;
    }
    const radius = Math.sqrt(farthest) || 1;
    for (let i = 0; i < local.length; i++) local[i] /= radius;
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
    const firm = monomialCount(Math.max(2, kernel.leastDegree), dimension);
    for (let j = size + firm; j < width; j++) data[j * stride + j] = -kernel.sign * slack;
  }

  /** `solveFlat` takes the place of `fill` and `read` on the stencils that need the stable basis. */
  private solve(
    which: ArrayLike<number>,
    sides: number,
    fill: Visit,
    read: Visit,
    solveFlat: (index: number) => void,
  ): void {
    const { points, size, members } = this.stencils;
    const { dimension } = this.basis;
    const plain: number[] = [];
    for (let i = 0; i < which.length; i++) {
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
