import { spacingFor, type Domain, type Point, type Sites, type Spacing } from "@rbf/core";
import { asShape, boundaryCones, gradedSpacing } from "@rbf/geometry";
import { conditionSampler, type ScalarProblem } from "./scalar.js";

export interface Layout {
  /** The fastest that the spacing may grow with distance. */
  readonly slope: number;
  /** Corners at which the solution is not smooth. */
  readonly singular?: readonly Point[];
  /** Towards those, the spacing falls as this power of the distance. */
  readonly power?: number;
  /** The spacing on the boundary, as a share of that far inside. */
  readonly wall?: number;
}

/** The corners at which the slope is unbounded, by their angle, their conditions or a jump in the values. */
export function singularCorners({ domain, conditions, posed }: ScalarProblem): Point[] {
  const { corners } = asShape(domain);
  const sites = {
    points: Float64Array.from(corners.flatMap(({ point }) => [...point, ...point])),
    normals: new Float64Array(4 * corners.length),
  };
  const rim = domain.boundaryQuadrature(() => domain.size / 10, 2);
  const valuesAt = (at: Required<Sites>, pieces: ArrayLike<number>): Float64Array => {
    const { value, data } = conditionSampler(conditions, at, pieces, false)(posed.time?.[1]);
    return data.map((given, i) => (conditions[pieces[i]].isValue ? given / value[i] : NaN));
  };
  const ends = valuesAt(
    sites,
    corners.flatMap(({ pieces }) => pieces),
  );
  const all = valuesAt(rim, rim.pieces).filter(Number.isFinite).sort();
  const range = all[all.length - 1] - all[0] + 1e-9 * Math.abs(all[0]);
  return corners
    .filter(({ angle, pieces: [before, after] }, k) => {
      const exponent = Math.PI / angle / (conditions[before].isValue === conditions[after].isValue ? 1 : 2);
      return exponent < 0.85 || Math.abs(ends[2 * k] - ends[2 * k + 1]) > 1e-3 * range;
    })
    .map(({ point }) => point);
}

/** The count at which bends and thin parts get the shares below. With more nodes, everything shrinks in proportion. */
const referenceCount = 500;
const shares = { convexRadius: 0.5, concaveRadius: 0.35, thickness: 0.4, extent: Infinity };

/** A spacing that gives about `count` nodes, closer at bends, thin parts and singular corners. */
export function spacingOf(
  domain: Domain,
  count: number,
  { slope, singular = [], power = 0.6, wall = 1 }: Layout,
): Spacing {
  const largest = spacingFor(domain, referenceCount);
  const cones = boundaryCones(domain, shares).map((cone) => ({
    ...cone,
    spacing: Math.max(cone.spacing, largest / 100),
  }));
  const features = gradedSpacing(domain, { largest, slope, cones });
  const reach = Math.sqrt(domain.measure / Math.max(4, singular.length));
  const tips = singular.map((point) => ({ point, spacing: 0 }));
  const distanceToTip = gradedSpacing(domain, { largest: reach, slope: 1, cones: tips });
  const layer = 0.25 * Math.sqrt(domain.measure);
  const scaledTo = (h: number): Spacing => {
    const finest = h * Math.max(2e-3, Math.min(0.5, (h / reach) ** (power / (1 - power))));
    return (point) => {
      const depth = wall < 1 ? Math.min(1, domain.nearestBoundary(point).distance / layer) : 1;
      const usual = h * Math.min(features(point) / largest, wall + (1 - wall) * depth);
      if (tips.length === 0) return usual;
      const r = distanceToTip(point);
      return Math.min(usual, finest + Math.min(slope * r, h * (r / reach) ** power));
    };
  };
  let h = spacingFor(domain, count);
  for (let round = 0; round < 4; round++) {
    const spacing = scaledTo(h);
    const coarser: Spacing = (point) => Math.sqrt(Math.max(1, count / 1000)) * spacing(point);
    const measure = ({ points, weights }: { points: Float64Array; weights: Float64Array }, dimension: number): number =>
      weights.reduce((sum, weight, i) => sum + weight / spacing(points.subarray(2 * i, 2 * i + 2)) ** dimension, 0);
    // The front packs about 0.93 nodes into the square of a spacing.
    const found =
      0.93 * measure(domain.interiorQuadrature(coarser, 2), 2) +
      0.5 * measure(domain.boundaryQuadrature(coarser, 1), 1);
    h *= Math.min(1.6, Math.sqrt(found / count));
  }
  return scaledTo(h);
}
