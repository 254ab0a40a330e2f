// The runs of several methods on one problem, measured alike.
import { errorScales, rootMeanSquare, type Distance, type Problem } from "@rbf/core";
import type { Imprint, Run, Rung } from "./climb.js";

export interface Climbed {
  readonly method: string;
  readonly rungs: readonly Rung[];
}

export interface Comparison {
  readonly runs: readonly (Run & { readonly method: string })[];
  /** What the errors were measured against, where the problem has no exact solution. */
  readonly reference?: { readonly method: string; readonly nodes: number; readonly errorEstimate: number };
}

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function distance(problem: Problem, own: Imprint, truth: Imprint): Distance {
  if ("eigenvalues" in own || "eigenvalues" in truth) {
    const [a, b] = [own, truth].map((imprint) =>
      "eigenvalues" in imprint ? imprint.eigenvalues : Float64Array.of(NaN),
    );
    const worst = largest(b.map((value, i) => value - a[i])) / (largest(b) || 1);
    return { rms: worst, max: worst };
  }
  const { weights } = truth;
  const each = truth.fields.flatMap((columns, f) => {
    const misses = columns.map((column, k) => column.map((value, i) => value - own.fields[f][k][i]));
    const errors = misses.map((column) => rootMeanSquare(column, weights));
    const scales = errorScales(problem, columns, weights, errors);
    return scales.map((scale, k) => ({ rms: errors[k] / scale, max: largest(misses[k]) / scale }));
  });
  return { rms: Math.max(...each.map(({ rms }) => rms)), max: Math.max(...each.map(({ max }) => max)) };
}

function withOrders(runs: readonly Run[]): Run[] {
  return runs.map((run, i) => {
    const before = runs[i - 1];
    const order =
      before && Math.log((before.error ?? NaN) / (run.error ?? NaN)) / Math.log(before.spacing / run.spacing);
    return Number.isFinite(order) ? { ...run, order } : run;
  });
}

/**
 * Without an exact solution, the reference is the run with the least estimate, those of `finer` included. No error is
 * then given as less than that estimate, for the reference cannot show it.
 */
export function compare(problem: Problem, climbs: readonly Climbed[], finer: readonly Climbed[] = []): Comparison {
  const [best] = [...climbs, ...finer]
    .flatMap(({ method, rungs }) => rungs.flatMap(({ run, imprint }) => (imprint ? { method, ...run, imprint } : [])))
    .filter(({ errorEstimate }) => Number.isFinite(errorEstimate))
    .sort((a, b) => a.errorEstimate - b.errorEstimate);
  const runs = climbs.flatMap(({ method, rungs }) => {
    const measured = rungs.map(({ run, imprint }) => {
      if (!best || !imprint) return run;
      const { rms, max } = distance(problem, imprint, best.imprint);
      const isShown = !(rms < best.errorEstimate);
      return { ...run, error: isShown ? rms : best.errorEstimate, errorMax: isShown ? max : undefined };
    });
    return withOrders(measured).map((run) => ({
      method,
      ...run,
      order: run.errorMax === undefined ? undefined : run.order,
    }));
  });
  return { runs, reference: best && { method: best.method, nodes: best.nodes, errorEstimate: best.errorEstimate } };
}

/** The quickest run that is at least this accurate. */
export function fastestAt<R extends Run>(runs: readonly R[], accuracy: number): R | undefined {
  return runs.filter(({ error = NaN }) => error <= accuracy).sort((a, b) => a.seconds - b.seconds)[0];
}
