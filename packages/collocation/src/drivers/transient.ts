import {
  errorScales,
  findNodes,
  formatPoint,
  hasUnknown,
  invalid,
  isUnknown,
  rootMeanSquare,
  termsOf,
  timeSamples,
  usesVariable,
} from "@rbf/core";
import type { Field, Request } from "@rbf/core";
import { addScaled, concatenate, scaled } from "@rbf/linalg";
import { abruptTimesOf, bdfSteps, type Evolution } from "@rbf/numerics";
import { assigned, coefficientsOf } from "../algebra/coefficients.js";
import { Factoriser } from "../algebra/factoriser.js";
import { fieldOf, type Course } from "../algebra/fields.js";
import type { State } from "../algebra/rows.js";
import type { Linearisation, System } from "../algebra/system.js";
import { firstMemory } from "../model/memory.js";
import { imposedFormulas, type Model } from "../model/model.js";
import { Recording } from "./recording.js";

export interface Evolved {
  readonly field: Field;
  readonly course: Course;
  readonly steps: number;
  readonly factorisations: number;
  /** Each unknown's spread over space and time. */
  readonly scales: readonly number[];
}

export interface Stepping {
  /** The error allowed in one step, relative to each unknown's spread. */
  readonly tolerance: number;
  /** The spreads that a coarser run found. */
  readonly scales?: readonly number[];
}

export const atTime = (time: number, vectors: readonly Float64Array[]): State => ({
  vectors,
  named: (name) => (name === "t" ? time : undefined),
});

/** The highest derivative by time. */
export const timeOrderOf = (model: Model): number =>
  Math.max(
    ...findNodes(imposedFormulas(model), isUnknown)
      .filter(isUnknown)
      .map(({ derivative }) => (derivative[3] < firstMemory ? derivative[3] : 0)),
  );

/** The coefficients of the initial values, or with `order` 1 of the initial rates. */
export function initialOf({ discretisation }: System, order: number): Float64Array {
  const { problem, unknowns, dimension } = discretisation.model;
  return coefficientsOf(discretisation, (body, k, sites) => {
    const given = problem.initial.find((entry) => entry.unknown === unknowns[k] && entry.order === order);
    const values = assigned(discretisation, body, given, sites);
    const i = values
      .subarray(0, discretisation.patches[body].nodes.count)
      .findIndex((value) => !Number.isFinite(value));
    if (i < 0) return values;
    throw invalid(
      `This is ${values[i]} at ${formatPoint(sites.points.subarray(i * dimension, (i + 1) * dimension))}.`,
      { path: given?.path },
    );
  });
}

/** What a recorded run gives. */
export function evolvedFrom(
  system: System,
  { course, times }: Recording,
  counts: Pick<Evolved, "steps" | "factorisations">,
): Evolved {
  const { discretisation, layout } = system;
  const { points, weights } = timeSamples(discretisation.model.problem.time as readonly [number, number], times, 10);
  const scales = spreadsOver(
    system,
    Array.from(points, (time) => course(time, 0)),
    weights,
  );
  return { field: fieldOf(discretisation, layout, course, times), course, scales, ...counts };
}

/** Each unknown's spread over states that last for these spans of time, or for equal ones. */
function spreadsOver(system: System, states: readonly Float64Array[], spans?: Float64Array): number[] {
  const { model } = system.discretisation;
  const columns = states.map((x) => system.wholeValues(x));
  const weights = concatenate(states.map((_, i) => scaled(system.weights, spans?.[i] ?? 1)));
  const values = model.unknowns.map((_, k) => concatenate(columns.map((state) => state[k])));
  const sizes = values.map((column) => 1e-6 * rootMeanSquare(column, weights));
  return errorScales(model.extended, values, weights, sizes).map((scale, k) => Math.max(scale, sizes[k]));
}

/** A few long backward Euler steps of the linearised problem, for scales to measure the first steps by. */
function roughCourse(
  evolution: Evolution,
  initial: readonly Float64Array[],
  [start, end]: readonly [number, number],
): Float64Array[] {
  const count = 8;
  const alpha = count / (end - start);
  const zero = new Float64Array(initial[0].length);
  const solver = evolution.linearise(start, [initial[0], initial[1] ?? zero, zero], alpha);
  const states = [initial[0]];
  let rate = initial[1] ?? zero;
  for (let i = 1; i <= (evolution.constantJacobian ? count : 1); i++) {
    const x = states[i - 1];
    const change = solver.solve(evolution.residual(start + i / alpha, [x, zero, rate.map((v) => -alpha * v)]), 1e-3);
    if (!change.every(Number.isFinite)) break;
    rate = change.map((v) => -alpha * v);
    states.push(addScaled(x.slice(), -1, change));
  }
  return states;
}

/** Steps a system through its time span, by the stiff integrator. */
export function evolve(system: System, request: Request, stepping: Stepping): Evolved {
  const { model } = system.discretisation;
  const time = model.problem.time as readonly [number, number];
  const formulas = imposedFormulas(model);
  const timely = [...formulas, ...model.sources.map(({ strength }) => strength)];
  const initial = Array.from({ length: Math.max(1, timeOrderOf(model)) }, (_, order) => initialOf(system, order));
  const factoriser = new Factoriser(system, request);
  const constantJacobian = formulas
    .flatMap(termsOf)
    .every(({ coefficient }) => !hasUnknown(coefficient) && !usesVariable(coefficient, "t"));
  const first = atTime(time[0] + 1e-9 * (time[1] - time[0]), initial);
  const atStart: Linearisation = system.linearise(first);
  system.checkFinite(first, atStart);

  let scales = stepping.scales ?? [];
  const size = (change: Float64Array, x: Float64Array): number => {
    const errors = system.sizesOf(change).slice(0, model.problem.unknowns.length);
    // The present spread counts too, so that a solution that grows by many powers of ten can be followed.
    const present = system.scalesOf(x, errors);
    return Math.max(...errors.map((error, k) => error / Math.max(scales[k], present[k])));
  };
  const evolution: Evolution = {
    constantJacobian,
    size,
    residual: (t, vectors) => system.residual(atTime(t, vectors)),
    linearise: (t, vectors, alpha) =>
      factoriser.factor(constantJacobian ? atStart : system.linearise(atTime(t, vectors)), { alpha }),
  };
  if (!stepping.scales) {
    const own = spreadsOver(system, [initial[0]]);
    // The rough course may overshoot by far where the solution grows, so it only stands in for a start with no spread.
    const rough = spreadsOver(system, roughCourse(evolution, initial, time));
    const level = system.sizesOf(initial[0]);
    scales = own.map((scale, k) =>
      level[k] > 0 && scale < 0.999 * level[k] ? scale : 0.3 * Math.min(rough[k], level[k] || Infinity),
    );
  }

  const { tolerance } = stepping;
  const recording = new Recording(
    initial[0],
    (difference, x) => size(difference, x) / Math.max(tolerance, request.tol / 30),
  );
  const breakpoints = abruptTimesOf(timely, time);
  let steps = 0;
  for (const step of bdfSteps(evolution, {
    time,
    initial,
    tolerance,
    constrained: true,
    breakpoints,
    longestStep: (time[1] - time[0]) / 20,
  })) {
    recording.add(step.from, step.to, (t) => step.at(t));
    request.tick({
      stage: "time steps",
      nodes: system.weights.length,
      fraction: (step.to - time[0]) / (time[1] - time[0]),
    });
    steps++;
  }
  return evolvedFrom(system, recording, { steps, factorisations: factoriser.count });
}
