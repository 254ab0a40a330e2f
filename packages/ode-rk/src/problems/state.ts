import {
  findNodes,
  invalid,
  isUnknown,
  startValue,
  evaluateAt,
  unknown,
  type Field,
  type Posed,
  type Unknown,
} from "@rbf/core";
import type { Trajectory } from "../trajectory.js";

export const rateOf = (name: string, order: number): Unknown => unknown(name, [0, 0, 0, order]);

/** The equations as a first-order system: each unknown and its rates below the highest make up the state. */
export interface State {
  readonly components: readonly Unknown[];
  /** The derivative of each component. */
  readonly rates: readonly Unknown[];
  /** For each unknown, its highest derivative. It is 0 for one that only constraints fix. */
  readonly orders: readonly number[];
}

export function stateOf({ unknowns, equations }: Posed): State {
  const leaves = findNodes(
    equations.map(({ residual }) => residual),
    isUnknown,
  );
  const orders = unknowns.map((name) =>
    Math.max(0, ...leaves.filter((e) => e.name === name).map((e) => e.derivative[3])),
  );
  const components = unknowns.flatMap((name, k) =>
    Array.from({ length: orders[k] || 1 }, (_, order) => rateOf(name, order)),
  );
  return { components, rates: components.map(({ name, derivative }) => rateOf(name, derivative[3] + 1)), orders };
}

export function initialState(problem: Posed, { components }: State): Float64Array {
  const extra = problem.initial.find(
    (given) => !components.some(({ key }) => key === rateOf(given.unknown, given.order).key),
  );
  if (extra)
    throw invalid("The equation already fixes this rate, so it cannot be given.", {
      path: extra.path,
      remedy: "Remove it.",
    });
  const start = { points: Float64Array.of(problem.time?.[0] ?? 0) };
  const guessed = (name: string): number => {
    const guess = problem.guess.find((given) => given.unknown === name);
    return guess ? evaluateAt([guess.value], ["t"], start)[0][0] : 0;
  };
  return Float64Array.from(
    components,
    ({ name, derivative }) => startValue(problem, name, derivative[3]) ?? guessed(name),
  );
}

export function fieldOf(trajectory: Trajectory, { components }: State): Field {
  return {
    times: trajectory.times,
    values: (quantities, { points }) =>
      quantities.map(({ name, derivative: [, , , order] }) => {
        const nearest = components.findLastIndex((e) => e.name === name && e.derivative[3] <= order);
        return trajectory.values(nearest, points, order - components[nearest].derivative[3]);
      }),
  };
}
