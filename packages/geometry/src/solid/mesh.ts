import { formatPoint, invalid, type Domain } from "@rbf/core";
import { checkMagnitude } from "../checks.js";
import { PointTree } from "../search/point-tree.js";
import { named, sizeOf } from "../shape.js";
import { flatVertex, flipped, siteOn, type Facet } from "./facet.js";
import { Skin } from "./skin.js";
import { Solid, volumeOf } from "./solid.js";
import { along, distanceOf, dot, minus, type Vector } from "./vector.js";

export interface Mesh {
  /** x, y and z of each vertex. */
  readonly vertices: ArrayLike<number>;
  /** Three vertex indices for each triangle. */
  readonly triangles: ArrayLike<number>;
}

/** Files round their numbers to single precision or to six digits, so vertices this close, for their size, are one. */
const weldShare = 1e-6;

/** Throws where an edge of one facet passes through another. */
export function checkNoCrossing(skin: Skin): void {
  const margin = 10 * weldShare * sizeOf(skin.tree.extent);
  for (const { vertices } of skin.facets) {
    vertices.forEach(({ point: from }, i) => {
      const to = vertices[(i + 1) % 3].point;
      if (distanceOf(from, to) <= margin) return;
      skin.strikes(from, minus(to, from), 1, ({ facet, distance }) => {
        const { point, normal, area } = siteOn({ ...skin.facets[facet], patch: undefined });
        // A sliver, as at a pole, has no plane to pass through.
        if (area < 1e-3 * margin * margin) return 1;
        const depth = Math.min(...[from, to].map((end) => Math.abs(dot(minus(end, point), normal))));
        if (!(depth > margin)) return 1;
        throw invalid(`The surface passes through itself at ${formatPoint(along(from, minus(to, from), distance))}.`);
      });
    });
  }
}

function weld({ vertices, triangles }: Mesh): { points: Vector[]; corners: number[][] } {
  const all = Float64Array.from(vertices);
  const points = Array.from({ length: all.length / 3 }, (_, i): Vector => [all[3 * i], all[3 * i + 1], all[3 * i + 2]]);
  if (all.some((value) => !Number.isFinite(value)))
    throw invalid("A vertex of the surface has a coordinate that is no number.");
  for (const value of all) checkMagnitude(value);
  const reach = weldShare * points.reduce((most, point) => Math.max(most, distanceOf(point, points[0])), 0);
  const tree = new PointTree(all, 3);
  const first = new Int32Array(points.length).fill(-1);
  points.forEach((point, i) => {
    if (first[i] < 0) for (const j of tree.within(point, reach)) if (first[j] < 0) first[j] = i;
  });
  const corners = Array.from({ length: triangles.length / 3 }, (_, i) =>
    [0, 1, 2].map((k) => first[triangles[3 * i + k]]),
  );
  if (corners.flat().some((index) => index === undefined))
    throw invalid("A triangle names a vertex that does not exist.");
  return { points, corners: corners.filter((triangle) => new Set(triangle).size === 3) };
}

/** The connected shells, with the triangles of each turned to agree. It throws at an open edge. */
function shellsOf(points: readonly Vector[], corners: number[][]): number[][][] {
  const keyOf = (a: number, b: number): number => Math.min(a, b) * points.length + Math.max(a, b);
  const edgesOf = (triangle: number[]): number[][] => triangle.map((a, k) => [a, triangle[(k + 1) % 3]]);
  const users = new Map<number, number[][]>();
  for (const triangle of corners) {
    for (const [a, b] of edgesOf(triangle)) users.set(keyOf(a, b), [...(users.get(keyOf(a, b)) ?? []), triangle]);
  }
  const seen = new Set<number[]>();
  return corners.flatMap((start) => {
    if (seen.has(start)) return [];
    const shell = [start];
    seen.add(start);
    for (const triangle of shell) {
      for (const [a, b] of edgesOf(triangle)) {
        const sharing = users.get(keyOf(a, b)) as number[][];
        if (sharing.length % 2 === 1) {
          throw invalid(
            `The surface is open: the edge from ${formatPoint(points[a])} to ${formatPoint(points[b])} has ${sharing.length === 1 ? "one triangle" : `${sharing.length} triangles`}.`,
            {
              remedy: "Close the surface, or export it again as a watertight solid.",
            },
          );
        }
        const other = sharing.length === 2 && sharing.find((candidate) => !seen.has(candidate));
        if (!other) continue;
        if (edgesOf(other).some(([from, to]) => from === a && to === b)) other.reverse();
        seen.add(other);
        shell.push(other);
      }
    }
    return [shell];
  });
}

/** The inside of a closed surface of triangles, which may face either way. A shell within a shell is a cavity. */
export function polyhedron({ name, ...mesh }: Mesh & { readonly name?: string }): Domain {
  const { points, corners } = weld(mesh);
  const vertices = points.map(flatVertex);
  const shells = shellsOf(points, corners)
    .map((shell) =>
      shell
        .map(([a, b, c]): Facet => ({ vertices: [vertices[a], vertices[b], vertices[c]], names: [] }))
        .filter((facet) => siteOn(facet).area > 0),
    )
    .filter((facets) => facets.length > 0)
    .map((facets) => new Skin(volumeOf(facets).volume < 0 ? facets.map(flipped) : facets));
  const facets = shells.flatMap((shell) => {
    const { point, normal } = siteOn(shell.facets[0]);
    const inner = along(point, normal, -10 * weldShare * sizeOf(shell.tree.extent));
    const depth = shells.filter((other) => other !== shell && other.winding(inner) > 0).length;
    return depth % 2 === 0 ? shell.facets : shell.facets.map(flipped);
  });
  if (facets.length < 4) throw invalid("The surface is empty: it has no triangles that enclose a volume.");
  const skin = new Skin(facets);
  checkNoCrossing(skin);
  if (!(volumeOf(facets).volume > 1e-12 * sizeOf(skin.tree.extent) ** 3))
    throw invalid("The shape is empty: it has no volume.");
  return named(new Solid(facets, (point) => skin.winding(point) > 0), name);
}
