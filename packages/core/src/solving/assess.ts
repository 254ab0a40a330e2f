import type { Posed } from "../problem/types.js";
import { resultDistance } from "./accuracy.js";
import { mainField, type Approximation } from "./method.js";

export type Assessed<Details = unknown> = Approximation<Details> & { readonly errorEstimate: number };

/** Rungs in a row that may fail to improve on the best, once that is past the stage where nothing is resolved. */
const patience = 3;
const resolved = 1e-2;

/**
 * The error left after a change, if the changes go on shrinking by `ratio`, is change·ratio/(1 − ratio). We take twice
 * that, and never trust a lucky rung to have gained more than a factor of 4.
 */
function errorAfter(change: number, changeBefore: number | undefined): number {
  const ratio = changeBefore === undefined ? 0.5 : Math.min(0.85, change / changeBefore || 0);
  return change * Math.max(0.25, (2 * ratio) / (1 - ratio));
}

/** Gives each approximation an error estimate, and ends when they stop improving. Methods that wrap others use it too. */
export function* assess<Details>(
  problem: Posed,
  approximations: Iterable<Approximation<Details>>,
): Generator<Assessed<Details>> {
  let previous: Approximation<Details> | undefined;
  let change: number | undefined;
  let best = Infinity;
  let setbacks = 0;
  for (const approximation of approximations) {
    if (approximation.chosen?.method !== previous?.chosen?.method)
      [previous, change, best] = [undefined, undefined, Infinity];
    let estimate = approximation.errorEstimate;
    if (estimate === undefined && previous) {
      const latest = resultDistance(problem, previous.result, approximation.result).rms;
      [estimate, change] = [errorAfter(latest, change), latest];
    }
    const errorEstimate = estimate === undefined || Number.isNaN(estimate) ? Infinity : estimate;
    yield {
      ...approximation,
      errorEstimate,
      comparison: approximation.comparison ?? (previous && mainField(previous.result)),
    };
    setbacks = errorEstimate < 0.8 * best || best > resolved || approximation.chosen ? 0 : setbacks + 1;
    if (setbacks >= patience) return;
    best = Math.min(best, errorEstimate);
    previous = approximation;
  }
}
