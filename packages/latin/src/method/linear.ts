// Hands a linear problem to the strategies of the linear solver.
import {
  conditionsOf,
  constantValue,
  differentiate,
  isZero,
  termsOf,
  unknown,
  usesVariable,
  type Posed,
} from "@rbf/core";
import { solveLinear, type Strategy } from "../linear/solve.js";
import { siteFor } from "../nonlinear/directions.js";
import type { LatinProblem, LatinResult } from "../nonlinear/solve.js";
import { gradientOf, withoutGradient } from "./formulas.js";
import type { Model } from "./model.js";
import { unfit } from "./reading.js";

export function checkLinear(problem: Posed, { conservation: { stored, flux, reaction } }: Model): void {
  const [name] = problem.unknowns;
  const slopes = flux.map((part, axis) => differentiate(part, gradientOf(name)[axis]));
  const isPlain =
    !problem.features.has("nonlinear") &&
    isZero(reaction) &&
    !usesVariable(stored, "t") &&
    constantValue(differentiate(stored, unknown(name))) !== undefined &&
    flux.every(
      (part, axis) =>
        termsOf(part).length === 1 &&
        isZero(withoutGradient(part, name)) &&
        constantValue(slopes[axis]) !== undefined &&
        slopes[axis].key === slopes[0].key,
    ) &&
    conditionsOf(problem).every(
      ({ residual }) => new Set(termsOf(residual).map((term) => term.unknown.key === unknown(name).key)).size === 1,
    );
  if (!isPlain)
    throw unfit("a strategy needs linear diffusion with constant coefficients, and values or fluxes on the boundary");
}

export function solveByStrategy(
  given: LatinProblem,
  strategy: Strategy,
  rank?: number,
): Pick<LatinResult, "operators" | "values" | "mismatches" | "failure" | "factorisations"> & { gap?: number } {
  const { space, boundary, times, initial, source, storage, flux, tol, tick } = given;
  const [site, sigma] = [siteFor(2), new Float64Array(1)];
  flux.value(Float64Array.of(1), site, sigma);
  const capacity = storage ? storage.value(1, site) - storage.value(0, site) : 0;
  const steps = times ? times.length - 1 : 0;
  const time = times ? ([times[0], times[steps]] as const) : undefined;
  const result = solveLinear({
    space,
    boundary,
    time,
    steps,
    initial,
    source,
    capacity,
    conductivity: sigma[0],
    strategy,
    rank,
    tol,
    tick,
  });
  return { ...result, mismatches: [result.residuals.slice(1)], gap: result.gaps?.at(-1) };
}
