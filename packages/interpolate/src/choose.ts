import { RbfError } from "@rbf/core";
import type { Candidate } from "./candidates.js";
import { boxOf, evenSpacing, sidesOf } from "./data/axes.js";
import type { Prepared } from "./data/prepare.js";
import { valueScale } from "./data/samples.js";
import { latticeMinimum, type Range } from "./search.js";
import type { Setting } from "./surfaces/expansion.js";
import type { Surface } from "./surfaces/surface.js";
import { unlessSingular } from "./surfaces/system.js";
import type { InterpolateOptions } from "./types.js";

/** A smoother kernel swings more between sites, so it must beat a rougher one by this factor. */
const margin = 0.95;
/** A kernel with a kink at each site is chosen only where the others swing so much that it beats them by this factor. */
const kinkPenalty = 1.5;

export const searchesShape = (
  { kernel }: Pick<Candidate, "kernel">,
  { epsilon = "auto" }: InterpolateOptions,
): boolean => kernel.hasShape && epsilon === "auto";

/** Of the entries that are numbers. */
export function rootMeanSquare(errors: Float64Array): number {
  const known = errors.filter((error) => !Number.isNaN(error));
  return Math.sqrt(known.reduce((sum, error) => sum + error * error, 0) / known.length);
}

/** For each column, the setting that predicts the left-out values best. Columns that agree get the same object. */
export function chooseSettings(
  { samples }: Prepared,
  candidates: readonly Candidate[],
  options: InterpolateOptions,
  isStated: boolean,
  leaveOut: (setting: Setting) => ReturnType<Surface["leaveOut"]>,
): Setting[] {
  const { columns } = samples;
  const { epsilon, smoothing = 0 } = options;
  const sides = sidesOf(boxOf(samples.points, samples.dimension));
  const spacing = evenSpacing(sides, samples.count);
  const octaves = Math.log2((Math.hypot(...sides) || 1) / spacing);

  const trials = new Map<string, { setting: Setting; scores?: number[] }>();
  /** A point has log₂ of ε times the spacing, then log₁₀ of the smoothing over the kernel's size, as far as they are sought. */
  const trialAt = (candidate: Candidate, point: readonly number[]): { setting: Setting; scores?: number[] } => {
    const { kernel } = candidate;
    const key = `${kernel.name} ${point}`;
    const shape = searchesShape(candidate, options)
      ? 2 ** point[0] / spacing
      : typeof epsilon === "number"
        ? epsilon
        : 1;
    const size = kernel.hasShape ? 1 : (shape * spacing) ** (kernel.smoothness + 1);
    const amount =
      smoothing === "auto" ? size * 10 ** point[point.length - 1] : typeof smoothing === "number" ? smoothing : 1;
    const trial = trials.get(key) ?? { setting: { ...candidate, epsilon: shape, smoothing: amount, isStated } };
    trials.set(key, trial);
    return trial;
  };
  const scoreAt = (candidate: Candidate, point: readonly number[], c: number): number => {
    const trial = trialAt(candidate, point);
    if (!trial.scores) {
      const errors = unlessSingular(() => leaveOut({ ...trial.setting, isTrial: true }));
      trial.scores = Array.from({ length: columns }, (_, column) => {
        if (!errors) return Infinity;
        // Errors at the level of rounding are all as good, and where no site can be left out the fit is still sound.
        return Math.max(
          rootMeanSquare(errors.filter((_, at) => at % columns === column)) || 0,
          1e-13 * valueScale(samples, column),
        );
      });
    }
    return trial.scores[c];
  };
  const rangesOf = (candidate: Candidate): Range[] => {
    const { hasShape, smoothness } = candidate.kernel;
    const smoothings = hasShape
      ? { from: -12, to: 2, step: 2 }
      : { from: -6, to: 2 + (smoothness + 1) * octaves * Math.log10(2), step: 2 };
    return [
      ...(searchesShape(candidate, options) ? [{ from: -2 * Math.ceil(octaves / 2) - 4, to: 4, step: 2 }] : []),
      ...(smoothing === "auto" ? [smoothings] : []),
    ];
  };

  return Array.from({ length: columns }, (_, c) => {
    if (candidates.length === 1 && rangesOf(candidates[0]).length === 0) return trialAt(candidates[0], []).setting;
    const ranked = candidates.map((candidate) => {
      const point = latticeMinimum(rangesOf(candidate), (at) => scoreAt(candidate, at, c));
      return {
        setting: trialAt(candidate, point).setting,
        score: scoreAt(candidate, point, c) * (candidate.kernel.smoothness === 0 ? kinkPenalty : 1),
      };
    });
    const best = ranked.reduce((rougher, next) => (next.score < margin * rougher.score ? next : rougher));
    if (best.score < Infinity || !searchesShape(candidates[0], options)) return best.setting;
    throw new RbfError("singular", `No epsilon lets the ${candidates[0].kernel.name} kernel fit these sites.`, {
      remedy: "Leave `kernel` out, or set `smoothing`.",
    });
  });
}
