// Where sources go. The constants come from trials on smooth domains, polygons and domains with holes.
import { formatPoint, invalid, spacingFor, type Spacing } from "@rbf/core";
import { boundaryCones, gradedSpacing, PointTree, type BoundaryNodes, type Corner, type Shape } from "@rbf/geometry";
import { concatenate } from "@rbf/linalg";
import { frameOf, pointAt } from "../bases/basis.js";

const areas = new WeakMap<Shape, number>();

/** The length of a 2D boundary, or the area of a 3D one. */
export function boundaryMeasure(shape: Shape): number {
  if (!areas.has(shape)) {
    const step = spacingFor(shape, 100);
    const { weights } = shape.boundaryQuadrature(() => step, 2);
    areas.set(
      shape,
      weights.reduce((sum, weight) => sum + weight, 0),
    );
  }
  return areas.get(shape) as number;
}

/** Whether the slope may be unbounded there: the corner is re-entrant, or obtuse with a change of part. */
export const isSharp = ({ angle, pieces }: Corner): boolean =>
  angle > 1.01 * Math.PI || (angle > 0.55 * Math.PI && pieces[0] !== pieces[1]);

/**
 * A spacing for about `count` boundary nodes, and more at bends. `crowding`, from 0 to 1, draws them into
 * corners, and the spacing is at most `thickness` times the domain's own.
 */
export function boundarySpacing(shape: Shape, count: number, crowding: number, thickness = Infinity): Spacing {
  const isPlane = shape.dimension === 2;
  const largest = (boundaryMeasure(shape) / count) ** (isPlane ? 1 : 1 / 2);
  const root = Math.sqrt(count);
  const [convexRadius, concaveRadius] = isPlane ? [38 / count, 38 / count] : [9 / root, 5.5 / root];
  const shares = { convexRadius, concaveRadius, thickness, extent: isPlane ? 0.5 : Infinity };
  const corners = (crowding > 0 ? shape.corners : []).map((corner) => ({
    point: corner.point,
    spacing: largest * Math.exp(-crowding * (isSharp(corner) ? 1 : 0.4) * root),
  }));
  const slope = corners.length > 0 ? Math.min(0.3, 2.5 / root) : 0.3;
  return gradedSpacing(shape, { largest, slope, cones: [...boundaryCones(shape, shares), ...corners] });
}

/** The normals averaged over a distance, so that sources fan out round an edge that has no nodes crowded into it. */
function fannedNormals(
  { points, normals, weights }: BoundaryNodes,
  dimension: number,
  reaches: Float64Array,
): Float64Array {
  const tree = new PointTree(points, dimension);
  return concatenate(
    Array.from(reaches, (reach, i) => {
      const [point, own] = [pointAt(points, dimension, i), pointAt(normals, dimension, i)];
      const sum = new Float64Array(dimension);
      for (const j of tree.within(point, reach)) {
        const normal = pointAt(normals, dimension, j);
        const squared = point.reduce((total, x, axis) => total + (x - points[j * dimension + axis]) ** 2, 0);
        const facing = Math.min(1, Math.max(0, 1 + 2 * normal.reduce((total, n, axis) => total + n * own[axis], 0)));
        normal.forEach((n, axis) => (sum[axis] += n * weights[j] * facing * (1 - squared / reach ** 2) ** 2));
      }
      const length = Math.hypot(...sum);
      return sum.map((n) => n / length);
    }),
  );
}

/** A source out from each node, at the wanted distance or as far as the boundary opposite leaves room for. */
export function offsetSources(shape: Shape, nodes: BoundaryNodes, wanted: Float64Array, fan: boolean): Float64Array {
  const { dimension } = shape;
  const room = wanted.map((distance, i) => {
    const [point, normal] = [pointAt(nodes.points, dimension, i), pointAt(nodes.normals, dimension, i)];
    const start = point.map((x, axis) => x + 1e-3 * distance * normal[axis]);
    return Math.min(distance, (shape.cast(start, normal, "in", 2.2 * distance)?.distance ?? Infinity) / 2.2);
  });
  const directions = fan ? fannedNormals(nodes, dimension, room) : nodes.normals;
  return concatenate(
    Array.from(room, (distance, i) => {
      const point = pointAt(nodes.points, dimension, i);
      for (let tries = 0; tries < 60; tries++, distance *= 0.8) {
        const direction = pointAt(tries < 8 ? directions : nodes.normals, dimension, i);
        const source = point.map((x, axis) => x + distance * direction[axis]);
        if (shape.nearestBoundary(source).distance >= 0.7 * distance && !shape.encloses(source)) return source;
      }
      // The two faces of a crack leave no room. The residual will show what is missing there.
      return [];
    }),
  );
}

/** Sources far out all round. They take the smooth part of a field, which those that crowd near the boundary fit poorly. */
export function farSources(shape: Shape, count: number): Float64Array {
  const { centre, dimension, length } = frameOf(shape);
  return concatenate(
    Array.from({ length: count }, (_, k) => {
      const height = dimension === 2 ? 0 : 1 - (2 * k + 1) / count;
      const angle = k * Math.PI * (dimension === 2 ? 2 / count : 3 - Math.sqrt(5));
      const direction = [Math.cos(angle), Math.sin(angle)].map((x) => x * Math.sqrt(1 - height ** 2));
      return centre.map((x, axis) => x + (dimension - 1) * length * (direction[axis] ?? height));
    }),
  );
}

/** The nodes moved away from the middle of the bounds by a factor. */
export function scaledSources(shape: Shape, nodes: Float64Array, factor: number): Float64Array {
  const { centre, dimension } = frameOf(shape);
  return nodes.map((x, i) => centre[i % dimension] + factor * (x - centre[i % dimension]));
}

/** Sources that the user placed, once they are known to lie outside. */
export function outside(shape: Shape, sources: Float64Array, option: string): Float64Array {
  for (let i = 0; i * shape.dimension < sources.length; i++) {
    const source = pointAt(sources, shape.dimension, i);
    if (!shape.contains(source)) continue;
    throw invalid(`The source at ${formatPoint(source)} lies inside the domain.`, {
      path: ["method", option],
      remedy: `Move it out, or drop the option ${option} so that the sources place themselves.`,
    });
  }
  return sources;
}
