import { PointTree, type NodeSet, type Shape } from "@rbf/geometry";
import { concatenate } from "@rbf/linalg";
import { pick } from "./space.js";

/** Nodes, then ghosts: points just outside the boundary, which let the equation hold on it as well as the condition. */
export interface Cloud {
  readonly shape: Shape;
  readonly nodes: NodeSet;
  readonly points: Float64Array;
  readonly count: number;
  /** For each boundary node, the index of its ghost, or −1. */
  readonly ghostOf: Int32Array;
  /** For each point, its node. */
  readonly nodeOf: Int32Array;
}

export interface Ghost {
  /** How far out it lies, in spacings. */
  readonly offset: number;
  /** It is left out if another point is this near, in spacings. */
  readonly clearance?: number;
}

export function cloudOf(shape: Shape, nodes: NodeSet, ghosts: readonly (Ghost | undefined)[]): Cloud {
  const { dimension, count, spacings, boundary } = nodes;
  const wanted = [...ghosts.keys()].filter((i) => ghosts[i]);
  const places = pick(nodes.points, dimension, wanted).map((value, at) => {
    const i = wanted[Math.floor(at / dimension)];
    return value + (ghosts[i] as Ghost).offset * spacings[i] * boundary.normals[i * dimension + (at % dimension)];
  });
  const all = concatenate([nodes.points, places]);
  const tree = ghosts.some((ghost) => ghost?.clearance) ? new PointTree(all, dimension) : undefined;
  const isDropped = new Uint8Array(count + wanted.length);
  const kept = [...wanted.keys()].filter((g) => {
    const reach = (ghosts[wanted[g]]?.clearance ?? 0) * spacings[wanted[g]];
    const near = reach > 0 && tree ? tree.within(places, reach, g * dimension) : [];
    isDropped[count + g] = Number(near.some((j) => j !== count + g && j !== wanted[g] && !isDropped[j]));
    return !isDropped[count + g];
  });
  const ghostOf = new Int32Array(ghosts.length).fill(-1);
  kept.forEach((g, k) => (ghostOf[wanted[g]] = count + k));
  return {
    shape,
    nodes,
    points: concatenate([nodes.points, pick(places, dimension, kept)]),
    count: count + kept.length,
    ghostOf,
    nodeOf: new Int32Array(count + kept.length).map((_, i) => (i < count ? i : wanted[kept[i - count]])),
  };
}
