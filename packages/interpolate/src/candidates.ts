import { invalid, suggestName, type Warning } from "@rbf/core";
import { kernelNames, monomialCount, namedKernel, polyharmonic, type Kernel } from "@rbf/kernels";
import type { Prepared } from "./data/prepare.js";
import { gather, spreadSample, subset } from "./data/samples.js";
import { ontoSphere } from "./data/sphere.js";
import { chooseAnchors } from "./surfaces/anchors.js";
import { fixing, globalTrend, trendMatrix, trendRank } from "./surfaces/trend.js";
import type { InterpolateOptions } from "./types.js";
import { warn } from "./warnings.js";

export interface Candidate {
  readonly kernel: Kernel;
  readonly degree: number;
}

/** The kernel that the options fix. A stated amount of smoothing or shape means something only for one, SciPy's default. */
export function statedKernel({
  kernel,
  smoothing = 0,
  epsilon = "auto",
  gradients,
}: InterpolateOptions): Kernel | undefined {
  if (kernel === undefined)
    return (smoothing === 0 || smoothing === "auto") && epsilon === "auto"
      ? undefined
      : polyharmonic(gradients ? 3 : 2);
  const found = typeof kernel === "string" ? namedKernel(kernel) : kernel;
  if (typeof found?.radial !== "function") {
    throw invalid(`There is no kernel "${kernel}".`, {
      path: ["kernel"],
      remedy: suggestName(String(kernel), kernelNames),
    });
  }
  if (gradients && found.smoothness < 2) {
    throw invalid(`The ${found.name} kernel is not smooth enough to fit gradients.`, {
      path: ["kernel"],
      remedy: "Use cubic or a smoother one.",
    });
  }
  return found;
}

/** Points among the sites: midway between pairs of them. */
function midpoints({ samples: { points, dimension, count }, frame }: Prepared): Float64Array {
  const some = spreadSample(count, 64);
  const [first, second] = [
    gather(points, dimension, some),
    gather(
      points,
      dimension,
      some.map((_, k) => some[(k * k + 1 + 7 * k) % some.length]),
    ),
  ];
  const middles = first.map((x, at) => (x + second[at]) / 2);
  for (let at = 0; frame.onSphere && at < middles.length; at += 3)
    middles.set(ontoSphere([...middles.subarray(at, at + 3)]), at);
  return middles;
}

/** Large sets are judged on this many of their sites. */
const mostJudged = 20_000;

/** Whether the sites fix a polynomial at all, and how well among them. */
function judge(prepared: Prepared, degree: number): { terms: number; isFixed: boolean; leverage: number } {
  const { samples, frame } = prepared;
  const some = samples.count > mostJudged ? subset(samples, spreadSample(samples.count, mostJudged)) : samples;
  const trend = globalTrend(some, degree, frame.onSphere);
  // On the whole sphere, x² + y² + z² = 1 ties the polynomials together.
  const isTied = frame.onSphere && trendRank(trend) === 3 && degree > 1;
  const terms = isTied ? (degree + 1) ** 2 : Math.round(monomialCount(degree, trendRank(trend)));
  if (terms > some.count || degree < 0) return { terms, isFixed: degree < 0, leverage: degree < 0 ? 0 : Infinity };
  const polynomials = trendMatrix(trend, some);
  const { leverages } = fixing(trend, polynomials, midpoints(prepared));
  return {
    terms,
    isFixed: chooseAnchors(polynomials).anchors.length >= terms,
    leverage: leverages[isTied ? 1 : Math.min(degree, 3)],
  };
}

function checkDegree(
  prepared: Prepared,
  degree: number,
  { neighbors = Infinity, degree: stated }: InterpolateOptions,
  warnings: Warning[],
): void {
  const { count } = prepared.samples;
  const { terms, isFixed, leverage } = judge(prepared, degree);
  const polynomial = `a polynomial of degree ${degree}`;
  if (terms > Math.min(count, neighbors)) {
    const have = count < neighbors ? `there are only ${count}` : `\`neighbors\` is ${neighbors}`;
    throw invalid(`Too few sites: ${polynomial} needs ${terms} distinct sites, and ${have}.`, {
      remedy: "Lower `degree`, or use a less smooth kernel.",
    });
  }
  const cause = "The sites lie on or near a few lines, or one curve or surface, so they";
  if (!isFixed && stated !== undefined)
    throw invalid(`${cause} lack the rank to fix ${polynomial}.`, { remedy: "Lower `degree`." });
  if (!isFixed || leverage > 100) {
    warn(
      warnings,
      "unfixed-polynomial",
      `${cause} ${isFixed ? "barely" : "do not"} fix ${polynomial}. Values away from them are unreliable.`,
      "Lower `degree`, or leave `kernel` out.",
    );
  }
}

/** The highest degree, up to 3, that the sites fix well. Above 1, a system of `room` sites must have two for each term. */
export function wellFixedDegree(prepared: Prepared, room: number): number {
  const isUsable = (degree: number): boolean => {
    const terms = monomialCount(degree, prepared.frame.onSphere ? 2 : prepared.samples.dimension);
    if (terms * (degree > 1 ? 2 : 1) > room) return false;
    const { isFixed, leverage } = judge(prepared, degree);
    return isFixed && leverage <= (degree > 1 ? 3 : 100);
  };
  let most = 0;
  while (most < 3 && isUsable(most + 1)) most++;
  return most;
}

/** The kernels and degrees to try on systems of `room` sites, roughest first. */
export function candidatesFor(
  prepared: Prepared,
  options: InterpolateOptions,
  room: number,
  warnings: Warning[],
): Candidate[] {
  const { count, directions } = prepared.samples;
  const kernel = statedKernel(options);
  if (kernel) {
    const { degree = Math.max(0, kernel.leastDegree) } = options;
    checkDegree(prepared, degree, options, warnings);
    if (degree >= 0 && degree < kernel.leastDegree) {
      warn(
        warnings,
        "low-degree",
        `The ${kernel.name} kernel needs a degree of at least ${kernel.leastDegree} for its fit to be unique.`,
      );
    }
    return [{ kernel, degree }];
  }
  if (count < 2) throw invalid("There are too few sites: a fit needs at least 2 distinct ones.");
  const powers = directions ? [3, 5] : [1, 2, 3, 5];
  if (options.degree !== undefined) {
    const { degree } = options;
    checkDegree(prepared, degree, options, warnings);
    return powers
      .map((power) => ({ kernel: polyharmonic(power), degree }))
      .filter((candidate, k) => k === 0 || candidate.kernel.leastDegree <= degree);
  }
  const most = wellFixedDegree(prepared, room);
  if (most === 0 && prepared.frame.onSphere && room > 2) {
    warn(
      warnings,
      "flat-sites",
      "The sites lie on one circle of the sphere, so they say nothing of values away from it.",
    );
  }
  const all = powers.map((power) => ({
    kernel: polyharmonic(power),
    degree: Math.min(most, Math.ceil(power / 2) - Number(power === 1)),
  }));
  // With only a few sites, cross-validation cannot tell a cone from a plane, and the plane is the better guess.
  const usable = all.filter(
    ({ kernel, degree }) => degree >= kernel.leastDegree && (degree > 0 || most === 0 || count > 10),
  );
  if (usable.length > 0) return usable;
  checkDegree(prepared, 1, options, warnings);
  return [{ kernel: all[0].kernel, degree: 1 }];
}
