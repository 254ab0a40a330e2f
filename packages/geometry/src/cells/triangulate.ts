// A conforming Delaunay triangulation: an edge of the boundary that the triangles miss is halved until they have it.
import { formatPoint, RbfError, type Domain, type Spacing } from "@rbf/core";
import Delaunator from "delaunator";
import type { NodeOptions } from "../nodes/nodes.js";
import { PointTree } from "../search/point-tree.js";
import { connectCells, type Cells } from "./cells.js";
import { chordsOf, fillPolygon, polygonOf, type PolygonNodes } from "./polygon.js";

const mostHalvings = 12;
const smoothings = 4;

const following = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);

/** The inner points that lie in no circle with an edge as its diameter. */
function clearOfEdges({ points, next }: PolygonNodes, inner: Float64Array): Float64Array {
  if (inner.length === 0) return inner;
  const tree = new PointTree(inner, 2);
  const crowding = new Set(
    [...next].flatMap((j, i) => {
      const [x, y, dx, dy] = [
        points[2 * i],
        points[2 * i + 1],
        points[2 * j] - points[2 * i],
        points[2 * j + 1] - points[2 * i + 1],
      ];
      return tree.within([x + dx / 2, y + dy / 2], 0.505 * Math.hypot(dx, dy));
    }),
  );
  return inner.filter((_, at) => !crowding.has(at >> 1));
}

/** The triangles inside the polygon, unless some of its edges are missing. */
function trianglesIn(
  domain: Domain,
  points: Float64Array,
  next: Int32Array,
): { cells: number[][]; missing: Set<number> } {
  // Four far points keep nearly collinear nodes off the hull. With y mirrored, the triangles come out clockwise.
  const local = points.map((value, at) => ((value - points[at & 1]) / domain.size) * (at & 1 ? -1 : 1));
  const { triangles, halfedges } = new Delaunator(Float64Array.from([...local, -9, -9, 9, -9, 9, 9, -9, 9]));
  const isEdge = (side: number): boolean => next[triangles[side]] === triangles[following(side)];
  const missing = new Set(next.keys());
  const inside = new Set<number>();
  triangles.forEach((from, side) => isEdge(side) && missing.delete(from) && inside.add(side - (side % 3)));
  if (missing.size > 0) return { cells: [], missing };
  for (const first of inside) {
    for (let side = first; side < first + 3; side++) {
      if (!isEdge(side)) inside.add(halfedges[side] - (halfedges[side] % 3));
    }
  }
  return { cells: [...inside].map((first) => [...triangles.subarray(first, first + 3)]), missing };
}

/** Each inner node moved to the mean of its neighbours, unless that lies outside. */
function smoothed(domain: Domain, points: Float64Array, cells: readonly number[][], fixed: number): Float64Array {
  const [shifts, counts] = [new Float64Array(points.length), new Float64Array(points.length / 2)];
  for (const cell of cells) {
    cell.forEach((i, k) => {
      counts[i]++;
      for (const axis of [0, 1]) shifts[2 * i + axis] += points[2 * cell[(k + 1) % 3] + axis] - points[2 * i + axis];
    });
  }
  const moved = points.map((value, at) => value + shifts[at] / (counts[at >> 1] || 1));
  for (let i = fixed; i < counts.length; i++) {
    if (!domain.contains(moved.subarray(2 * i, 2 * i + 2))) moved.set(points.subarray(2 * i, 2 * i + 2), 2 * i);
  }
  return moved.slice(2 * fixed);
}

/** Triangles of about the given spacing in a 2D domain, holes and all. Their boundary nodes lie on the true boundary. */
export function triangulate(domain: Domain, spacing: Spacing, options: NodeOptions = {}): Cells {
  let loops = chordsOf(domain, spacing);
  let polygon = polygonOf(loops);
  let inner: Float64Array = fillPolygon(domain, polygon, spacing, options).points.slice(polygon.points.length);
  for (let halvings = 0, passes = 0; ; ) {
    options.tick?.();
    inner = clearOfEdges(polygon, inner);
    const points = Float64Array.from([...polygon.points, ...inner]);
    const { cells, missing } = trianglesIn(domain, points, polygon.next);
    if (missing.size > 0) {
      if (halvings++ === mostHalvings || missing.size > 5000) {
        const [i] = missing;
        const place = formatPoint(points.subarray(2 * i, 2 * i + 2));
        throw new RbfError("not-applicable", `No cells can be made near ${place}, where the boundary touches itself.`, {
          remedy: "Open the gap a little, or use a method without cells.",
        });
      }
      let edge = 0;
      loops = loops.map((loop) =>
        loop.flatMap((chord) => {
          const middle = (chord.from + chord.to) / 2;
          return missing.has(edge++)
            ? [
                { ...chord, to: middle },
                { ...chord, from: middle },
              ]
            : chord;
        }),
      );
      polygon = polygonOf(loops);
    } else if (passes++ < smoothings) {
      inner = smoothed(domain, points, cells, polygon.count);
    } else {
      const listed = Array.from({ length: points.length / 2 }, (_, i) => [points[2 * i], points[2 * i + 1]]);
      const { pieces } = polygon.boundary;
      const { nodes, corners, owners } = connectCells({ points: listed, cells }, (from) => pieces[from]);
      return { nodes, corners, owners };
    }
  }
}
