import type { Model } from "@rbf/collocation";
import { formatPoint, invalid, type Domain, type OwnNodes } from "@rbf/core";
import { givenNodes, spacingAmong } from "@rbf/geometry";
import type { Scattered } from "./grading.js";

/** The user's nodes, with a grading that imitates them, from which coarser and finer sets can be made. */
export function adopt({ problem, bodies, dimension }: Model, given: OwnNodes, slope: number): Scattered {
  const nodes = givenNodes(
    problem.domain as Domain,
    given,
    bodies.map(({ shape }) => shape),
  );
  bodies.forEach(({ shape, sides }, body) => {
    const served = new Set(Array.from(nodes[body].boundary.pieces, (piece) => sides[piece]));
    const bare = sides.findIndex((side) => side.conditions.some(Boolean) && !served.has(side));
    if (bare < 0) return;
    const place = formatPoint(shape.pieces[bare].middle);
    throw invalid(`No node lies on the boundary or joint through ${place}, so its condition cannot be imposed.`);
  });
  const cones = nodes.flatMap(({ points, spacings }) =>
    Array.from(spacings, (spacing, i) => ({ point: points.subarray(i * dimension, (i + 1) * dimension), spacing })),
  );
  const largest = cones.reduce((most, { spacing }) => Math.max(most, spacing), 0);
  return { grading: { largest, slope, cones }, spacing: spacingAmong(nodes), nodes, count: given.points.length };
}
