import { evolve, solveSteady, type Model } from "@rbf/collocation";
import type { Approximation, Field, Request } from "@rbf/core";
import type { Grading } from "@rbf/geometry";
import { scatter, type Scattered } from "../collocation/grading.js";
import { steppingFor } from "../collocation/stepping.js";
import type { CollocationDetails } from "./outcomes.js";
import { rungOf } from "./rung.js";
import type { RbfFdOptions } from "./settings.js";

/** What fixes a rung. Its field is where a nonlinear solve starts. */
export interface Frozen {
  readonly grading: Grading;
  readonly degree: number;
  readonly field: Field;
}

/** One solve on the nodes of an earlier one, without the cost of an estimate. */
export function solveFrozen(
  model: Model,
  request: Request,
  options: RbfFdOptions,
  own: Scattered | undefined,
): Approximation<CollocationDetails> {
  const { grading, degree, field: earlier } = request.frozen as Frozen;
  const scattered = own ?? scatter(model, grading, request);
  const { system } = rungOf(model, scattered, degree, options, request, earlier, 0);
  const { field, factorisations } = model.problem.time
    ? evolve(system, request, steppingFor(model, request.tol, 3))
    : solveSteady(system, request, earlier);
  return {
    nodes: scattered.count,
    options: { ...options, degree },
    result: { kind: "field", field },
    details: { system, factorisations },
  };
}
