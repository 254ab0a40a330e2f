import { checkBalance, evolve, evolveWithMemory, fieldOf, solveModes, solveSteady } from "@rbf/collocation";
import type { Evolved, Model, SteadyState, System } from "@rbf/collocation";
import { resultDistance, switchesOf, type Approximation, type Field, type Request, type Switch } from "@rbf/core";
import { steppingFor } from "../collocation/stepping.js";
import { diagnoseTransient, errorAfter, estimateModes, estimateSteady, type Diagnosis } from "./estimate.js";
import type { Rung } from "./rung.js";

export interface CollocationDetails {
  /** The assembled problem: its nodes, spaces, residual and Jacobian. */
  readonly system: System;
  readonly factorisations: number;
  /** Of a transient problem. */
  readonly steps?: number;
}

/** What one rung gave. */
export interface Outcome
  extends Pick<Approximation, "result" | "errorEstimate" | "comparison" | "warnings" | "condition"> {
  readonly counts: Omit<CollocationDetails, "system">;
  readonly diagnosis: Diagnosis;
}

function steadyOutcomes(request: Request): (rung: Rung, coarser: Field | undefined) => Outcome {
  let before: SteadyState["imbalance"];
  return (rung, coarser) => {
    const state = solveSteady(rung.system, request, coarser);
    checkBalance(state.imbalance, before, request.tol);
    before = state.imbalance;
    const estimate = estimateSteady(rung, state, request.seed);
    const imbalance = state.imbalance?.effect ?? 0;
    return {
      result: { kind: "field", field: state.field },
      errorEstimate: Math.max(estimate.error, imbalance),
      comparison: fieldOf(rung.system.discretisation, rung.system.layout, () => estimate.corrected),
      warnings: state.warnings,
      condition: () => state.solver.condition(),
      counts: { factorisations: state.factorisations },
      diagnosis: estimate,
    };
  };
}

/** The jumps and kinks of the equations that are no joints. Between two nodes, no residual shows where they lie. */
export const roughnessOf = ({ extended, bodies }: Model): Switch[] =>
  switchesOf(extended.equations.map(({ stated }) => stated)).filter(
    ({ node, isFelt }) => isFelt && !bodies[0].below.has(node.key),
  );

/** Steady outcomes whose estimate is no less than the change between rungs calls for. */
function roughOutcomes(model: Model, request: Request): (rung: Rung, coarser: Field | undefined) => Outcome {
  const outcomeOf = steadyOutcomes(request);
  // Across a jump the error falls by fits and starts, so two rungs can agree by luck.
  const isErratic = roughnessOf(model).some(({ jumps, differentiated }) => jumps || differentiated > 0);
  let before: { result: Outcome["result"]; own: number; change: number } | undefined;
  return (rung, coarser) => {
    const outcome = outcomeOf(rung, coarser);
    const { result, diagnosis, errorEstimate: own = 0 } = outcome;
    const change = before ? resultDistance(model.problem, before.result, result).rms : Infinity;
    const believed = Math.max(change, isErratic && before && before.change < Infinity ? before.change / 2 : 0);
    const left = before ? errorAfter(believed, Math.max(own / before.own, believed / before.change)) : Infinity;
    const rest = before ? Math.max(diagnosis.rest ?? 0, left / 2) : diagnosis.rest;
    before = { result, own, change };
    return { ...outcome, errorEstimate: Math.max(own, left), diagnosis: { ...diagnosis, rest } };
  };
}

function modeOutcomes(request: Request): (rung: Rung) => Outcome {
  return (rung) => {
    const found = solveModes(rung.system, request);
    const estimate = estimateModes(rung, found, request.seed);
    return {
      result: { kind: "modes", eigenvalues: found.eigenvalues, modes: found.modes },
      errorEstimate: estimate.error,
      warnings: found.warnings,
      counts: { factorisations: 1 },
      diagnosis: estimate,
    };
  };
}

function transientOutcomes(model: Model, request: Request): (rung: Rung) => Outcome {
  let count = 0;
  let before: { evolved: Evolved; strength: number; change?: number } | undefined;
  return (rung) => {
    const stepping = steppingFor(model, request.tol, count++, before?.evolved.steps);
    const evolved = evolve(rung.system, request, { ...stepping, scales: before?.evolved.scales });
    const diagnosis = diagnoseTransient(rung, evolved);
    const result = { kind: "field", field: evolved.field } as const;
    const change = before && resultDistance(model.problem, { ...result, field: before.evolved.field }, result).rms;
    const fromCorners = Math.hypot(...diagnosis.corners.map(({ error }) => error));
    const errorEstimate =
      before &&
      Math.max(
        fromCorners,
        // Two runs can share their error in time by chance, and the steps promise no less than this.
        stepping.tolerance,
        errorAfter(
          change as number,
          Math.min(diagnosis.strength / before.strength, (change as number) / (before.change ?? 0) || 0),
        ),
      );
    before = { evolved, strength: diagnosis.strength, change };
    return {
      result,
      errorEstimate,
      counts: { factorisations: evolved.factorisations, steps: evolved.steps },
      diagnosis,
    };
  };
}

/** The steps of a fractional problem are fixed, so they grow with each rung, and the change between rungs is the estimate. */
function fractionalOutcomes(request: Request): (rung: Rung) => Outcome {
  let steps = Math.max(8, Math.min(100, 0.9 * request.tol ** -0.4));
  return (rung) => {
    const evolved = evolveWithMemory(rung.system, request, Math.ceil((steps *= 1.7)));
    const counts = { factorisations: evolved.factorisations, steps: evolved.steps };
    return { result: { kind: "field", field: evolved.field }, counts, diagnosis: diagnoseTransient(rung, evolved) };
  };
}

/** A function that solves each rung in turn, and remembers what the next one needs. */
export function outcomesOf(model: Model, request: Request): (rung: Rung, coarser: Field | undefined) => Outcome {
  if (model.memories.length > 0) return fractionalOutcomes(request);
  if (model.problem.time) return transientOutcomes(model, request);
  if (model.problem.eigen) return modeOutcomes(request);
  return roughnessOf(model).length > 0 ? roughOutcomes(model, request) : steadyOutcomes(request);
}
