import { denseMatrix, lu } from "@rbf/linalg";
import { bdfSteps, type Evolution } from "@rbf/numerics";
import {
  checkOptions,
  ErrorMeasure,
  Recorder,
  StepLimit,
  systemFrom,
  type Integration,
  type IntegrationOptions,
} from "./integration.js";
import type { OdeSystem } from "./system.js";
import { termCount } from "./trajectory.js";

/** G(t, u, u′) = 0. Its rows may be constraints. */
export interface ImplicitSystem extends Pick<Evolution, "residual" | "linearise"> {
  readonly constrained: boolean;
}

export function integrateImplicit(system: ImplicitSystem, options: IntegrationOptions): Integration {
  const { time, tolerance = 1e-6, breakpoints, longestStep, tick } = options;
  const { constrained } = system;
  const measure = new ErrorMeasure(options);
  const recorder = new Recorder(options);
  const size = (change: Float64Array, u: Float64Array): number => tolerance * measure.of(change, u, u);
  let state: Float64Array = Float64Array.from(options.initial);
  const limit = new StepLimit(time, 200_000);
  let steps = 0;
  for (const step of bdfSteps(
    { ...system, size },
    { time, initial: [state], tolerance, constrained, breakpoints, longestStep },
  )) {
    const { from, to } = step;
    state = step.at(to);
    recorder.polynomials.fill(0);
    // The first step of a constrained system is a jump onto the constraints.
    if (constrained && steps === 0) state.forEach((value, i) => (recorder.polynomials[i * termCount] = value));
    else {
      for (let power = 0, factor = 1; power <= step.order; factor *= (to - from) / ++power) {
        step.at(from, power).forEach((value, i) => (recorder.polynomials[i * termCount + power] = factor * value));
      }
    }
    if (++steps % 64 === 0) tick?.((to - time[0]) / (time[1] - time[0]));
    if (recorder.record(from, to)) break;
    limit.check(to, steps);
  }
  return recorder.result(time[1], state, steps);
}

/** Integrates a stiff u′ = f(t, u) by backward differentiation formulas. The Jacobian is taken by differences. */
export function integrateStiff(system: OdeSystem | OdeSystem["rate"], options: IntegrationOptions): Integration {
  checkOptions(options);
  const ode = systemFrom(system, options);
  const { least } = new ErrorMeasure(options);
  const rateAt = (t: number, u: Float64Array): Float64Array => {
    const rate = new Float64Array(u.length);
    ode.rate(t, u, rate);
    return rate;
  };
  const implicit: ImplicitSystem = {
    constrained: false,
    residual: (t, [u, slope]) => rateAt(t, u).map((rate, i) => slope[i] - rate),
    linearise(t, [u], alpha) {
      const here = rateAt(t, u);
      const columns = Array.from(u, (value, j) => {
        const nudge = 1e-8 * Math.max(Math.abs(value), least[j]);
        return rateAt(t, u.with(j, value + nudge)).map((rate, i) => (rate - here[i]) / nudge);
      });
      return lu(denseMatrix(u.length, u.length, (i, j) => (i === j ? alpha : 0) - columns[j][i]));
    },
  };
  return integrateImplicit(implicit, options);
}
