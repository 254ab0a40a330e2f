// Δu = F(x, u, ∇u) as the steady state of q(t) uₜ = Δu − F, with steps that are implicit in Δ alone.
import {
  constant,
  evaluateColumns,
  isUnknown,
  RbfError,
  siteColumn,
  termsOf,
  type Approximation,
  type Expression,
  type Posed,
} from "@rbf/core";
import type { Shape } from "@rbf/geometry";
import { addScaled, maxNorm, norm } from "@rbf/linalg";
import { gradientParts, valueParts, type Evaluate } from "../bases/basis.js";
import { squareAround } from "../bases/sines.js";
import type { Form, Tick } from "../forms/form.js";
import type { Particular } from "../particular/particular.js";
import type { NonlinearEquation } from "../problems/equation.js";
import { applyRows, operatorRows } from "../rows.js";
import { boundaryMiss, Evidence, fieldOf, sourceInfluence } from "./evidence.js";
import type { MfsDetails, Plan } from "./plan.js";
import { formulaField, KeptSolver, rangeOf } from "./stepping.js";

export interface FictitiousOptions {
  /** The step Δt, where the domain's greatest width is 1. By default it is fitted to the equation. */
  readonly fictitiousStep?: number;
  /** q = (1 + t)^β. It is 0 by default. */
  readonly beta?: number;
  /** "printed" lags q on one side, as Jones and Tian do, which biases the answer by q′. */
  readonly fictitiousScheme?: "consistent" | "printed";
  /** The most steps to take. */
  readonly mostIterations?: number;
}

interface Relaxation extends FictitiousOptions {
  readonly form: Form;
  readonly particular: Particular;
  /** The length that `step` takes as 1. */
  readonly unit: number;
  readonly fictitiousStep: number;
  /** F at the particular solution's nodes, from u and its gradient there. */
  source(state: readonly Float64Array[]): Float64Array;
  readonly start: Evaluate;
  /** It stops once what is left to change is below this share of the range of u. */
  readonly accuracy: number;
  readonly tick: Tick;
}

interface Relaxed {
  readonly evaluate: Evaluate;
  readonly steps: number;
  /** What is left to change, in the units of u. It is infinite where the steps diverge. */
  readonly remaining: number;
}

function relax(setup: Relaxation): Relaxed {
  const {
    form,
    particular,
    unit,
    fictitiousStep: step,
    beta = 0,
    fictitiousScheme,
    mostIterations = 600,
    accuracy,
    tick,
  } = setup;
  const parts = [...valueParts(1), ...gradientParts(form.dimension)];
  const solvers = new KeptSolver(form, particular, parts, tick);
  const data = form.rows.data(0);
  const shiftAt = (k: number): number => (1 + k * step) ** beta / (step * unit ** 2);
  let [evaluate, state] = [setup.start, setup.start(parts, particular.nodes)];
  const changes: number[] = [];
  for (let steps = 1; ; steps++) {
    tick("fictitious time");
    const { shift, solve } = solvers.near(shiftAt(steps));
    const bias = fictitiousScheme === "printed" ? shiftAt(steps) - shiftAt(steps - 1) : 0;
    const solved = solve(addScaled(setup.source(state), bias - shift, state[0]), data);
    const next = solved.atNodes();
    const change = maxNorm(addScaled(state[0], -1, next[0]));
    if (!(change <= 30 * Math.min(...changes)) && !(change < 1e-4 * rangeOf(next[0])))
      return { evaluate, steps, remaining: Infinity };
    [evaluate, state] = [solved.evaluate, next];
    changes.push(change);

    // A small change alone proves nothing: slow steps have far more still to come.
    const rateOver = (back: number): number => (change / changes[steps - 1 - back]) ** (1 / back);
    const recent = rateOver(Math.min(4, steps - 1));
    // Round-off can hide a slow fall over a few steps.
    const rate = recent < 1 || steps <= 20 ? recent : rateOver(20);

    const isStuck = steps > 30 && change > 0.999 * changes[steps - 21];
    const isNoise = change <= 1e-13 * maxNorm(next[0]) || (isStuck && change < 1e-5 * rangeOf(next[0]));
    const remaining = isNoise ? change : steps > 3 && rate < 1 && !isStuck ? change / (1 - rate) : Infinity;
    if ((accuracy > 0 && (isNoise || isStuck || remaining <= accuracy * rangeOf(next[0]))) || steps >= mostIterations)
      return { evaluate, steps, remaining };
  }
}

/** Formulas of place, u and ∇u. */
function formulasAt(
  problem: Posed,
  formulas: readonly Expression[],
  points: Float64Array,
  state: readonly Float64Array[],
): Float64Array[] {
  return evaluateColumns(formulas, state[0].length, (input) =>
    isUnknown(input) ? state[1 + input.derivative.indexOf(1)] : siteColumn(input, problem.coordinates, { points }),
  );
}

/** The shift that makes the steps contract fastest: the middle of the range of ∂F/∂u, and more for a drift. */
function shiftFor(problem: Posed, source: Expression, points: Float64Array, state: readonly Float64Array[]): number {
  const terms = termsOf(source);
  const coefficients = terms.map(({ coefficient }) => coefficient);
  return formulasAt(problem, coefficients, points, state).reduce((shift, all, k) => {
    const column = all.filter(Number.isFinite);
    if (terms[k].unknown.derivative.includes(1)) return shift + maxNorm(column) ** 2 / 2;
    const positive = column.map((value) => Math.max(0, value));
    return shift + maxNorm(positive) - (column.length > 0 ? 0.45 * rangeOf(positive) : 0);
  }, 0);
}

/** A step is cut by 4 at most this often before the iteration is given up. */
const mostCuts = 6;

export function* fictitiousTime(
  problem: Posed,
  shape: Shape,
  { source }: NonlinearEquation,
  plan: Plan,
  options: FictitiousOptions,
): Generator<Approximation<MfsDetails>> {
  const { tol, tick } = plan;
  const { dimension } = shape;
  const { unit } = squareAround(shape);
  const parts = [...valueParts(1), ...gradientParts(dimension)];
  const evidence = new Evidence(problem, plan.quickest);
  const { points: probes } = evidence.probes;
  const laplacian = operatorRows({ shift: 0 }, dimension, probes);
  const particulars = plan.particulars();
  let start = formulaField(problem, problem.guess[0] ?? { value: constant(1), path: ["guess"] });
  let particular: Particular | undefined;
  let leastShift = 0.5 / unit ** 2;
  let isSourceFine = false;

  for (const { form, options: chosen, warnings } of plan.forms()) {
    const finer = isSourceFine ? undefined : particulars.next();
    if (finer && !finer.done) particular = finer.value;
    const { nodes } = particular as Particular;
    const sourceAt = (state: readonly Float64Array[]): Float64Array => formulasAt(problem, [source], nodes, state)[0];
    const stepFrom = (from: Evaluate): number =>
      options.fictitiousStep ??
      1 / (Math.max(leastShift, shiftFor(problem, source, nodes, from(parts, nodes))) * unit ** 2);
    const shared = {
      ...options,
      form,
      particular: particular as Particular,
      unit,
      source: sourceAt,
      accuracy: 0.01 * tol,
      tick,
    };
    let step = stepFrom(start);
    let relaxed = relax({ ...shared, fictitiousStep: step, start });
    for (let cuts = 0; relaxed.remaining === Infinity; cuts++) {
      if (options.fictitiousStep !== undefined || cuts === mostCuts) {
        throw new RbfError(
          "diverged",
          `The fictitious-time iteration diverged, with steps down to ${step.toPrecision(2)}.`,
          {
            remedy: `The problem may have no stable solution. Try ${options.fictitiousStep ? "a smaller fictitiousStep" : "another guess"}, or rbf-fd.`,
          },
        );
      }
      step /= 4;
      leastShift = 1 / (step * unit ** 2);
      relaxed = relax({ ...shared, fictitiousStep: step, start });
    }
    const { evaluate, steps, remaining } = relaxed;
    start = evaluate;

    const state = evaluate(parts, probes);
    const residuals = addScaled(
      applyRows(laplacian, evaluate(laplacian.parts, probes)),
      -1,
      formulasAt(problem, [source], probes, state)[0],
    );
    const inner = (sourceInfluence(shape, 0) * norm(residuals)) / Math.sqrt(residuals.length);
    const outer = boundaryMiss(form.checks(), evaluate);
    const relative = (size: number): number => evidence.relative([state[0]], [size]);
    isSourceFine = relative(inner) < 1e-2 * tol;
    yield {
      nodes: form.nodes.length / dimension,
      result: { kind: "field", field: fieldOf(problem, evaluate, form.nodes, form.spacing) },
      options: { ...chosen, ...particular?.options, fictitiousStep: step },
      errorEstimate: evidence.estimate([state[0]], inner + outer) + relative(remaining),
      warnings,
      details: { boundaryResidual: relative(outer), sourceResidual: relative(inner), steps },
    };
  }
}
