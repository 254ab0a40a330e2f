import {
  assess,
  compileFunction,
  RbfError,
  residualsOf,
  rootMeanSquare,
  variable,
  weightedMean,
  type Approximation,
  type Posed,
} from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled, maxNorm, norm } from "@rbf/linalg";
import { breakpointsOf, distinctWithin, gradedTimes, pulsesOf, type Span } from "@rbf/numerics";
import { orderOfPart, pointAt, valueParts, type Evaluate } from "../bases/basis.js";
import type { Tick } from "../forms/form.js";
import { valuesAt } from "../problems/conditions.js";
import type { TransientEquation } from "../problems/equation.js";
import { applyRows, operatorRows } from "../rows.js";
import { nodalField, valuesAtTime, type Steps } from "./nodal-field.js";
import type { MfsDetails, Plan, SpaceRung } from "./plan.js";
import { formulaField, KeptSolver } from "./stepping.js";
import { amplificationOf, fractionalStep, thetaStep, type Evolving, type Scheme, type State } from "./time-schemes.js";

export interface TimeOptions {
  /** This many equal steps. By default they are refined with the nodes, and graded where the start is rough. */
  readonly steps?: number;
  /** From 1/2, the Crank-Nicolson rule and the default, to 1, backward Euler. */
  readonly theta?: number;
  /** Whether the θ-scheme starts with two half steps of backward Euler, which damp a rough start. It does by default. */
  readonly dampedStart?: boolean;
  /** For a Caputo derivative: "linear" is the L1 rule, of order 2 − α; "quadratic", the default, has order 3 − α. */
  readonly history?: "linear" | "quadratic";
}

const firstSteps = 12;

/** The ends of the steps, stretch by stretch between the times at which data jump or peak. */
function stretchesOf(problem: Posed, steps: number, grading: number): Float64Array[] {
  const span = problem.time as Span;
  const formulas = residualsOf(problem);
  const pulses = pulsesOf(formulas, span);
  const width = span[1] - span[0];
  const around = pulses.flatMap((t) => [-1e-2, -2e-3, -4e-4, 0, 4e-4, 2e-3, 1e-2].map((share) => t + share * width));
  const ends = [span[0], ...distinctWithin([...breakpointsOf(formulas, span), ...around], span), span[1]];
  return ends.slice(1).map((end, k) => {
    const count = Math.ceil(steps * Math.max((end - ends[k]) / width, 1 / firstSteps) - 1e-9);
    const isGraded = grading > 1 && k === 0 && count > 1;
    return gradedTimes([ends[k], end], count, { grading: isGraded ? grading : 1, doubling: isGraded });
  });
}

function evolving(
  problem: Posed,
  equation: TransientEquation,
  { form, particular }: SpaceRung,
  accuracy: number,
  tick: Tick,
): Evolving {
  const { path } = problem.equations[0];
  return {
    ...equation,
    memory: equation.memory.map(({ weight, order }) => {
      const orderAt = compileFunction(order, [variable("t")]);
      return { weight, order: (time) => orderAt([time]) };
    }),
    source: (time) => valuesAt(problem, equation.source, { points: particular.nodes }, time, path),
    data: (time) => form.rows.data(time),
    solvers: new KeptSolver(form, particular, valueParts(1), tick),
    accuracy,
  };
}

function initialField(problem: Posed, order: number): Evaluate | undefined {
  const given =
    problem.initial.find((start) => start.order === order) ?? (order === 0 ? problem.history[0] : undefined);
  return given && formulaField(problem, given);
}

/** Whether the initial values break the boundary conditions. */
function startsRough(problem: Posed, { form: { rows } }: SpaceRung): boolean {
  const [start, end] = problem.time as Span;
  const initial = applyRows(rows, (initialField(problem, 0) as Evaluate)(rows.parts, rows.points));
  const missAt = (time: number): number => norm(addScaled(rows.data(time), -1, initial));
  return missAt(start + 1e-10 * (end - start)) > 1e-3 * missAt((start + end) / 2) + 1e-9 * norm(initial);
}

/** Takes a transient problem through the given steps on one space. */
function march(
  problem: Posed,
  equation: TransientEquation,
  space: SpaceRung,
  stretches: readonly Float64Array[],
  options: TimeOptions & { readonly accuracy: number; readonly tick: Tick },
): Steps & MfsDetails {
  const { theta = 0.5, dampedStart = true, accuracy, tick } = options;
  const { nodes } = space.particular;
  const system = evolving(problem, equation, space, accuracy, tick);
  const initial = initialField(problem, 0) as Evaluate;
  const [values] = initial(valueParts(1), nodes);
  const isFractional = equation.memory.length > 0;
  const laplacian = operatorRows({ shift: 0 }, space.form.dimension, nodes);
  const needsLaplacian = equation.relaxation > 0 || (!dampedStart && !isFractional);
  let state: State = {
    values,
    laplacians: needsLaplacian
      ? applyRows(laplacian, initial(laplacian.parts, nodes))
      : new Float64Array(values.length),
  };
  const record = { times: [stretches[0][0]], values: [values], joints: [0] };
  const take = (scheme: Scheme, to: number): void => {
    tick("time steps");
    state = scheme(record.times[record.times.length - 1], to, state);
    if (!(maxNorm(state.values) < 1e150)) throw new RbfError("diverged", `The solution blew up at t = ${to}.`);
    record.times.push(to);
    record.values.push(state.values);
  };

  const rate = initialField(problem, 1)?.(valueParts(1), nodes)[0];
  const scheme = isFractional
    ? fractionalStep(system, record.times[0], state, { rate, degree: options.history === "linear" ? 1 : 2 })
    : thetaStep(system, theta);
  const backward = thetaStep(system, 1);
  for (const times of stretches) {
    times.subarray(1).forEach((to, k) => {
      if (isFractional || !dampedStart || theta === 1 || k > 0) return take(scheme, to);
      // With θ = 1/2, half a step of backward Euler has the shift of a whole step, so it needs no factors of its own.
      const middle = (times[0] + to) / 2;
      state = backward(times[0], middle, state);
      take((_, end, from) => backward(middle, end, from), to);
    });
    record.joints.push(record.times.length - 1);
  }
  const [before, end] = record.times.slice(-2);
  return {
    ...record,
    steps: record.times.length - 1,
    factorisations: system.solvers.factorisations,
    amplification: isFractional ? undefined : () => amplificationOf(system, theta, end - before, values.length),
  };
}

/** The root mean square by which two runs on the same nodes differ, relative to the spread of the second. */
function differenceOf(coarse: Steps, fine: Steps, areas: Float64Array): number {
  const { times, values } = fine;
  const spans = times.slice(1).map((time, k) => time - times[k]);
  const over = (measure: (k: number) => number): number =>
    weightedMean(
      spans.map((_, k) => measure(k + 1)),
      spans,
    );
  const mean = over((k) => weightedMean(values[k], areas));
  const spread = Math.sqrt(over((k) => rootMeanSquare(values[k], areas, mean) ** 2));
  const difference = over((k) => rootMeanSquare(addScaled(valuesAtTime(coarse, times[k]), -1, values[k]), areas) ** 2);
  return Math.sqrt(difference) / (spread > 1e-9 * Math.abs(mean) ? spread : Math.abs(mean) || 1);
}

/**
 * The most steps that pay. A step reaches 1/μ into the domain, and once that is well under a spacing, flux conditions
 * lose accuracy and then stability. The limits on μh come from trials; without diffusion to speak of there is none.
 */
function mostSteps(problem: Posed, equation: TransientEquation, { form, spacing, particular }: SpaceRung): number {
  const [start, end] = problem.time as Span;
  const { dimension } = form;
  const { capacity, memory, diffusivity, relaxation } = equation;
  const h = spacing(pointAt(particular.nodes, dimension, particular.nodes.length / dimension - 1));
  const orders = memory.map(({ order }) => compileFunction(order, [variable("t")])([(start + end) / 2]));
  const reachOf = (step: number): number =>
    Math.sqrt(
      (diffusivity + relaxation / step) /
        memory.reduce((sum, { weight }, k) => sum + weight * step ** -orders[k], (2 * capacity) / step),
    );
  const limit = form.rows.parts.some(orderOfPart) ? (dimension === 2 ? 1.5 : 1.2) : 4;
  let steps = memory.length > 0 ? 400 : 2000;
  while (steps > 1 && reachOf(end - start) > h / 4 && h > limit * reachOf((end - start) / steps)) steps *= 0.9;
  return steps;
}

/** Space and time are refined together. Until the steps are fine enough, each rung is also run with half as many. */
export function* transient(
  problem: Posed,
  shape: Shape,
  equation: TransientEquation,
  plan: Plan,
  options: TimeOptions,
): Generator<Approximation<MfsDetails>> {
  const { dimension } = shape;
  const { tol, tick } = plan;
  const share = 0.3 * tol;
  let [steps, timeError] = [0, NaN];

  function* rungs(): Generator<Approximation<MfsDetails>> {
    for (const space of plan.spaces()) {
      const { nodes } = space.particular;
      const grading =
        options.steps === undefined && (equation.memory.length > 0 || startsRough(problem, space)) ? 2 : 1;
      const run = (count: number): Steps & MfsDetails =>
        march(problem, equation, space, stretchesOf(problem, count, grading), {
          ...options,
          accuracy: (0.1 * tol) / count,
          tick,
        });
      const wanted = plan.isFixed ? 0 : steps * Math.min(4, Math.max(1.2, Math.sqrt(timeError / share))) || 0;
      const least = firstSteps * Math.max(1, space.refinement) ** 0.7;
      steps =
        options.steps ?? 2 * Math.ceil(Math.max(least, Math.min(wanted, mostSteps(problem, equation, space))) / 2);
      const record = run(steps);
      if (Number.isNaN(timeError) || (options.steps === undefined && (plan.isFixed || timeError > share))) {
        const areas = new Float64Array(nodes.length / dimension).map(
          (_, i) => space.spacing(pointAt(nodes, dimension, i)) ** dimension,
        );
        const isSecondOrder = grading === 1 && (options.theta ?? 0.5) === 0.5 && options.history !== "linear";
        timeError =
          (isSecondOrder ? 0.5 : 1) * differenceOf(run(steps === 1 ? 2 : Math.ceil(steps / 2)), record, areas);
      }
      const { times, values, joints, ...details } = record;
      const field = nodalField(nodes, dimension, dimension === 2 ? 5 : 4, space.spacing, { times, values, joints });
      yield {
        nodes: nodes.length / dimension,
        result: { kind: "field", field },
        options: { ...space.options, ...space.particular.options, steps: details.steps },
        warnings: space.warnings,
        details,
      };
    }
  }
  for (const rung of assess(problem, rungs()))
    yield { ...rung, errorEstimate: Math.hypot(rung.errorEstimate, timeError) };
}
