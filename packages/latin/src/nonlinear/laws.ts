// A material law is a value and one pointwise solve. None of them makes an array or an object when it is called.
import { checkSchema } from "@rbf/core";
import { risingRoot } from "../rising-root.js";

/** Where and when a law is asked. The object is reused, so read it and do not keep it. */
export interface Site {
  readonly point: Float64Array;
  time: number;
}

/** At a flux point, also the mean, the least and the largest of the nodal values about it. */
export interface FluxSite extends Site {
  u: number;
  low: number;
  high: number;
}

/** What is stored, e(u). It never falls, and may jump. */
export interface StorageLaw {
  value(u: number, site: Site): number;
  /** The u at which e(u) + direction·u = z. */
  solve(z: number, direction: number, site: Site, guess: number): number;
}

/** σ(u, g), which is minus the flux, for the gradient g. */
export interface FluxLaw {
  value(gradient: Float64Array, site: FluxSite, out: Float64Array): void;
  /** Replaces the guess in `gradient` by the g at which σ + direction·g = y. */
  solve(y: Float64Array, direction: number, site: FluxSite, gradient: Float64Array): void;
}

export interface EnthalpyOptions {
  readonly latentHeat: number;
  readonly meltingPoint?: number;
  /** The heat capacities for each unit of volume, 1 by default. */
  readonly solid?: number;
  readonly liquid?: number;
}

/** Latent heat, without smoothing. At the melting point itself the material starts solid. */
export function enthalpy(options: EnthalpyOptions): StorageLaw {
  const positive = { type: "number", min: 0 } as const;
  const keys = { latentHeat: positive, meltingPoint: { type: "number" }, solid: positive, liquid: positive } as const;
  checkSchema({ type: "record", keys, required: ["latentHeat"] }, options);
  const { latentHeat, meltingPoint = 0, solid = 1, liquid = solid } = options;
  return {
    value: (u) => (u > meltingPoint ? latentHeat + liquid * (u - meltingPoint) : solid * (u - meltingPoint)),
    solve(z, direction) {
      const above = z - direction * meltingPoint;
      return (
        meltingPoint + Math.min(above, 0) / (solid + direction) + Math.max(above - latentHeat, 0) / (liquid + direction)
      );
    },
  };
}

export const linearStorage = (capacity: number): StorageLaw => enthalpy({ latentHeat: 0, solid: capacity });

/** Any e(u) that never falls. Naming the values of u at which it jumps only saves time. */
export function monotoneStorage(value: (u: number, site: Site) => number, jumps?: readonly number[]): StorageLaw {
  let here: Site;
  const root = risingRoot((u) => value(u, here), jumps);
  return { value, solve: (z, direction, site, guess) => ((here = site), root(z, direction, guess)) };
}

/**
 * σ = K g + b. `coefficients` writes Kxx, bx, Kyy, by, Kxy and Kyx. Where they switch at one of the ascending `jumps`
 * of u, they are averaged over the values in the cell: a cell that took one side or the other would have no fixed point.
 */
export function affineFlux(
  coefficients: (u: number, site: Site, out: Float64Array) => void,
  jumps: readonly number[] = [],
): FluxLaw {
  const [k, part] = [new Float64Array(6), new Float64Array(6)];
  const load = (site: FluxSite): void => {
    if (jumps.length === 0 || site.low === site.high) return coefficients(site.u, site, k);
    k.fill(0);
    for (let j = 0, from = site.low; from < site.high; j++) {
      const to = j < jumps.length ? Math.min(jumps[j], site.high) : site.high;
      if (to <= from) continue;
      coefficients((from + to) / 2, site, part);
      for (let i = 0; i < 6; i++) k[i] += (part[i] * (to - from)) / (site.high - site.low);
      from = to;
    }
  };
  return {
    value(g, site, out) {
      load(site);
      out[0] = k[0] * g[0] + k[1];
      if (g.length === 1) return;
      out[0] += k[4] * g[1];
      out[1] = k[2] * g[1] + k[3] + k[5] * g[0];
    },
    solve(y, direction, site, g) {
      load(site);
      // An iterate may stray to where a vanishing conductivity is negative. The answer's own range is checked at the end.
      const first = direction + (k[0] > 0 ? k[0] : 0);
      if (g.length === 1) return void (g[0] = (y[0] - k[1]) / first);
      const second = direction + (k[2] > 0 ? k[2] : 0);
      const determinant = first * second - k[4] * k[5];
      g[0] = (second * (y[0] - k[1]) - k[4] * (y[1] - k[3])) / determinant;
      g[1] = (first * (y[1] - k[3]) - k[5] * (y[0] - k[1])) / determinant;
    },
  };
}

/** σ = k g, where k may vanish, or jump at the values of u that are named. */
export function conductivity(k: number | ((u: number, site: Site) => number), jumps: readonly number[] = []): FluxLaw {
  return affineFlux(
    (u, site, out) => void (out[0] = out[2] = typeof k === "number" ? k : k(u, site)),
    [...jumps].sort((a, b) => a - b),
  );
}

/** A law whose σ points along g and rises with it. */
export function alignedFlux(value: FluxLaw["value"]): FluxLaw {
  const [unit, sigma] = [new Float64Array(2), new Float64Array(2)];
  const trials = [new Float64Array(1), new Float64Array(2)];
  let here: FluxSite;
  const root = risingRoot((slope) => {
    const trial = trials[here.point.length - 1];
    for (let axis = 0; axis < trial.length; axis++) trial[axis] = slope * unit[axis];
    value(trial, here, sigma);
    return sigma[0] * unit[0] + sigma[1] * unit[1];
  });
  return {
    value,
    solve(y, direction, site, g) {
      const isPlane = g.length === 2;
      const size = isPlane ? Math.sqrt(y[0] * y[0] + y[1] * y[1]) : y[0];
      unit[0] = isPlane && size > 0 ? y[0] / size : 1;
      unit[1] = isPlane && size > 0 ? y[1] / size : 0;
      here = site;
      const slope = root(size, direction, g[0] * unit[0] + (isPlane ? g[1] * unit[1] : 0));
      for (let axis = 0; axis < g.length; axis++) g[axis] = slope * unit[axis];
    },
  };
}

/** Any |σ| that rises with the steepness |g|. */
export function monotoneFlux(magnitude: (steepness: number, site: FluxSite) => number): FluxLaw {
  return alignedFlux((g, site, out) => {
    const steepness = g.length === 2 ? Math.sqrt(g[0] * g[0] + g[1] * g[1]) : Math.abs(g[0]);
    const ratio = steepness > 0 ? magnitude(steepness, site) / steepness : 0;
    for (let axis = 0; axis < g.length; axis++) out[axis] = ratio * g[axis];
  });
}

/** σ = k |g|ᵖ⁻² g, which is linear at p = 2. */
export function powerLaw(p: number, k = 1): FluxLaw {
  checkSchema({ type: "number", above: 1 }, p, ["p"]);
  return monotoneFlux((steepness) => k * steepness ** (p - 1));
}
