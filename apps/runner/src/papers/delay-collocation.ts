import { problem, solve, type ProblemDescription } from "@rbf/core";
import { delay, type DelayOptions } from "@rbf/kansa";
import table from "../../../../test-fixtures/published/delay-collocation.json";
import { shared, type Paper } from "../reproduce/paper.js";

interface Example {
  readonly description: ProblemDescription & { readonly time: [number, number] };
  readonly options?: DelayOptions;
  exact(t: number): number;
}

/** The method of steps by hand, for a history that jumps from 0 to 1 at −1/3. */
function afterJump(t: number): number {
  const { E, exp } = Math;
  const c1 = 1 + exp(-2 / 3);
  const c2 = c1 - 2 / E;
  const c3 = (5 * (1 - c1)) / (3 * E) + c2 - exp(-5 / 3);
  const c4 = exp(-2) + (2 * (c1 - c2)) / E + c3;
  if (t <= 1) return t <= 2 / 3 ? exp(t) : c1 * exp(t) - 1;
  if (t <= 2) return t <= 5 / 3 ? t * exp(t - 1) + c2 * exp(t) : 1 + c1 * t * exp(t - 1) + c3 * exp(t);
  return ((t * t) / 2 - t) * exp(t - 2) + c2 * t * exp(t - 1) + c4 * exp(t);
}

const examples = {
  stiff: (p: number): Example => ({
    description: {
      time: [0, 13],
      define: { p, A: "p - exp(-3 * pi * p / 2)" },
      equation: "dt(u) = A * u + u(t - 3 * pi / 2) - A * sin(t)",
      history: "u = exp(p * t) + sin(t)",
    },
    options: { breakpoints: false },
    exact: (t) => Math.exp(p * t) + Math.sin(t),
  }),
  pantograph: (q: number): Example => ({
    description: {
      time: [0, 10],
      define: { q },
      equation: "dt(u) = -u + q / 2 * (u(q * t) - exp(-q * t))",
      initial: "u = 1",
    },
    exact: (t) => Math.exp(-t),
  }),
  jumps: (): Example => ({
    description: { time: [0, 8 / 3], equation: "dt(u) = u + u(t - 1)", history: "u = if(t < -1 / 3, 0, 1)" },
    options: { mostNodes: 100 },
    exact: afterJump,
  }),
  neutral: (): Example => ({
    description: { time: [0, 1], equation: "dt(u) = -dt(u)(u - 2)", history: "u = 1 - t", guess: "u = 0" },
    exact: (t) => 1 + t,
  }),
  vanishing: (c: number): Example => ({
    description: {
      time: [0, Math.PI],
      define: { c, source: "(1 - c) * sin(t) * cos(t * sin(t)^2) - sin(t + t * sin(t)^2)" },
      equation: "dt(u) = cos(t) * (1 + u(t * u^2)) + c * u * dt(u)(t * u^2) + source",
      initial: "u = 0",
      guess: "u = 1 / 2",
    },
    options: { firstNodes: 11, mostNodes: 70, flatness: 10 * Math.sqrt(20 / 11) },
    exact: Math.sin,
  }),
  secondOrder: (): Example => ({
    description: {
      time: [1, 5],
      equation: "dtt(u) = (exp(1 - u) - t) * dt(u)(t - exp(1 - u)) * dt(u)^2",
      history: "u = log(abs(t))",
      guess: "u = (t - 1) / 2",
    },
    options: { firstNodes: 10 },
    exact: Math.log,
  }),
};

interface Row {
  readonly p?: number;
  readonly q?: number;
  readonly c?: number;
  readonly x?: number;
  readonly norm?: "rms" | "end";
  readonly iteration?: number;
  readonly dof: number;
}

const solved = shared((name: keyof typeof examples, constant: number) => {
  const example = examples[name](constant);
  return { example, solution: solve(problem(example.description), delay({ variant: "paper", ...example.options })) };
});

const errorOf =
  (name: keyof typeof examples) =>
  ({ p, q, c, x, norm, iteration, dof }: Row): number => {
    const { example, solution } = solved(name, p ?? q ?? c ?? 0);
    const iterate = iteration === undefined ? undefined : solution.details.iterates.find(({ size }) => size >= dof);
    const errorAt = (t: number): number => Math.abs((iterate ?? solution).at(t) - example.exact(t));
    const [start, end] = example.description.time;
    if (x !== undefined || norm === "end") return errorAt(x ?? end);
    const errors = Array.from({ length: 103 }, (_, i) => errorAt(start + ((end - start) * i) / 102));
    return norm === "rms" ? Math.hypot(...errors) / Math.sqrt(errors.length) : Math.max(...errors);
  };

export const delayCollocation: Paper = {
  name: "delay-collocation",
  table,
  cases: {
    "ex1-stiff": errorOf("stiff"),
    "ex1-iterations": errorOf("stiff"),
    "ex2-pantograph": errorOf("pantograph"),
    "ex2-iterations": errorOf("pantograph"),
    "ex3-jumps": errorOf("jumps"),
    "ex4-neutral": errorOf("neutral"),
    "ex5-vanishing": errorOf("vanishing"),
    "ex6-second-order": errorOf("secondOrder"),
  },
};
