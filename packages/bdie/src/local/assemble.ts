import { cloudOf, LocalSpace, Neighborhoods } from "@rbf/collocation";
import { isZero, type Expression } from "@rbf/core";
import { asShape, PointTree, type NodeSet } from "@rbf/geometry";
import { addScaled, dot, sparseMatrix, type SparseMatrix } from "@rbf/linalg";
import { conditionSampler, sampler, type ScalarProblem } from "../problems/scalar.js";
import {
  centre,
  discOf,
  discRule,
  localInterpolant,
  lowerTerms,
  type LocalScheme,
  type StencilTerm,
} from "./weights.js";

export interface LocalSettings extends LocalScheme {
  readonly neighbors: number;
  /** The radius of each disc, as a share of the distance to the nearest node. */
  readonly radius: number;
  readonly flux: "ghost" | "hermite";
  /** Whether a stencil with unsound weights is replaced by a polyharmonic one. */
  readonly guard: boolean;
}

/**
 * Flat Gaussians are polynomial interpolation, which swings wildly on lopsided or graded stencils. On even nodes the
 * Laplacian's weights sum in size to under 3 times the centre's, so 4 times marks a stencil to distrust.
 */
const isSound = (weights: Float64Array): boolean =>
  weights.reduce((sum, weight) => sum + Math.abs(weight), 0) < -4 * weights[0];

/** The highest degree with at most half as many monomials as a stencil has nodes. */
export const splineDegree = (size: number): number => Math.floor(Math.sqrt(size + 0.25) - 1.5);

export interface LocalSystem {
  /** Between the nodes, splines are as accurate as the Gaussians and far quicker to evaluate. */
  readonly space: LocalSpace;
  readonly matrix: SparseMatrix;
  /** What the eigenvalue multiplies. */
  readonly weight: SparseMatrix | undefined;
  readonly right: Float64Array;
  /** 1 in the rows of the equation, and 0 in those of conditions. */
  readonly isEquation: Float64Array;
  /** How many stencils the guard replaced. */
  readonly replaced: number;
}

/**
 * One row for each node of a problem whose diffusion is 1. No disc fits round a node on the boundary, so where a flux is
 * given the equation holds there in the limit of a vanishing disc, and a ghost outside takes the further row.
 */
export function assembleLocal(
  problem: ScalarProblem,
  nodes: NodeSet,
  settings: LocalSettings,
  tick: (fraction: number) => void,
): LocalSystem {
  const { domain, conditions, drift, reaction, weight, source, posed } = problem;
  const { boundary } = nodes;
  const onBoundary = boundary.weights.length;
  const hasFlux = (node: number): boolean => node < onBoundary && !conditions[boundary.pieces[node]].isValue;
  const isHermite = (node: number): boolean => settings.flux === "hermite" && hasFlux(node);
  const ghosts = Array.from(boundary.pieces, (_, i) => (hasFlux(i) && !isHermite(i) ? { offset: 0.8 } : undefined));
  const cloud = cloudOf(asShape(domain), nodes, ghosts);
  const widest = Math.max(settings.neighbors, Math.min(2 * settings.neighbors, 56));
  const neighborhoods = new Neighborhoods(cloud, widest, () => tick(0));
  const [stencils, wide] = [neighborhoods.stencils(settings.neighbors), neighborhoods.stencils(widest)];
  const { value, slope, data } = conditionSampler(conditions, boundary, boundary.pieces)();
  const conditionTerms = (i: number): StencilTerm[] => {
    const drift = [0, 1].map((axis) => Float64Array.of(slope[i] * boundary.normals[2 * i + axis]));
    return lowerTerms(centre, Float64Array.of(1), { drift, reaction: value.subarray(i, i + 1) });
  };
  const present = (group: readonly Expression[]): boolean => !group.every(isZero);
  const [hasDrift, hasReaction, hasWeight] = [drift, [reaction], [weight]].map(present);
  const sample = sampler([...drift, reaction, weight, source], posed.equations[0].path);
  const [rule, tree] = [discRule(settings.neighbors), new PointTree(nodes.points, 2)];
  const [nearest, squared] = [new Int32Array(2), new Float64Array(2)];

  const [right, isEquation] = [new Float64Array(cloud.count), new Float64Array(cloud.count)];
  const [entries, weighted]: (Float64Array | undefined)[][] = [[], []];
  const datumOf = (member: number): StencilTerm[] | undefined =>
    isHermite(member) ? conditionTerms(member) : undefined;
  let replaced = 0;
  for (let i = 0; i < nodes.count; i++) {
    if (i % 64 === 0) tick(i / nodes.count);
    if (i < onBoundary && !hasFlux(i)) {
      [entries[i], right[i]] = [Float64Array.of(1), data[i] / value[i]];
      continue;
    }
    const write = (row: number, weights: Float64Array, given: number): Float64Array => {
      const members = neighborhoods.around(i, weights.length);
      right[row] = weights.reduce(
        (sum, entry, j) => (isHermite(members[j]) ? sum - entry * data[members[j]] : sum),
        given,
      );
      return (entries[row] = weights.map((entry, j) => (isHermite(members[j]) ? 0 : entry)));
    };
    const point = nodes.points.subarray(2 * i, 2 * i + 2);
    tree.nearest(point, nearest, squared);
    const radius =
      i < onBoundary
        ? 0
        : Math.min(settings.radius * Math.sqrt(squared[1]), 0.999 * domain.nearestBoundary(point).distance);
    const { offsets, weights, laplacian } = discOf(rule, radius);
    let local = localInterpolant(stencils, i, settings, datumOf);
    if (isHermite(i)) {
      write(i, local.weights([[centre, Float64Array.of(1), [0, 0]]]), 0)[0] = -1;
      continue;
    }
    let row = local.weights(laplacian);
    if (settings.guard && !isSound(row)) {
      local = localInterpolant(wide, i, { kernel: "polyharmonic", degree: splineDegree(wide.size) }, datumOf);
      row = local.weights(laplacian);
      replaced++;
    }
    const [bx, by, c, m, f] = sample({ points: offsets.map((offset, at) => offset + point[at & 1]) });
    const lower = lowerTerms(offsets, weights, {
      drift: hasDrift ? [bx, by] : undefined,
      reaction: hasReaction ? c : undefined,
    });
    write(i, addScaled(row, 1, local.weights(lower)), dot(weights, f));
    if (i < onBoundary) write(cloud.ghostOf[i], local.weights(conditionTerms(i)), data[i]);
    if (hasWeight) weighted[i] = local.weights(lowerTerms(offsets, weights, { reaction: m }));
    isEquation[i] = 1;
  }
  const gathered = (entry: (row: number, j: number, member: number) => number): SparseMatrix =>
    sparseMatrix(
      cloud.count,
      cloud.count,
      (row, add) =>
        neighborhoods
          .around(cloud.nodeOf[row], entries[row]?.length ?? 0)
          .forEach((member, j) => add(member, entry(row, j, member))),
      cloud.count * settings.neighbors,
    );
  return {
    space: new LocalSpace(neighborhoods, { dimension: 2, neighbors: wide.size, degree: splineDegree(wide.size) }),
    matrix: gathered((row, j) => entries[row]?.[j] ?? 0),
    weight: hasWeight ? gathered((row, j, member) => (isHermite(member) ? 0 : (weighted[row]?.[j] ?? 0))) : undefined,
    right,
    isEquation,
    replaced,
  };
}
