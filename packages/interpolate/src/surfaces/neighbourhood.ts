import { formatPoint, invalid } from "@rbf/core";
import type { PointTree } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";
import type { DenseMatrix } from "@rbf/linalg";
import { subset, type Samples } from "../data/samples.js";
import { ontoSphere } from "../data/sphere.js";
import { fixing, localTrend, reachFrom, trendMatrix, trendRank, type Fixing, type Trend } from "./trend.js";

/** The samples of a local fit. */
export interface Neighbourhood extends Fixing {
  readonly members: Int32Array;
  readonly samples: Samples;
  readonly trend: Trend;
  readonly radius: number;
  readonly polynomials: DenseMatrix;
}

/** What all local fits to one set of sites share. */
export interface Cloud {
  readonly tree: PointTree;
  readonly onSphere: boolean;
  /** The diagonal of the box round the sites. */
  readonly size: number;
}

/** Where a local fit is centred, its degree, and the points at which its polynomial must be well fixed. */
export interface Need {
  readonly centre: readonly number[];
  readonly degree: number;
  readonly probes: Float64Array;
}

export function neighbourhood(
  all: Samples,
  onSphere: boolean,
  members: Int32Array,
  { centre, degree, probes }: Need,
): Neighbourhood {
  const samples = subset(all, members);
  const radius = reachFrom(centre, samples.points) || 1;
  const trend = localTrend(centre, radius, degree, onSphere);
  const polynomials = trendMatrix(trend, samples);
  const { isDependent, leverages } = fixing(trend, polynomials, probes);
  return { members, samples, trend, radius, polynomials, isDependent, leverages };
}

/** The same samples with a lower degree, whose polynomials are the first of the others. */
export function ofDegree(near: Neighbourhood, degree: number): Neighbourhood {
  if (degree === near.trend.degree) return near;
  const { rows, data } = near.polynomials;
  const columns = Math.round(monomialCount(degree, trendRank(near.trend)));
  return {
    ...near,
    trend: { ...near.trend, degree },
    polynomials: { rows, columns, data: data.subarray(0, rows * columns) },
  };
}

const stencils: number[][][] = [];

/** The centre, faces, edges and corners of the cube from −1 to 1; above three dimensions, its centre and faces. */
export function cubePoints(dimension: number): number[][] {
  const count = dimension > 3 ? 2 * dimension + 1 : 3 ** dimension;
  const entry = (k: number, axis: number): number =>
    dimension > 3 ? (k >> 1 === axis ? 2 * (k % 2) - 1 : 0) : (Math.floor(k / 3 ** axis) % 3) - 1;
  return (stencils[dimension] ??= Array.from({ length: count }, (_, k) =>
    Array.from({ length: dimension }, (_, axis) => entry(k, axis)),
  ));
}

function ringDirections(dimension: number): number[][] {
  if (dimension === 2)
    return Array.from({ length: 12 }, (_, k) => [Math.cos((k * Math.PI) / 6), Math.sin((k * Math.PI) / 6)]);
  return cubePoints(dimension).flatMap((point) =>
    point.some((x) => x !== 0) ? [point.map((x) => x / Math.hypot(...point))] : [],
  );
}

/**
 * Adds the samples nearest to ever wider rings until `isFixed` holds. On a survey track the nearest sites all lie on one
 * line, and the rings reach the next track without taking every site on the way. `skipped` is never added.
 */
export function widened(
  all: Samples,
  cloud: Cloud,
  start: Neighbourhood,
  need: Need,
  isFixed: (near: Neighbourhood) => boolean,
  skipped = -1,
): Neighbourhood {
  if (isFixed(start)) return start;
  const members = new Set(start.members);
  const directions = ringDirections(all.dimension);
  // A value and its slopes share a site.
  const found = new Int32Array(all.directions ? all.dimension + 1 : 1);
  let near = start;
  for (
    let round = 0, radius = start.radius;
    radius < 2 * cloud.size && !isFixed(near);
    radius *= ++round < 8 ? 1.5 : 3
  ) {
    for (const direction of directions) {
      const probe = direction.map((x, axis) => need.centre[axis] + radius * x);
      const count = cloud.tree.nearest(cloud.onSphere ? ontoSphere(probe) : probe, found);
      for (const i of found.subarray(0, count)) if (i !== skipped) members.add(i);
    }
    if (members.size > near.members.length) near = neighbourhood(all, cloud.onSphere, Int32Array.from(members), need);
  }
  if (near.isDependent[0]) {
    throw invalid(`There are only gradients, and no values, near ${formatPoint(need.centre)} from the data's centre.`, {
      remedy: "Use the `global` method.",
    });
  }
  return near;
}
