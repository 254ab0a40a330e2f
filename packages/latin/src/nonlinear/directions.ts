// The search directions are typical slopes of the laws over the values that the solution takes.
import { formatPoint, invalid } from "@rbf/core";
import type { Bounded } from "../spaces/space.js";
import type { FluxLaw, FluxSite, Site, StorageLaw } from "./laws.js";

export interface Laws {
  /** A steady problem has none. */
  readonly storage?: StorageLaw;
  readonly flux: FluxLaw;
  /** What is made in each unit of volume, whatever u is. */
  readonly source?: (site: Site) => number;
  /** What is made besides, depending on u or its gradient. */
  readonly reaction?: (u: number, gradient: Float64Array, site: Site) => number;
}

export interface Directions {
  /** c₀ at the nodes and k₀ at the flux points. */
  readonly storage: Float64Array;
  readonly flux: Float64Array;
  /** How much the reaction and each wall's inflow fall as u rises. So much of them is taken into the global stage. */
  readonly reaction: Float64Array;
  readonly films: Float64Array;
}

export interface Extent {
  readonly low: number;
  readonly high: number;
  /** A typical |g|. */
  readonly steepness: number;
  readonly time: number;
}

const samples = 10;
/** A slope below this share of the largest counts as that much: where a law is flat, no direction is right. */
const flattest = 1 / 30;

/** The geometric mean of the small and the large slopes, the extremes left out: one of them may be a jump. */
function typical(slopes: Float64Array): number {
  const sorted = slopes.map((slope) => (slope > 0 && slope < Infinity ? slope : 0)).sort();
  const large = sorted[samples - 2] || sorted[samples - 1];
  return Math.sqrt(large * Math.max(sorted[1], flattest * large));
}

/** A node within a jump moves through it at a pace in proportion to c₀, so a jump pulls c₀ up, within limits. */
function typicalStorage(slopes: Float64Array): number {
  const [usual, steepest] = [typical(slopes), Math.max(...slopes)];
  return steepest > 3 * usual ? Math.min(steepest, 64 * usual) : usual;
}

export const siteFor = (dimension: number): FluxSite => ({
  point: new Float64Array(dimension),
  time: 0,
  u: 0,
  low: 0,
  high: 0,
});

export function moveSite(site: Site, points: Float64Array, i: number): void {
  const { point } = site;
  for (let axis = 0; axis < point.length; axis++) point[axis] = points[i * point.length + axis];
}

/** Slopes of the laws at one site, between even values of u or g. Each call overwrites those of the last. */
interface Probes {
  readonly site: FluxSite;
  secants(law: (u: number) => number): Float64Array;
  /** The u to which a slope belongs. */
  valueAt(k: number): number;
  storage(): Float64Array;
  reaction(): Float64Array;
  flux(): Float64Array;
}

function probes(
  { dimension }: Bounded,
  { storage, flux, reaction }: Laws,
  { low, high, steepness, time }: Extent,
): Probes {
  const site = { ...siteFor(dimension), time };
  const [g, sigma, slopes] = [new Float64Array(dimension), new Float64Array(dimension), new Float64Array(samples)];
  const step = (high - low) / samples;
  const secants = (law: (u: number) => number): Float64Array => {
    for (let k = 0, before = law(low); k < samples; k++) {
      const value = law(low + (k + 1) * step);
      slopes[k] = (value - before) / step;
      before = value;
    }
    return slopes;
  };
  const conduction = (slope: number, axis: number): number => {
    g.fill(0)[axis] = slope;
    flux.value(g, site, sigma);
    return sigma[axis];
  };
  return {
    site,
    secants,
    valueAt: (k: number): number => low + (k + 0.5) * step,
    storage: () => secants((u) => storage?.value(u, site) ?? 0),
    reaction: () => secants((u) => -(reaction?.(u, g.fill(0), site) ?? 0)),
    flux(): Float64Array {
      for (let k = 0; k < samples; k++) {
        site.u = site.low = site.high = low + (k + 0.5) * step;
        const slope = steepness * 0.2 * (1 + ((3 * k) % samples));
        slopes[k] = (conduction(slope, k % dimension) - conduction(0.8 * slope, k % dimension)) / (0.2 * slope);
      }
      return slopes;
    },
  };
}

export const geometricMean = (values: Float64Array): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export function chooseDirections(space: Bounded, laws: Laws, given: Extent): Directions {
  // Uniform data show no range yet. A wrong guess at one costs only iterations, and is put right when they drag.
  const margin = given.high > given.low ? 0 : 1e-2 * Math.abs(given.low) || 1;
  const probe = probes(space, laws, {
    ...given,
    low: given.low - margin,
    high: given.high + margin,
    steepness: given.steepness || 1,
  });
  const each = (points: Float64Array, choose: () => number): Float64Array =>
    new Float64Array(points.length / space.dimension).map((_, i) => (moveSite(probe.site, points, i), choose()));
  const positive = (values: Float64Array): Float64Array => {
    const least = values.reduce((most, value) => Math.max(most, value), 0) * 1e-8 || 1;
    return values.map((value) => Math.max(value, least));
  };
  // A lagged term converges if its direction is above half its largest slope.
  const middle = (slopes: Float64Array): number =>
    Math.max(0, (Math.max(...slopes) + Math.max(0, Math.min(...slopes))) / 2) || 0;
  const flux = positive(each(space.fluxPoints, () => typical(probe.flux())));
  return {
    storage: positive(each(space.nodes, () => (laws.storage ? typicalStorage(probe.storage()) : 1))),
    flux: space.laplacian ? flux.fill(geometricMean(flux)) : flux,
    reaction: each(space.nodes, () => (laws.reaction ? middle(probe.reaction()) : 0)),
    films: Float64Array.from(space.open, ({ inflow }) => middle(probe.secants((u) => -inflow(given.time, u)))),
  };
}

/** Throws where a law falls within the extent by more than the overshoot of a discrete solution explains. */
export function checkMonotone(space: Bounded, laws: Laws, extent: Extent): void {
  if (!(extent.high - extent.low > 1e-9 * Math.abs(extent.high))) return;
  const probe = probes(space, laws, extent);
  const check = (points: Float64Array, slopesAt: () => Float64Array, fault: string): void => {
    const count = points.length / space.dimension;
    for (let i = 0; i < count; i += Math.ceil(count / 200)) {
      moveSite(probe.site, points, i);
      const slopes = slopesAt();
      const most = slopes.reduce((largest, slope) => Math.max(largest, slope || 0), 0);
      const k = slopes.findIndex(
        (slope, at) => slope < -0.01 * most || (Number.isNaN(slope) && at > 0 && at < samples - 1),
      );
      if (k < 0) continue;
      const where = `near u = ${Number(probe.valueAt(k).toPrecision(3))}, at ${formatPoint(probe.site.point)}`;
      throw invalid(`The law is not monotone: ${Number.isNaN(slopes[k]) ? "it has no value" : fault} ${where}.`, {
        remedy: "Check its signs and its range of validity.",
      });
    }
  };
  if (laws.storage) check(space.nodes, probe.storage, "what is stored falls as u rises");
  check(space.fluxPoints, probe.flux, "the conductivity is negative, or the flux falls as the gradient steepens,");
}
