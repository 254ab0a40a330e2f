// How many nodes each rung has, and how they are spread inside the domain.
import { spacingFor, type Point, type Request, type Spacing } from "@rbf/core";
import { boundaryCones, gradedSpacing, type Shape } from "@rbf/geometry";

/** The resolutions of a ladder. For a fixed number of nodes, two whose second gives about that many. */
export function* resolutions(
  { nodes }: Pick<Request, "nodes">,
  { first, growth, most }: { first: number; growth: number; most: number },
  countAt: (resolution: number) => number,
): Generator<number> {
  if (nodes === undefined) {
    for (let resolution = first; resolution <= most; resolution = Math.ceil(resolution * growth)) yield resolution;
    return;
  }
  let resolution = Math.max(8, nodes);
  for (let round = 0; round < 3; round++) resolution = Math.max(8, (resolution * nodes) / countAt(resolution));
  yield* [resolution / growth, resolution];
}

/** A spacing for about `count` nodes inside, and more at bends, in thin parts and at `tips`. It all shrinks together. */
export function interiorSpacing(shape: Shape, count: number, reference: number, tips: readonly Point[] = []): Spacing {
  const share = (reference / count) ** (1 / shape.dimension);
  const cones = boundaryCones(shape, {
    convexRadius: share,
    concaveRadius: 0.7 * share,
    thickness: 0.4 * share,
    extent: share,
  });
  const largest = spacingFor(shape, count);
  cones.push(...tips.map((point) => ({ point, spacing: 0.5 * largest * share ** 3 })));
  return gradedSpacing(shape, { largest, slope: Math.min(0.3, 0.4 * share), cones });
}
