import type { Skin } from "./skin.js";

/**
 * The indices of the facets of each connected surface. Trimmed facets do not share vertices, so one joins another
 * where it has a vertex near the other's box. Surfaces that come within a facet's width may count as one.
 */
export function shellsOf({ facets, tree, sags }: Skin, tolerance: number): number[][] {
  const parents = Int32Array.from(facets, (_, i) => i);
  const rootOf = (facet: number): number => {
    while (parents[facet] !== facet) facet = parents[facet] = parents[parents[facet]];
    return facet;
  };
  facets.forEach(({ vertices }, i) => {
    const reach = sags[i] + 1000 * tolerance;
    for (const { point } of vertices) {
      tree.around(point, reach, (other) => {
        parents[rootOf(other)] = rootOf(i);
        return reach;
      });
    }
  });
  const shells = new Map<number, number[]>();
  for (const i of facets.keys()) {
    const root = rootOf(i);
    const shell = shells.get(root) ?? [];
    shell.push(i);
    shells.set(root, shell);
  }
  return [...shells.values()];
}
