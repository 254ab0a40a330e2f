import { spaceOrder, type Sites } from "@rbf/core";
import { StencilInterpolation, type StencilBasis } from "@rbf/kernels";
import type { Neighborhoods } from "./neighborhoods.js";
import {
  pick,
  type Combination,
  type Measurement,
  type Operator,
  type Places,
  type Space,
  type Wanted,
} from "./space.js";

/** Stencils between two looks at the clock. */
const batch = 2048;

/** Adds each row of `rows`, times its factor, to that of `sum`. */
function addRows(sum: Float64Array, factors: Float64Array, rows: Float64Array, width: number): void {
  for (let i = 0, at = 0; at < rows.length; i++) {
    const factor = factors[i];
    for (const end = at + width; at < end; at++) sum[at] += factor * rows[at];
  }
}

/** RBF-FD: the coefficients are the values at the points, and near each node the function is its stencil's interpolant. */
export class LocalSpace implements Space {
  readonly size: number;
  readonly homes: Float64Array;
  private readonly interpolation: StencilInterpolation;

  constructor(
    readonly neighborhoods: Neighborhoods,
    basis: StencilBasis & { readonly neighbors: number },
    private readonly tick?: (fraction: number) => void,
  ) {
    const { count, points, nodeOf } = neighborhoods.cloud;
    this.size = count;
    this.homes = pick(points, basis.dimension, nodeOf);
    this.interpolation = new StencilInterpolation(neighborhoods.stencils(basis.neighbors), basis);
  }

  operators(places: Places, measurements: readonly Measurement[]): Operator[] {
    return this.combined(places, measurements, []);
  }

  combined(places: Places, measurements: readonly Measurement[], combinations: readonly Combination[]): Operator[] {
    const { size: width, members } = this.interpolation.stencils;
    const { dimension } = this.neighborhoods.cloud.nodes;
    const which = places.nodes ?? this.neighborhoods.owners(places);
    const isValue = (measurement: Measurement): boolean => measurement !== "roughness" && spaceOrder(measurement) === 0;
    const kept = measurements.filter((measurement) => !places.nodes || !isValue(measurement));
    const wanted = [...kept, ...combinations.flat().map(({ derivative }) => derivative)];
    const solved = new Map(wanted.map((measurement) => [String(measurement), measurement]));
    const placeOf = (measurement: Measurement): number => [...solved.keys()].indexOf(String(measurement));
    const [weights, sums] = [kept, combinations].map((list) => list.map(() => new Float64Array(which.length * width)));
    for (let from = 0; solved.size > 0 && from < which.length; from += batch) {
      this.tick?.(from / which.length);
      const at = places.nodes ? undefined : places.points.subarray(from * dimension);
      const parts = this.interpolation.weights(which.subarray(from, from + batch), [...solved.values()], at);
      kept.forEach((measurement, d) => weights[d].set(parts[placeOf(measurement)], from * width));
      combinations.forEach((combination, d) => {
        for (const { derivative, factors } of combination)
          addRows(sums[d].subarray(from * width), factors.subarray(from), parts[placeOf(derivative)], width);
      });
    }
    const isAll = which.length * width === members.length && which.every((node, i) => node === i);
    const columns = isAll ? members : new Int32Array(solved.size > 0 ? which.length * width : 0);
    for (let i = 0; !isAll && i * width < columns.length; i++)
      columns.set(members.subarray(which[i] * width, (which[i] + 1) * width), i * width);
    return [
      ...measurements.map((measurement) =>
        kept.includes(measurement)
          ? { width, columns, weights: weights[kept.indexOf(measurement)], isDifference: !isValue(measurement) }
          : { width: 1, columns: which, weights: new Float64Array(which.length).fill(1) },
      ),
      ...sums.map((sum) => ({ width, columns, weights: sum, isDifference: true })),
    ];
  }

  values(
    pages: readonly (readonly Float64Array[])[],
    wanted: readonly Wanted[],
    sites: Sites,
    pageOf?: ArrayLike<number>,
  ): Float64Array[] {
    const { dimension } = this.neighborhoods.cloud.nodes;
    const owners = this.neighborhoods.owners(sites);
    const evaluate = this.interpolation.evaluator(
      wanted.map(({ derivative }) => derivative),
      wanted.map(({ column }) => column),
    );
    const [functions, stride] = [pages.flat(), pages[0].length * this.interpolation.width];
    const results = wanted.map(() => new Float64Array(owners.length));
    const out = new Float64Array(wanted.length);
    // The sites of each stencil, as a linked list.
    const [firstSite, nextSite] = [new Map<number, number>(), new Int32Array(owners.length)];
    owners.forEach((owner, i) => {
      nextSite[i] = firstSite.get(owner) ?? -1;
      firstSite.set(owner, i);
    });
    const used = Int32Array.from(firstSite.keys());
    const step = Math.ceil(batch / functions.length);
    for (let from = 0; from < used.length; from += step) {
      const some = used.subarray(from, from + step);
      const all = this.interpolation.fit(some, functions);
      some.forEach((stencil, k) => {
        for (let i = firstSite.get(stencil) as number; i >= 0; i = nextSite[i]) {
          const coefficients = all.subarray((k * pages.length + (pageOf?.[i] ?? 0)) * stride);
          evaluate(stencil, coefficients, sites.points, i * dimension, out);
          for (let d = 0; d < out.length; d++) results[d][i] = out[d];
        }
      });
    }
    return results;
  }

  fit(given: (sites: Sites) => Float64Array): Float64Array {
    const { points, nodeOf, nodes } = this.neighborhoods.cloud;
    const normals = new Float64Array(nodes.points.length);
    normals.set(nodes.boundary.normals);
    const values = given({ points, normals: pick(normals, nodes.dimension, nodeOf) });
    // A formula need not have a value outside the domain.
    return values.map((value, i) => (Number.isFinite(value) ? value : values[nodeOf[i]]));
  }
}
