import { invalid, RbfError } from "@rbf/core";
import { PointTree } from "@rbf/geometry";
import { monomialCount } from "@rbf/kernels";
import { statedKernel, wellFixedDegree } from "./candidates.js";
import { boxOf, sidesOf } from "./data/axes.js";
import type { Prepared } from "./data/prepare.js";
import { allIndices, spreadSample, type Samples } from "./data/samples.js";
import { coverOf } from "./surfaces/cover.js";
import type { Expansion, Setting } from "./surfaces/expansion.js";
import { globalSurface } from "./surfaces/global.js";
import { neighborsSurface } from "./surfaces/neighbors.js";
import type { Cloud } from "./surfaces/neighbourhood.js";
import { patchSurface, type Patching } from "./surfaces/patches.js";
import type { Surface } from "./surfaces/surface.js";
import type { InterpolateOptions } from "./types.js";
import { rounded } from "./warnings.js";

/** How the samples are shared out among systems. */
export type Plan =
  | { readonly route: "global" }
  | { readonly route: "neighbors"; readonly size: number }
  | ({ readonly route: "patches" } & Patching);

const defaultMemory = 2e9;

/** A search solves many systems, which takes seconds from about here. Patches pay off later in many dimensions. */
const mostForSearch = (dimension: number): number => (dimension > 3 ? 4000 : 1500);

/** The matrix, its copy that is factored, and the factors. */
const globalBytes = (count: number): number => 24 * count * count;

/** A generous fit to the peak: the copies of the data, and each sample as a member and a weight of several patches. */
const patchBytes = ({ count, dimension, columns }: Samples): number =>
  count * (400 + 80 * dimension + 80 * columns) * Math.max(1, dimension - 2);

function checkMemory(bytes: number, limit: number, what: string, remedy: string): void {
  if (bytes <= limit) return;
  throw new RbfError(
    "too-large",
    `${what} needs about ${rounded(bytes / 1e9)} GB, and the limit is ${rounded(limit / 1e9)} GB.`,
    { remedy },
  );
}

/** `isSearch` is whether anything is left to cross-validation. */
export function choosePlan(prepared: Prepared, options: InterpolateOptions, isSearch: boolean): Plan {
  const { samples, frame, rows } = prepared;
  const { method = "auto", neighbors, memoryLimit = defaultMemory, smoothing = 0 } = options;
  const { count, dimension } = samples;
  const perSite = Math.min(dimension + 1, Math.round(count / rows.length));
  if (neighbors !== undefined) {
    if (method !== "auto") throw invalid(`\`neighbors\` cannot be combined with the ${method} method.`);
    const size = Math.min(count, neighbors * perSite);
    checkMemory(globalBytes(size), memoryLimit, `A fit on ${size} neighbors`, "Use fewer, or leave `neighbors` out.");
    if (neighbors < rows.length) return { route: "neighbors", size };
  }
  const isSmall = globalBytes(count) <= memoryLimit && !(isSearch && count > mostForSearch(dimension));
  if (method === "global" || neighbors !== undefined || (method === "auto" && isSmall)) {
    checkMemory(
      globalBytes(count),
      memoryLimit,
      `One system for ${count} sites`,
      "Use the `patches` method, or raise `memoryLimit`.",
    );
    return { route: "global" };
  }
  checkMemory(
    patchBytes(samples),
    memoryLimit,
    `A partition of unity for ${count} sites`,
    "Raise `memoryLimit`, or fit fewer columns at once.",
  );
  // Sizes from experiment. Smoothing needs more sites to average over, and a stated kernel should stay near one system.
  const isPlanar = frame.onSphere || dimension < 3;
  const usual = isPlanar ? 40 : dimension === 3 ? 60 : 25 * dimension;
  const terms = Math.round(
    monomialCount(options.degree ?? statedKernel(options)?.leastDegree ?? 1, frame.onSphere ? 2 : dimension),
  );
  const size = Math.ceil(
    Math.max(usual * (smoothing !== 0 ? 2.5 : options.kernel ? 1.5 : 1) * Math.min(2, perSite), 2 * terms),
  );
  checkMemory(globalBytes(Math.min(size, count)), memoryLimit, `A patch of ${size} sites`, "Lower `degree`.");
  // A patch that reaches fewer sites than it fits has a margin, which is more accurate and a third slower.
  const isLean = isPlanar && smoothing === 0 && !options.kernel;
  const cover = coverOf(samples.points, dimension, Math.floor((isLean ? 1.5 : 0.8) * size), frame.onSphere);
  return { route: "patches", size, cover, spreadDegree: wellFixedDegree(prepared, Math.min(size, count)) };
}

export type SurfaceMaker = (samples: Samples, setting: Setting, saved?: readonly Expansion[]) => Surface;

/** Makes surfaces over one set of sites, which share one search tree. */
export function surfaceMaker({ points, dimension }: Samples, plan: Plan, onSphere: boolean): SurfaceMaker {
  let made: Cloud | undefined;
  const cloud = (): Cloud =>
    (made ??= {
      tree: new PointTree(points, dimension),
      onSphere,
      size: Math.hypot(...sidesOf(boxOf(points, dimension))),
    });
  return (samples, setting, saved) => {
    if (plan.route === "global") return globalSurface(samples, setting, onSphere, saved);
    return plan.route === "patches"
      ? patchSurface(samples, setting, cloud, plan, saved)
      : neighborsSurface(samples, setting, cloud(), plan.size);
  };
}

/** The values that cross-validation leaves out: all of them, or where each costs a solve, `most` spread through space. */
export function leftOut(plan: Plan, count: number, most: number): Int32Array {
  return plan.route === "global" ? allIndices(count) : spreadSample(count, most);
}
