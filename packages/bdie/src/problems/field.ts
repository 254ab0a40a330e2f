import { cloudOf, LocalSpace, Neighborhoods } from "@rbf/collocation";
import type { Derivative, Domain, Field, Spacing } from "@rbf/core";
import { asShape, type NodeSet } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";

/** Local cubic interpolation between nodes, or of a lower degree where they are few or cannot see each other. */
export function spaceOn(domain: Domain, nodes: NodeSet): LocalSpace {
  const cloud = cloudOf(asShape(domain), nodes, []);
  for (let degree = 3; ; degree--) {
    const neighbors = Math.min(nodes.count, 2 * monomialCount(degree, 2));
    const neighborhoods = new Neighborhoods(cloud, neighbors);
    if (degree > 1 && (neighborhoods.starved.length > 0 || neighbors === nodes.count)) continue;
    return new LocalSpace(neighborhoods, { dimension: 2, degree, neighbors });
  }
}

/** The values of one unknown at the nodes, or of one of its derivatives by time. */
export type NodalValues = (name: string, time: number, rate: number) => Float64Array;

/** The field through nodal values. `times` makes it transient. */
export function nodalField(
  space: LocalSpace,
  spacing: Spacing | undefined,
  nodal: NodalValues,
  times?: Float64Array,
): Field {
  const values: Field["values"] = (quantities, { points, normals }) => {
    const wanted = quantities.map(({ derivative: [x, y] }, column) => ({
      column,
      derivative: [x, y, 0, 0] as Derivative,
    }));
    const pageAt = (time: number): Float64Array[] =>
      quantities.map(({ name, derivative }) => nodal(name, time, derivative[3]));
    if (!times) return space.values([pageAt(0)], wanted, { points, normals });
    const moments = new Map<number, number>();
    const pageOf = new Int32Array(points.length / 3).map((_, i) => {
      if (!moments.has(points[3 * i + 2])) moments.set(points[3 * i + 2], moments.size);
      return moments.get(points[3 * i + 2]) as number;
    });
    return space.values(
      [...moments.keys()].map(pageAt),
      wanted,
      { points: points.filter((_, at) => at % 3 < 2), normals },
      pageOf,
    );
  };
  return { values, spacing, times, nodes: space.neighborhoods.cloud.nodes.points };
}
