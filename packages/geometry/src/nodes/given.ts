import { formatPoint, invalid, namedParts, suggestName } from "@rbf/core";
import type { BoundaryPoint, Domain, OwnNodes, Spacing } from "@rbf/core";
import { PointTree } from "../search/point-tree.js";
import type { NodeSet } from "./nodes.js";

/** A node this near to the boundary, as a share of the domain's size, is on it without being told. */
const onBoundary = 1e-6;

/** The mean distance from each point to its nearest few. Points that coincide are an error. */
function spacingsOf(points: Float64Array, domain: Domain, label: (i: number) => string): Float64Array {
  const { dimension, size } = domain;
  const tree = new PointTree(points, dimension);
  const [indices, squared] = [new Int32Array(dimension + 2), new Float64Array(dimension + 2)];
  return new Float64Array(tree.count).map((_, i) => {
    const found = tree.nearest(points, indices, squared, i * dimension);
    if (squared[1] > (1e-9 * size) ** 2)
      return squared.subarray(1, found).reduce((sum, square) => sum + Math.sqrt(square), 0) / (found - 1);
    const place = formatPoint(points.subarray(i * dimension, (i + 1) * dimension));
    throw invalid(`The node at ${place} is repeated: ${label(i)} and ${label(indices[Number(indices[0] === i)])}.`, {
      remedy: "Give each node once, also at a corner.",
    });
  });
}

/** The spacing of the nearest node. */
export function spacingAmong(sets: readonly NodeSet[]): Spacing {
  const spacings = sets.flatMap((set) => [...set.spacings]);
  const tree = new PointTree(Float64Array.from(sets.flatMap((set) => [...set.points])), sets[0].dimension);
  const nearest = new Int32Array(1);
  return (point) => (tree.nearest(point, nearest), spacings[nearest[0]]);
}

/**
 * A user's own nodes, checked, with those of the boundary moved exactly onto it. There is one set for each of the
 * `materials`, and a node on a joint is in both.
 */
export function givenNodes(domain: Domain, given: OwnNodes, materials: readonly Domain[] = [domain]): NodeSet[] {
  const { dimension, size } = domain;
  const { parts, label = (i: number) => `node ${i + 1}` } = given;
  const flat = Float64Array.from(given.points.flatMap((point) => Array.from(point)));
  const spacings = spacingsOf(flat, domain, label);
  const places = given.points.map((point, i) => {
    const [part, where] = [parts?.[i], `The node at ${formatPoint(point)} (${label(i)})`];
    if (part && !domain.parts.includes(part)) {
      throw invalid(`${where} is on "${part}", but the boundary has no such part.`, {
        remedy: suggestName(part, [...namedParts(domain.parts), "all"]),
      });
    }
    const nearest = domain.nearestBoundary(point, part ? ({ names }) => names.includes(part) : undefined);
    if (nearest.distance <= Math.max(onBoundary * size, part ? 0.1 * spacings[i] : 0)) return nearest.point;
    if (part) throw invalid(`${where} lies ${nearest.distance.toPrecision(2)} away from its part "${part}".`);
    if (!domain.contains(point)) throw invalid(`${where} lies outside the domain.`);
    return Array.from(point);
  });
  return materials.map((material) => {
    const [outer, inner]: [(BoundaryPoint & { i: number })[], number[]] = [[], []];
    places.forEach((point, i) => {
      const part = parts?.[i];
      const nearest = material.nearestBoundary(point, part ? ({ names }) => names.includes(part) : undefined);
      if (nearest.distance <= onBoundary * size) outer.push({ ...nearest, i });
      else if (!part && material.contains(point)) inner.push(i);
    });
    const order = [...outer.map(({ i }) => i), ...inner];
    const points = Float64Array.from(order.flatMap((i) => places[i]));
    const boundary = {
      points: points.slice(0, outer.length * dimension),
      normals: Float64Array.from(outer.flatMap(({ normal }) => normal)),
      weights: Float64Array.from(outer, ({ i }) => spacings[i] ** (dimension - 1)),
      pieces: Int32Array.from(outer, ({ piece }) => piece),
      corners: [],
    };
    return { dimension, count: order.length, points, spacings: Float64Array.from(order, (i) => spacings[i]), boundary };
  });
}
