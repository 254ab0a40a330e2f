import type { Warning } from "@rbf/core";

import { candidatesFor, statedKernel } from "./candidates.js";
import { chooseSettings, searchesShape } from "./choose.js";
import { boxOf } from "./data/axes.js";
import { readInput } from "./data/input.js";
import { prepare, type Prepared } from "./data/prepare.js";
import { columnOf } from "./data/samples.js";
import { interpolantOf, type LivePart } from "./interpolant.js";
import { choosePlan, leftOut, surfaceMaker } from "./plan.js";
import type { Interpolant, InterpolateOptions, Points, Values } from "./types.js";
import { warn } from "./warnings.js";

/** Enough left-out sites to rank the candidates of a local fit. */
const trialSites = 400;

function fitParts(prepared: Prepared, options: InterpolateOptions, warnings: Warning[]): LivePart[] {
  const { samples, frame, rows } = prepared;
  const kernel = statedKernel(options);
  const isSearch = !kernel || options.smoothing === "auto" || searchesShape({ kernel }, options);
  const plan = choosePlan(prepared, options, isSearch);
  const candidates = candidatesFor(
    prepared,
    options,
    Math.min(samples.count, plan.route === "global" ? Infinity : plan.size),
    warnings,
  );
  if (plan.route === "patches" && !isSearch && options.method !== "patches") {
    const message = `One system for ${samples.count} sites would pass the memory limit, so a partition of unity was used. Its values differ a little from SciPy's.`;
    warn(warnings, "switched-to-patches", message, "Raise `memoryLimit` to have one system.");
  }
  const surfaceOf = surfaceMaker(samples, plan, frame.onSphere);
  const some = leftOut(plan, rows.length, trialSites);
  const isStated = kernel !== undefined || options.degree !== undefined;
  const settings = chooseSettings(prepared, candidates, options, isStated, (trial) =>
    surfaceOf(samples, trial).leaveOut(some),
  );
  return [...new Set(settings)].map((setting) => {
    const own = [...settings.keys()].filter((c) => settings[c] === setting);
    const values = new Float64Array(own.length * samples.count);
    own.forEach((c, k) => values.set(columnOf(samples, c), k * samples.count));
    const part = {
      ...prepared,
      columns: own.map((c) => prepared.columns[c]),
      samples: { ...samples, columns: own.length, values },
      plan,
      setting,
    };
    const surface = surfaceOf(part.samples, setting);
    return { part: { ...part, expansions: surface.expansions(warnings) }, surface };
  });
}

/** Fits a smooth function through values at scattered sites, in any dimension. Look at the result's `warnings`. */
export function interpolate(sites: Points, values: Values, options: InterpolateOptions = {}): Interpolant {
  const input = readInput(sites, values, options);
  const kernel = statedKernel(options);
  const warnings: Warning[] = [];
  if (options.kernel === undefined && typeof options.epsilon === "number") {
    warn(
      warnings,
      "unused-epsilon",
      `No kernel was named, so ${kernel?.name} is used, whose shape \`epsilon\` does not change.`,
    );
  }
  // Without a linear polynomial, a stated kernel is well posed on a line, and SciPy's numbers off the line are kept.
  const mayProject = !kernel || (options.degree ?? kernel.leastDegree) > 0;
  const parts = prepare(input, options, mayProject, warnings).flatMap((prepared) =>
    fitParts(prepared, options, warnings),
  );
  const { dimension, names } = input;
  const boxes = parts.map(({ part }) => boxOf(part.sites, dimension));
  const { low, high } = boxOf(Float64Array.from(boxes.flatMap((box) => [...box.low, ...box.high])), dimension);
  const isPerSite = input.smoothing !== undefined;
  return interpolantOf({ dimension, columns: names, bounds: { from: low, to: high }, isPerSite, warnings }, parts);
}
