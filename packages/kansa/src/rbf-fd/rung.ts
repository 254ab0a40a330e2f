import {
  cloudOf,
  isFourthOrder,
  LocalSpace,
  Neighborhoods,
  System,
  type Ghost,
  type Model,
  type Patch,
} from "@rbf/collocation";
import type { Field, Request } from "@rbf/core";
import type { NodeSet } from "@rbf/geometry";
import { scatter, type Scattered } from "../collocation/grading.js";
import { degenerateNodes } from "./degenerate.js";
import { shifted, stencilOf, type RbfFdOptions, type Stencil } from "./settings.js";
import { mildConvection, stabiliserOf, strongConvection, type Stabiliser } from "./stabilise.js";

/** One resolution, ready to solve. */
export interface Rung {
  readonly scattered: Scattered;
  readonly stencil: Stencil;
  readonly system: System;
  /** For each body, those of its first unknown. */
  readonly neighbourhoods: readonly Neighborhoods[];
  /** The same rows at the next degree and without stabilisers, against which the solution is checked. */
  sharper(): System;
}

const fluxGhost: Ghost = { offset: 0.2 };
/** Nearer than this, the equation on the boundary can be nearly singular, and time steps explode. */
const valueGhost: Ghost = { offset: 0.7, clearance: 0.6 };
const plateGhost: Ghost = { offset: 0.7 };

function ghostsOf(
  model: Model,
  body: number,
  k: number,
  nodes: NodeSet,
  { peclets }: Stabiliser,
): (Ghost | undefined)[] {
  const isDegenerate = degenerateNodes(model, body, k, nodes);
  return Array.from(nodes.boundary.pieces, (piece, i) => {
    const { conditions } = model.bodies[body].sides[piece];
    const own = conditions[k];
    if (!own || model.orders[k] < 2 || isDegenerate[i]) return undefined;
    if (own.isValue && (peclets[k]?.[i] ?? 0) > mildConvection) return undefined;
    if (isFourthOrder(model)) return plateGhost;
    // Where a steady system mixes the two kinds, one distance for all lets its unknowns share their weights.
    const isValue = model.problem.time ? own.isValue : conditions.every((condition) => condition?.isValue ?? true);
    return isValue ? valueGhost : fluxGhost;
  });
}

export function rungOf(
  model: Model,
  scattered: Scattered,
  degree: number,
  options: RbfFdOptions,
  request: Request,
  coarser?: Field,
  tries = 4,
): Rung {
  const { dimension, unknowns, problem, bodies } = model;
  const stabilisers = scattered.nodes.map((nodes, body) => stabiliserOf(model, body, nodes, coarser));
  const isSwept = stabilisers.some(({ peclets }) =>
    peclets.some((column) => column?.some((peclet) => peclet > strongConvection)),
  );
  const stencil = stencilOf(options, isSwept && options.degree === undefined ? Math.min(4, degree) : degree, model);
  const ticking = (stage: string) => (fraction: number) => request.tick({ stage, nodes: scattered.count, fraction });

  const neighbourhoods = scattered.nodes.map((nodes, body) => {
    const known = new Map<string, Neighborhoods>();
    return unknowns.map((_, k) => {
      const ghosts = ghostsOf(model, body, k, nodes, stabilisers[body]);
      const key = ghosts.map((ghost) => ghost?.offset).join();
      const found =
        known.get(key) ??
        new Neighborhoods(
          cloudOf(bodies[body].shape, nodes, ghosts),
          shifted(stencil, 1, dimension).neighbors,
          ticking("stencils"),
        );
      known.set(key, found);
      return found;
    });
  });
  const starved = neighbourhoods.flat().flatMap(({ starved: indices, cloud: { nodes } }) =>
    indices.map((i) => ({
      point: nodes.points.slice(i * dimension, (i + 1) * dimension),
      spacing: 0.6 * nodes.spacings[i],
    })),
  );
  if (starved.length > 0 && tries > 0) {
    const grading = { ...scattered.grading, cones: [...scattered.grading.cones, ...starved] };
    return rungOf(model, scatter(model, grading, request), degree, options, request, coarser, tries - 1);
  }

  const systemAt = (raise: number, stage: string): System => {
    const patches = scattered.nodes.map((nodes, body): Patch => {
      const known = new Map<Neighborhoods, LocalSpace>();
      const spaces = neighbourhoods[body].map((around, k) => {
        // A helping unknown stands for a derivative, and takes one degree less.
        const by = raise - Number(k >= problem.unknowns.length);
        const space =
          known.get(around) ??
          new LocalSpace(
            around,
            { ...(by === 0 ? stencil : shifted(stencil, by, dimension)), dimension },
            ticking(stage),
          );
        known.set(around, space);
        return space;
      });
      return {
        nodes,
        spaces,
        clouds: neighbourhoods[body].map(({ cloud }) => cloud),
        ...(raise === 0 && stabilisers[body]),
      };
    });
    return new System({ model, patches, spacing: scattered.spacing });
  };
  return {
    scattered,
    stencil,
    system: systemAt(0, "weights"),
    neighbourhoods: neighbourhoods.map(([first]) => first),
    sharper: () => systemAt(1, "estimate"),
  };
}
