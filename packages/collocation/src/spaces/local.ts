import { spaceOrder, type Sites } from "@rbf/core";
import { StencilInterpolation, type StencilBasis } from "@rbf/kernels";
import type { Neighbourhoods } from "./neighbourhoods.js";
import { pick, range, type Measurement, type Operator, type Places, type Space, type Wanted } from "./space.js";

/** Stencils between two looks at the clock. */
const batch = 2048;

/** RBF-FD: the coefficients are the values at the points, and near each node the function is its stencil's interpolant. */
export class LocalSpace implements Space {
  readonly size: number;
  readonly homes: Float64Array;
  private readonly interpolation: StencilInterpolation;

  constructor(
    readonly neighbourhoods: Neighbourhoods,
    basis: StencilBasis & { readonly neighbors: number },
    private readonly tick?: (fraction: number) => void,
  ) {
    const { count, points, nodeOf } = neighbourhoods.cloud;
    this.size = count;
    this.homes = pick(points, basis.dimension, nodeOf);
    this.interpolation = new StencilInterpolation(neighbourhoods.stencils(basis.neighbors), basis);
  }

  operators(places: Places, measurements: readonly Measurement[]): Operator[] {
    const { size: width, members } = this.interpolation.stencils;
    const { dimension } = this.neighbourhoods.cloud.nodes;
    const which = places.nodes ?? this.neighbourhoods.owners(places);
    const isValue = (measurement: Measurement): boolean => measurement !== "roughness" && spaceOrder(measurement) === 0;
    const solved = measurements.filter((measurement) => !places.nodes || !isValue(measurement));
    const weights = solved.map(() => new Float64Array(which.length * width));
    for (let from = 0; solved.length > 0 && from < which.length; from += batch) {
      this.tick?.(from / which.length);
      const at = places.nodes ? undefined : places.points.subarray(from * dimension);
      this.interpolation
        .weights(which.subarray(from, from + batch), solved, at)
        .forEach((part, d) => weights[d].set(part, from * width));
    }
    const isAll = which.length * width === members.length && which.every((node, i) => node === i);
    const columns = isAll
      ? members
      : new Int32Array(solved.length > 0 ? which.length * width : 0).map(
          (_, at) => members[which[Math.floor(at / width)] * width + (at % width)],
        );
    return measurements.map((measurement) =>
      solved.includes(measurement)
        ? { width, columns, weights: weights[solved.indexOf(measurement)], isDifference: !isValue(measurement) }
        : { width: 1, columns: which, weights: new Float64Array(which.length).fill(1) },
    );
  }

  values(
    pages: readonly (readonly Float64Array[])[],
    wanted: readonly Wanted[],
    sites: Sites,
    pageOf?: ArrayLike<number>,
  ): Float64Array[] {
    const { dimension } = this.neighbourhoods.cloud.nodes;
    const owners = this.neighbourhoods.owners(sites);
    const evaluate = this.interpolation.evaluator(
      wanted.map(({ derivative }) => derivative),
      wanted.map(({ column }) => column),
    );
    const [functions, stride] = [pages.flat(), pages[0].length * this.interpolation.width];
    const results = wanted.map(() => new Float64Array(owners.length));
    const out = new Float64Array(wanted.length);
    let [fitted, coefficients]: [number, Float64Array[]] = [-1, []];
    for (const i of range(owners.length).sort((a, b) => owners[a] - owners[b])) {
      if (owners[i] !== fitted) {
        const all = this.interpolation.fit((fitted = owners[i]), functions);
        coefficients = pages.map((_, page) => all.subarray(page * stride));
      }
      evaluate(fitted, coefficients[pageOf?.[i] ?? 0], sites.points, i * dimension, out);
      for (let d = 0; d < out.length; d++) results[d][i] = out[d];
    }
    return results;
  }

  fit(given: (sites: Sites) => Float64Array): Float64Array {
    const { points, nodeOf, nodes } = this.neighbourhoods.cloud;
    const normals = new Float64Array(nodes.points.length);
    normals.set(nodes.boundary.normals);
    const values = given({ points, normals: pick(normals, nodes.dimension, nodeOf) });
    // A formula need not have a value outside the domain.
    return values.map((value, i) => (Number.isFinite(value) ? value : values[nodeOf[i]]));
  }
}
