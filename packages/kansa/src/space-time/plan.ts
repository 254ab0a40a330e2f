// The basis and the sites of one rung.
import { spacingFor, type Domain, type Posed } from "@rbf/core";
import { asShape, scatterNodes, type BoundaryNodes } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";
import { gaussLegendre } from "@rbf/numerics";
import { chebyshevProducts, radialSeries, type SpaceTimeBasis } from "./bases.js";
import type { SpaceTimeSites } from "./slab.js";

export interface SpaceTimeOptions {
  readonly basis?: "polynomial" | "series";
  readonly degree?: number;
  readonly sourceCount?: number;
  readonly orders?: number;
  readonly enlargement?: number;
  readonly placement?: "outside" | "inside";
  readonly decay?: number;
  readonly slabs?: number;
}

export interface Plan {
  /** Basis functions in a slab. */
  readonly count: number;
  /** The highest degree in time that a slab is trusted with. */
  readonly timeDegree: number;
  readonly nodes: Float64Array;
  readonly options: SpaceTimeOptions;
  basis(duration: number): SpaceTimeBasis;
  sites(duration: number): SpaceTimeSites;
  /** Other sites, which the solve does not see. */
  freshSites(duration: number): SpaceTimeSites;
}

export const isSeries = ({ basis, sourceCount, orders, enlargement, placement, decay }: SpaceTimeOptions): boolean =>
  basis
    ? basis === "series"
    : [sourceCount, orders, enlargement, placement, decay].some((value) => value !== undefined);

const ordersOf = ({ time }: Posed, { orders }: SpaceTimeOptions): number => orders ?? (time ? 8 : 16);

/** A line can afford a high degree in time; elsewhere shorter slabs are cheaper, since they share their factors. */
function timeDegreeOf({ domain, time }: Posed, degree: number): number {
  return time ? Math.min(Math.max(3, Math.ceil(degree / 2) + 1), [10, 6, 4][(domain as Domain).dimension - 1]) : 0;
}

/** The number of basis functions at a level: the degree of the polynomials, or the number of sources. */
export function countAt(problem: Posed, options: SpaceTimeOptions, level: number): number {
  if (isSeries(options)) return level * ordersOf(problem, options);
  return monomialCount(level, (problem.domain as Domain).dimension) * (timeDegreeOf(problem, level) + 1);
}

/** Each point of space at each of the times. */
export function atTimes(points: Float64Array, dimension: number, times: ArrayLike<number>): Float64Array {
  const count = points.length / dimension;
  const product = new Float64Array(count * times.length * (dimension + 1));
  for (let k = 0, at = 0; k < times.length; k++) {
    for (let i = 0; i < count; i++, at += dimension + 1) {
      product.set(points.subarray(i * dimension, (i + 1) * dimension), at);
      product[at + dimension] = times[k];
    }
  }
  return product;
}

function scatter(domain: Domain, count: number, seed: number): { points: Float64Array; wall: BoundaryNodes } {
  const spacing = spacingFor(domain, count);
  // Polynomials swing most at the edge, so the sites crowd there.
  const wall = asShape(domain).boundaryNodes(
    () => spacing / (domain.dimension === 2 ? Math.max(2, Math.sqrt(count) / 12) : 1),
  );
  if (domain.dimension > 1) return { points: scatterNodes(domain, spacing, { seed }).points, wall };
  return { points: domain.interiorQuadrature(() => domain.size, count).points, wall };
}

/** Sources on the boundary, dilated about the middle, or inside. Their times follow the golden ratio, so they wind. */
function sourcesOf(domain: Domain, count: number, { placement, enlargement = 3 }: SpaceTimeOptions): Float64Array {
  const { dimension, bounds } = domain;
  const { points, wall } = scatter(
    domain,
    dimension === 1 ? count : Math.ceil((count * count) / 4) ** (dimension === 2 ? 1 : 0.75),
    0,
  );
  const pool = placement === "inside" ? points : wall.points;
  return new Float64Array(count * dimension).map((_, at) => {
    const axis = at % dimension;
    const value =
      pool[Math.floor(((Math.floor(at / dimension) + 0.5) * pool.length) / dimension / count) * dimension + axis];
    const middle = (bounds.from[axis] + bounds.to[axis]) / 2;
    return placement === "inside" ? value : middle + enlargement * (value - middle);
  });
}

export function planAt(problem: Posed, options: SpaceTimeOptions, level: number, seed: number): Plan {
  const domain = problem.domain as Domain;
  const { dimension, bounds } = domain;
  const series = isSeries(options);
  const count = countAt(problem, options, level);
  const orders = ordersOf(problem, options);
  const timeDegree = series ? (problem.time ? 8 : 0) : timeDegreeOf(problem, level);
  const radius = domain.size / 2 / Math.sqrt(dimension);
  const wanted = Math.max(dimension === 1 ? 24 : 80, Math.ceil(((series ? 1.2 : 2) * count) / (timeDegree + 1)));

  const sitesOn =
    ({ points, wall }: ReturnType<typeof scatter>, instants: number, waves: number) =>
    (duration: number): SpaceTimeSites => {
      const scales = { length: radius / (series ? 2 : waves), time: duration / 4 };
      if (!problem.time) return { interior: points, wall, scales };
      const times = gaussLegendre(instants).points.map((share) => share * duration);
      const repeated = (values: ArrayLike<number>): number[] => [...times].flatMap(() => Array.from(values));
      return {
        scales,
        interior: atTimes(points, dimension, times),
        base: atTimes(points, dimension, [0]),
        wall: {
          points: atTimes(wall.points, dimension, times),
          normals: Float64Array.from(repeated(wall.normals)),
          pieces: Int32Array.from(repeated(wall.pieces)),
        },
      };
    };
  const own = scatter(domain, wanted, seed);
  const sources = series ? sourcesOf(domain, level, options) : undefined;
  const { placement = "outside", enlargement = 3, decay = 0 } = options;
  return {
    count,
    timeDegree,
    nodes: own.points,
    options: series
      ? { basis: "series", sourceCount: level, orders, placement, enlargement, decay }
      : { basis: "polynomial", degree: level },
    basis(duration) {
      if (!sources) return chebyshevProducts(bounds, level, { degree: timeDegree, duration });
      const times = problem.time && new Float64Array(level).map((_, j) => duration * ((j * 0.618033988749895) % 1));
      return radialSeries({ dimension, sources, times, orders, decay: decay * duration, length: radius, duration });
    },
    sites: sitesOn(own, timeDegree + 1, Math.sqrt(2 * level)),
    // What the basis misses is about as fine as its last member, so a residual is weighed at that length.
    freshSites: sitesOn(
      scatter(domain, Math.max(Math.ceil(1.3 * wanted), dimension === 1 ? 200 : 600), seed + 1),
      2,
      level,
    ),
  };
}
