import {
  compileFunction,
  expand,
  inputsOf,
  formatExpression,
  invalid,
  Scope,
  variable,
  type Approximation,
  type Posed,
  type Request,
  type Schema,
  type Warning,
} from "@rbf/core";
import { abruptTimesOf } from "@rbf/numerics";
import type { Occurrence, OdeEvent } from "../events.js";
import type { Integration, IntegrationOptions } from "../integration.js";
import { fieldOf, initialState, type State } from "./state.js";

export interface EventOptions {
  /** Formulas of t, the unknowns and their lower rates. The times at which each passes zero are in `details.events`. */
  readonly events?: string | readonly string[];
}

export interface StepDetails {
  readonly steps: number;
  /** Steps that had no usable shape parameter, and so were classical. */
  readonly fallbacks: number;
  readonly events: readonly Pick<Occurrence, "event" | "t" | "direction">[];
}

export const eventsSchema: Schema = {
  type: "either",
  of: [{ type: "text" }, { type: "list", of: { type: "text" } }],
  about: "Formulas whose zeros are reported, such as u - 1. By default none.",
};

function readEvents({ time, unknowns }: Posed, { components }: State, { events = [] }: EventOptions): OdeEvent[] {
  const inputs = [variable("t"), ...components];
  return [events].flat().map((text, index) => {
    const path = ["method", "events", index];
    const formula = expand(new Scope({ time, unknowns }).scalar(text, path));
    const stray = inputsOf([formula]).find((e) => !inputs.some(({ key }) => key === e.key));
    if (stray) throw invalid(`An event cannot depend on ${formatExpression(stray)}.`, { path });
    const evaluate = compileFunction(formula, inputs);
    const values = new Float64Array(inputs.length);
    return {
      value(t, u) {
        values[0] = t;
        values.set(u, 1);
        return evaluate(values);
      },
    };
  });
}

/** What every integration of a problem is given. */
export function commonOptions(
  problem: Posed,
  state: State,
  request: Request,
  options: EventOptions,
): IntegrationOptions {
  const time = problem.time ?? [0, 1];
  const formulas = problem.equations.map(({ residual }) => residual);
  return {
    time,
    initial: initialState(problem, state),
    breakpoints: abruptTimesOf(formulas, time),
    events: readEvents(problem, state, options),
    tick: (fraction) => request.tick({ stage: "steps", fraction }),
  };
}

export function approximationOf(
  { trajectory, steps, fallbacks, events }: Integration,
  state: State,
  options: object,
  warnings: readonly Warning[] = [],
): Approximation<StepDetails> {
  const classical = {
    code: "classical-steps",
    message: `The shape parameter had a pole on ${fallbacks} of ${steps} steps, which were taken without it and are an order lower.`,
    remedy: "The schemes 2 and 3I have no poles.",
  };
  return {
    nodes: steps + 1,
    result: { kind: "field", field: fieldOf(trajectory, state) },
    options: { ...options },
    warnings: fallbacks > 0 ? [...warnings, classical] : warnings,
    details: { steps, fallbacks, events: events.map(({ event, t, direction }) => ({ event, t, direction })) },
  };
}

/** The sizes to measure errors by, from the ranges that a rougher integration found. */
export function sizesFrom({ trajectory }: Integration): Pick<IntegrationOptions, "leastSize" | "greatestSize"> {
  const ranges = Array.from({ length: trajectory.size }, (_, i) => trajectory.range(i));
  const largest = Math.max(...ranges.flat().map(Math.abs)) || 1;
  // A component that is zero but for round-off is measured by the others.
  const greatestSize = ranges.map(([least, most]) =>
    Math.max(most, -least) < 1e-14 * largest ? 1e-6 * largest : Math.max(most - least, 1e-9 * Math.abs(most)),
  );
  // What starts from a tiny seed has to be followed from that size.
  const seeds = trajectory.at(trajectory.times[0]).map((value) => Math.abs(value) || Infinity);
  return {
    greatestSize,
    leastSize: greatestSize.map((size, i) => Math.max(1e-12 * size, Math.min(1e-2 * size, seeds[i]))),
  };
}

/**
 * Integrations at ever tighter tolerances. A step's error says little of the error at the end, so `solve` judges each
 * by its distance from the one before. The longest step shrinks too, so that no two share their steps.
 */
export function* tightening(
  common: IntegrationOptions,
  tol: number,
  run: (options: IntegrationOptions) => Integration,
): Generator<Integration> {
  const span = common.time[1] - common.time[0];
  let sizes = sizesFrom(run({ ...common, tolerance: 1e-4, events: [] }));
  let longestStep = span / 16;
  for (let tolerance = Math.max(1e-13, Math.min(1e-4, tol / 10)); tolerance > 5e-16; tolerance /= 10) {
    const integration = run({ ...common, ...sizes, tolerance, longestStep });
    yield integration;
    sizes = sizesFrom(integration);
    longestStep /= 1.6;
  }
}
