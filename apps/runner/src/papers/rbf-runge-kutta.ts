import { problem, solve, type ProblemDescription } from "@rbf/core";
import { rbfRk, rungeKutta, type SchemeName } from "@rbf/ode-rk";
import table from "../../../../test-fixtures/published/rbf-runge-kutta.json";
import type { Paper } from "../reproduce/paper.js";

interface Row {
  readonly scheme: SchemeName;
  readonly shape: "classical" | "rbf" | "+" | "-";
  readonly N: number;
  readonly T: number;
}

const errorAtEnd =
  (start: number, description: Pick<ProblemDescription, "equation" | "initial">, exact: (t: number) => number) =>
  ({ scheme, shape, N, T }: Row): number => {
    const root = shape === "+" ? "larger" : "smaller";
    const method = shape === "classical" ? rungeKutta({ scheme }) : rbfRk({ scheme, form: "exponential", root });
    return Math.abs(solve(problem({ ...description, time: [start, T] }), method, { nodes: N + 1 }).at(T) - exact(T));
  };

const examples = {
  ex1: errorAtEnd(0, { equation: "dt(u) = -u^2", initial: "u = 1" }, (t) => 1 / (1 + t)),
  ex2: errorAtEnd(-10, { equation: "dt(u) = -4 * t^3 * u^2", initial: "u = 1 / 10001" }, (t) => 1 / (1 + t ** 4)),
  ex3: errorAtEnd(
    1,
    { equation: "dt(u) = (2 * t^2 - u) / (t^2 * u - t)", initial: "u = 2" },
    (t) => 1 / t + Math.sqrt(1 / t ** 2 + 4 * t - 4),
  ),
};

export const rbfRungeKutta: Paper = {
  name: "rbf-runge-kutta",
  table,
  cases: Object.fromEntries(
    Object.entries(examples).flatMap(([name, compute]) =>
      [2, 3, 4].map((stages) => [`${name}-stages${stages}`, compute]),
    ),
  ),
};
