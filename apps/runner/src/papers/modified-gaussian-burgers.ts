import { problem, solve } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { modifiedGaussian } from "@rbf/kansa";
import table from "../../../../test-fixtures/published/modified-gaussian-burgers.json";
import { shared, type Paper } from "../reproduce/paper.js";

const examples = {
  sine: {
    end: 1,
    theta: 0.5,
    define: { r1: 1, s1: 2, p1: -1, r2: 1, s2: 2, p2: -1 },
    exact: { u: "exp(-t) * sin(x)", v: "exp(-t) * sin(x)" },
  },
  linear: {
    end: 3.5,
    theta: 0.5393,
    define: { r1: "t / (1 - t)", s1: -1, p1: "(1 + t) / (1 - t)", r2: "t / (1 + t)", s2: 1, p2: "-(1 - t) / (1 + t)" },
    exact: { u: "x / (1 - t)", v: "x / (1 + t)" },
  },
};

const solved = shared((name: keyof typeof examples, step: number, spacing: number) => {
  const { end, theta, define, exact } = examples[name];
  const data = [`u = ${exact.u}`, `v = ${exact.v}`];
  const system = problem({
    domain: interval({ from: 0, to: 1 }),
    time: [0, end],
    unknowns: ["u", "v"],
    define,
    equation: [
      "dt(u) = r1 * dxx(u) + s1 * u * dx(u) + p1 * dx(u * v)",
      "dt(v) = r2 * dxx(v) + s2 * v * dx(v) + p2 * dx(u * v)",
    ],
    boundary: { all: data },
    initial: data,
  });
  return solve(system, modifiedGaussian({ layout: "uniform", epsilon: 1.5, theta, step }), {
    nodes: Math.round(1 / spacing) + 1,
  });
});

const errorOf =
  (name: keyof typeof examples, unknown: "u" | "v") =>
  ({ x, tau, h }: { x: number; tau: number; h: number }): number => {
    const { end, exact } = examples[name];
    return solved(name, tau, h).evaluate(`abs(${unknown} - ${exact[unknown]})`, [[x, end]])[0];
  };

export const modifiedGaussianBurgers: Paper = {
  name: "modified-gaussian-burgers",
  table,
  cases: {
    "sine-u": errorOf("sine", "u"),
    "sine-v": errorOf("sine", "v"),
    "linear-u": errorOf("linear", "u"),
    "linear-v": errorOf("linear", "v"),
  },
};
