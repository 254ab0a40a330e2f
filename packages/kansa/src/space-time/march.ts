// Cuts the time span into slabs that one basis can hold.
import {
  residualsOf,
  rootMeanSquare,
  termsOf,
  usesVariable,
  weightedMean,
  type Domain,
  type Posed,
  type Request,
} from "@rbf/core";
import type { LeastSquares } from "@rbf/linalg";
import { abruptTimesOf, distinctWithin } from "@rbf/numerics";
import { atTimes, type Plan } from "./plan.js";
import { factorRows, residualOf, rowsOf, sidesOf, valuesOf, type Slab } from "./slab.js";

interface Marched {
  readonly slabs: readonly Slab[];
  /** Root mean squares over the span, as shares of the spread: of the rows at fresh sites, and of the last term in time. */
  readonly residual: number;
  readonly tail: number;
  readonly solver: LeastSquares;
  readonly factorisations: number;
}

interface Cutting {
  /** So many equal slabs, and no halving. */
  readonly slabs?: number;
  /** A slab is halved while its last term in time is above this share of the spread, but at most `depth` times. */
  readonly tolerance: number;
  readonly depth: number;
}

/** A slab's values at Chebyshev's times, and the size of the last term of their series. */
function survey(
  problem: Posed,
  { nodes, timeDegree }: Plan,
  slab: Slab,
  duration: number,
): { values: Float64Array; tail: number } {
  if (!problem.time) return { values: valuesOf(problem, slab, nodes), tail: 0 };
  const { dimension } = problem.domain as Domain;
  const angles = Array.from({ length: timeDegree + 1 }, (_, k) => (Math.PI * (k + 0.5)) / (timeDegree + 1));
  const times = angles.map((angle) => (duration * (1 + Math.cos(angle))) / 2);
  const values = valuesOf(problem, slab, atTimes(nodes, dimension, times));
  const count = nodes.length / dimension;
  const last = new Float64Array(count).map((_, i) =>
    angles.reduce(
      (sum, angle, k) => sum + (2 * Math.cos(timeDegree * angle) * values[k * count + i]) / angles.length,
      0,
    ),
  );
  return { values, tail: Math.hypot(...last) / Math.sqrt(count) };
}

/** The spread about the mean over slabs, each given by its mean, its own spread and its length. A constant has its size. */
function spreadOf(parts: readonly { mean: number; spread: number; duration: number }[]): number {
  const [means, spreads, weights] = (["mean", "spread", "duration"] as const).map((key) =>
    parts.map((part) => part[key]),
  );
  const mean = weightedMean(means, weights);
  const spread = Math.hypot(rootMeanSquare(means, weights, mean), rootMeanSquare(spreads, weights));
  return spread > 1e-9 * Math.abs(mean) ? spread : Math.abs(mean) || 1;
}

export function march(problem: Posed, plan: Plan, cutting: Cutting, request: Request): Marched {
  const span = problem.time ?? [0, 1];
  const whole = span[1] - span[0];
  const formulas = residualsOf(problem);
  const isAutonomous = !formulas.flatMap(termsOf).some(({ coefficient }) => usesVariable(coefficient, "t"));
  const { slabs: stated } = cutting;
  const cuts = stated
    ? Array.from({ length: stated }, (_, k) => span[0] + (whole * k) / stated)
    : abruptTimesOf(formulas, span);
  const edges = [span[0], ...(problem.time ? distinctWithin(cuts, span) : []), span[1]];
  const tick = (fraction: number): void => request.tick({ stage: "slabs", nodes: plan.count, fraction });
  const solvers = new Map<string, LeastSquares>();
  const done: { slab: Slab; duration: number; mean: number; spread: number; tail: number; residual: number }[] = [];
  let [factorisations, scale] = [0, 0];
  let solver!: LeastSquares;

  for (let k = 1; k < edges.length; k++) {
    const length = edges[k] - edges[k - 1];
    for (let [covered, depth] = [0, 0]; covered < 1; ) {
      const [start, duration] = [edges[k - 1] + covered * length, length / 2 ** depth];
      const progress = (): void => tick((start - span[0]) / whole);
      progress();
      const [basis, before] = [plan.basis(duration), done.at(-1)?.slab];
      const rows = rowsOf(problem, plan.sites(duration), start, before);
      const key = duration.toPrecision(12);
      const known = isAutonomous ? solvers.get(key) : undefined;
      solver = known ?? factorRows(problem, rows, basis, { damping: 1e-14, tick: progress });
      if (!known) factorisations++;
      // The factors are large, and slabs return only to the last few lengths.
      solvers.delete(key);
      if (isAutonomous) solvers.set(key, solver);
      if (solvers.size * plan.count ** 2 > 1.2e7) solvers.delete(solvers.keys().next().value as string);

      const slab = { start, basis, coefficients: solver.solve(sidesOf(rows)) };
      const { values, tail } = survey(problem, plan, slab, duration);
      const ones = values.map(() => 1);
      const mean = weightedMean(values, ones);
      const part = { slab, duration, mean, spread: rootMeanSquare(values, ones, mean), tail };
      scale = Math.max(scale, spreadOf([...done, part]));
      // The first slabs may be rough, as the data often are at the start: they count for little and it soon decays.
      const allowed = cutting.tolerance * scale * (whole / (start - span[0] + duration)) ** 0.5;
      if (tail > allowed && !stated && depth < cutting.depth) {
        depth++;
        continue;
      }
      done.push({
        ...part,
        residual: residualOf(problem, slab, rowsOf(problem, plan.freshSites(duration), start, before)),
      });
      covered += 2 ** -depth;
      if (depth > 0 && tail * 2 ** (plan.timeDegree - 1) < allowed && covered % 2 ** (1 - depth) === 0) depth--;
    }
  }
  const overall = (key: "tail" | "residual"): number =>
    rootMeanSquare(
      done.map((part) => part[key]),
      done.map(({ duration }) => duration),
    ) / spreadOf(done);
  return {
    slabs: done.map(({ slab }) => slab),
    residual: overall("residual"),
    tail: overall("tail"),
    solver,
    factorisations,
  };
}
