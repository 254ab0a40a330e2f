import { evaluateAt, RbfError, type Request } from "@rbf/core";
import { addScaled, type LinearSolver } from "@rbf/linalg";
import { CaputoHistory, gradedTimes, newton, polynomialWeights } from "@rbf/numerics";
import { Factoriser } from "../algebra/factoriser.js";

import type { State } from "../algebra/rows.js";
import type { System } from "../algebra/system.js";
import { firstMemory } from "../model/memory.js";
import { Recording } from "./recording.js";
import { atTime, evolvedFrom, initialOf, timeOrderOf, type Evolved } from "./transient.js";

/** Solutions begin like t^α. This grading keeps the order of the steps in the mean over time. */
const grading = 2.5;

/** The polynomial through the last few states. */
function through(times: readonly number[], states: readonly Float64Array[]): (time: number) => Float64Array {
  return (time) =>
    polynomialWeights(times, time).reduce(
      (sum: Float64Array, weight, j) => addScaled(sum, weight, states[j]),
      new Float64Array(states[0].length),
    );
}

/** Steps a system that holds Caputo derivatives, with about `steps` steps that crowd towards the start. */
export function evolveWithMemory(system: System, request: Request, steps: number): Evolved {
  const { model } = system.discretisation;
  const span = model.problem.time as readonly [number, number];
  const start = initialOf(system, 0);
  const history = new CaputoHistory(span[0], start, {
    rate: model.problem.initial.some(({ order }) => order === 1) ? initialOf(system, 1) : undefined,
  });
  const times = gradedTimes(span, steps, { grading, doubling: true });
  const orders = evaluateAt(model.memories, ["t"], { points: times });
  const factoriser = new Factoriser(system, request);
  const recording = new Recording(start, (difference, x) => (30 * system.relativeSize(difference, x)) / request.tol);
  let solver: LinearSolver | undefined;
  let recent = [start];

  for (let step = 1; step < times.length; step++) {
    const time = times[step];
    const slots = [
      ...Array.from({ length: timeOrderOf(model) }, (_, k) => ({ slot: k + 1, ...history.derivative(time, k + 1) })),
      ...orders.map((column, j) => ({ slot: firstMemory + j, ...history.derivative(time, column[step]) })),
    ];
    const alpha = [1];
    for (const { slot, weight } of slots) alpha[slot] = weight;
    const stateOf = (x: Float64Array): State => {
      const vectors = [x];
      for (const { slot, weight, known } of slots) vectors[slot] = addScaled(known.slice(), weight, x);
      return atTime(time, vectors);
    };
    const last = recent[recent.length - 1];
    if (step === 1) system.checkFinite(stateOf(last), system.linearise(stateOf(last)));
    const result = newton(
      {
        residual: (x) => system.residual(stateOf(x)),
        linearise: (x) => factoriser.factor(system.linearise(stateOf(x)), { alpha }),
        size: (change, x) => system.relativeSize(change, x),
      },
      step > 3 ? through([...times.slice(step - 3, step)], recent)(time) : last,
      { tolerance: Math.max(1e-9, request.tol / 30), solver },
    );
    if (!result.converged)
      throw new RbfError(
        "diverged",
        `The solution blows up, or has no continuation, at t = ${Number(time.toPrecision(6))}.`,
      );
    solver = result.solver;
    history.push(time, result.x);
    recent = [...recent, result.x].slice(-3);
    recording.add(times[step - 1], time, through([...times.slice(step + 1 - recent.length, step + 1)], recent));
    request.tick({ stage: "time steps", nodes: system.weights.length, fraction: step / times.length });
  }
  return evolvedFrom(system, recording, { steps: times.length - 1, factorisations: factoriser.count });
}
