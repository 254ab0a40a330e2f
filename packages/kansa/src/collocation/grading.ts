import type { Model } from "@rbf/collocation";
import { spacingFor, type Domain, type Request, type Spacing } from "@rbf/core";
import { boundaryCones, gradedSpacing, scatterNodes, type Grading, type NodeSet, type Resolution } from "@rbf/geometry";

/** Nodes for each body of a model, and the grading that gave them. */
export interface Scattered {
  readonly grading: Grading;
  readonly spacing: Spacing;
  readonly nodes: readonly NodeSet[];
  readonly count: number;
}

/** The grading that resolves each body's boundary, with about `count` nodes where nothing needs more. */
export function firstGrading({ problem, bodies }: Model, count: number, slope: number, shares: Resolution): Grading {
  return {
    largest: spacingFor(problem.domain as Domain, count),
    slope,
    cones: bodies.flatMap(({ shape }) => boundaryCones(shape, shares)),
  };
}

/** The whole spacing times a factor. The slope never steepens. */
export function rescaled({ largest, slope, cones }: Grading, factor: number): Grading {
  return {
    largest: largest * factor,
    slope: slope * Math.min(1, factor),
    cones: cones.map(({ point, spacing }) => ({ point, spacing: spacing * factor })),
  };
}

export function scatter({ problem, bodies }: Model, grading: Grading, request: Request, most?: number): Scattered {
  const spacing = gradedSpacing(problem.domain as Domain, grading);
  const tick = (): void => request.tick({ stage: "nodes" });
  const nodes = bodies.map(({ shape }) => scatterNodes(shape, spacing, { seed: request.seed, most, tick }));
  return { grading, spacing, nodes, count: nodes.reduce((sum, { count }) => sum + count, 0) };
}

/** Scales a grading until it gives about `count` nodes. */
export function scatterAbout(model: Model, grading: Grading, count: number, request: Request): Scattered {
  let [scattered, factor] = [scatter(model, grading, request), 1];
  for (let round = 0; round < 6 && Math.abs(scattered.count / count - 1) > 0.04; round++) {
    factor *= (scattered.count / count) ** (1 / model.dimension);
    scattered = scatter(model, rescaled(grading, factor), request);
  }
  return scattered;
}
