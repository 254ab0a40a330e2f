import { solveSplineSystems, type SplineRecord, type SplineSystems } from "@rbf/linalg";
import { derivativeTerms, totalOrder, type MultiIndex } from "./derivatives.js";
import type { Kernel } from "./kernel.js";
import type { PolynomialBasis } from "./polynomials.js";
import { firmCount, placeStencil, slack, type Stencils } from "./stencil-basis.js";

/** The quick route for odd powers of r. Each method returns the places in its list that it has left undone. */
export class SplineStencils {
  private readonly shared: Omit<SplineSystems, "count" | "sides" | "fill" | "read"> | undefined;

  constructor(
    private readonly stencils: Stencils,
    kernel: Kernel,
    private readonly polynomials: PolynomialBasis,
    parents: Int32Array,
  ) {
    const { form, sign } = kernel;
    const { dimension, count, degree } = polynomials;
    if (kernel.hasShape || form?.factor !== "root" || degree < kernel.leastDegree) return;
    const monomials = { parents, firm: firmCount(kernel, dimension), slack };
    this.shared = { dimension, size: stencils.size, polynomials: count, form, sign, monomials };
  }

  /** Writes the weights of each derivative at the centres. */
  weights(which: ArrayLike<number>, derivatives: readonly (MultiIndex | "roughness")[], out: Float64Array[]): number[] {
    const { size } = this.stencils;
    const { dimension, count } = this.polynomials;
    const indices = derivatives.map((derivative) => (derivative === "roughness" ? [] : derivative));
    const orders = indices.map((derivative) => totalOrder(derivative, dimension));
    const all = derivativeTerms(indices, dimension);
    const terms = all.filter((_, at) => derivatives[all[at - (at % 7)]] !== "roughness");
    // At the centre, a derivative leaves one monomial at most.
    const lasting = indices.map((derivative, d) => {
      const values = new Float64Array(count);
      if (derivatives[d] !== "roughness") this.polynomials.evaluate(new Float64Array(dimension), derivative, values);
      const place = values.findIndex((value) => value !== 0);
      return { place, value: values[place] };
    });
    return this.solve(
      which,
      { sides: derivatives.length, terms },
      (_, { data, sides, sideStep, capacity }) => {
        for (let d = 0, at = sides; d < derivatives.length; d++, at += sideStep) {
          if (derivatives[d] === "roughness") data[at] = 1;
          else if (lasting[d].place >= 0) data[at + capacity + lasting[d].place] = lasting[d].value;
        }
      },
      (i, { data, sides, sideStep }, radius) => {
        for (let d = 0, at = sides; d < derivatives.length; d++, at += sideStep) {
          const weights = out[d];
          let factor = derivatives[d] === "roughness" ? 1 / data[at] : 1;
          for (let k = 0; k < orders[d]; k++) factor /= radius;
          for (let j = 0; j < size; j++) weights[i * size + j] = factor * data[at + j];
        }
      },
    );
  }

  /** Writes, for each stencil and function in turn, the coefficients of the kernels and then of the monomials. */
  fit(
    which: ArrayLike<number>,
    functions: number,
    writeValues: (i: number, column: number, out: Float64Array, at: number, step: number) => void,
    out: Float64Array,
  ): number[] {
    const { size } = this.stencils;
    const { count } = this.polynomials;
    return this.solve(
      which,
      { sides: functions },
      (i, { data, sides, sideStep }) => {
        for (let c = 0; c < functions; c++) writeValues(i, c, data, sides + c * sideStep, 1);
      },
      (i, { data, sides, sideStep, capacity }) => {
        for (let c = 0, to = i * functions * (size + count), at = sides; c < functions; c++, at += sideStep) {
          for (let j = 0; j < size; j++) out[to++] = data[at + j];
          for (let j = 0; j < count; j++) out[to++] = data[at + capacity + j];
        }
      },
    );
  }

  private solve(
    which: ArrayLike<number>,
    sides: Pick<SplineSystems, "sides" | "terms">,
    fill: (i: number, record: SplineRecord) => void,
    read: (i: number, record: SplineRecord, radius: number) => void,
  ): number[] {
    const { shared, stencils } = this;
    if (!shared) return Array.from(which, (_, i) => i);
    const radii = new Float64Array(which.length);
    return solveSplineSystems({
      ...shared,
      ...sides,
      count: which.length,
      fill(i, record) {
        radii[i] = placeStencil(stencils, shared.dimension, which[i], record.data, record.points, record.capacity);
        fill(i, record);
        return stencils.size;
      },
      read: (i, record) => read(i, record, radii[i]),
    });
  }
}
