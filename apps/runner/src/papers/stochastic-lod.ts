import { evaluateAt, problem, type Domain, type Problem } from "@rbf/core";
import { box, disk, rectangle } from "@rbf/geometry";
import { denseMatrix, eigensystem, multiply } from "@rbf/linalg";
import { lodScheme, type LodScheme } from "@rbf/tensor";
import table from "../../../../test-fixtures/published/stochastic-lod.json";
import { shared, type Outcome, type Paper } from "../reproduce/paper.js";

const pulse = (axis: string): string => `exp(-20 * (${axis} - 0.8 * t - 0.5)^2 / (1 + 4 * t)) / sqrt(1 + 4 * t)`;
const square = (from: number, to: number): Domain => rectangle({ from: [from, from], to: [to, to] });
const reaction = {
  end: 2,
  g: "exp(-t) * sin(x) * sin(y)",
  equation: "dt(u) + dx(u) + dy(u) = lap(u) / 2 + sin(u) + exp(-t) * sin(x + y) - sin(g)",
  rim: "g",
};

const examples = {
  pulse2d: {
    domain: () => square(-2, 4.5),
    end: 1.25,
    g: `${pulse("x")} * ${pulse("y")}`,
    equation: "dt(u) + 0.8 * (dx(u) + dy(u)) = lap(u) / 20",
    rim: "0",
  },
  reaction2d: { domain: () => square(0, Math.PI), ...reaction },
  disc: { domain: () => disk({ center: [Math.PI, Math.PI], radius: Math.PI }), ...reaction },
  pulse3d: {
    domain: () => box({ from: [-0.5, -0.5, -0.5], to: [1.5, 1.5, 1.5] }),
    end: 0.5,
    g: ["x", "y", "z"].map(pulse).join(" * "),
    equation: "dt(u) + 0.8 * (dx(u) + dy(u) + dz(u)) = lap(u) / 20",
    rim: "g",
  },
  burgers2d: {
    domain: () => square(-0.5, 1.5),
    end: 0.5,
    g: "exp(-t) * sin(x) * cos(y)",
    equation: "dt(u) + u * (dx(u) + dy(u)) = lap(u) / 2 + exp(-2 * t) * sin(x) * cos(y) * cos(x + y)",
    rim: "g",
  },
};
type Example = keyof typeof examples;

interface Params {
  readonly M: number;
  readonly N: number;
  readonly kernel?: string;
  readonly eps?: number;
  readonly eps_minus_sqrt_h?: number;
  readonly sigma?: number;
  readonly S?: number;
  readonly norm?: string;
}

function schemeOf(
  name: Example,
  { M, N, kernel, eps, eps_minus_sqrt_h: shift = 0, sigma = 0, S = 1 }: Params,
): [Problem, LodScheme] {
  const { end, g, equation, rim } = examples[name];
  const domain = examples[name].domain();
  // The mean of S paths of a linear equation has the law of one path whose noise is √S times weaker.
  const noise = sigma > 0 && {
    equation: `${equation} + ${sigma / Math.sqrt(S)} * W`,
    random: { W: { noise: "1 / (1 + (x - x2)^2 + (y - y2)^2)^2" } },
  };
  const given = problem({
    domain,
    time: [0, end],
    define: { g },
    equation,
    boundary: { all: `u = ${rim}` },
    initial: "u = g",
    exact: "u = g",
    ...noise,
  });
  // The paper's ε for the inverse multiquadric is a length.
  const shape = eps ?? Math.sqrt((domain.bounds.to[0] - domain.bounds.from[0]) / M) + shift;
  const line =
    kernel === "gaussian"
      ? ({ kernel, epsilon: shape } as const)
      : ({ kernel: "inverse-multiquadric", epsilon: 1 / shape } as const);
  return [given, lodScheme(given, { ...line, intervals: M, steps: N, splitting: "sequential" })];
}

const errors = shared((name: Example, params: Params) => {
  const [{ exact, coordinates }, { points, march }] = schemeOf(name, params);
  const values = march();
  const width = coordinates.length;
  const sites = Float64Array.from({ length: values.length * width }, (_, at) =>
    at % width === width - 1 ? examples[name].end : points[at - Math.floor(at / width)],
  );
  const misses = evaluateAt([exact[0].value], coordinates, { points: sites })[0].map((value, i) =>
    Math.abs(value - values[i]),
  );
  return {
    max: misses.reduce((a, b) => Math.max(a, b)),
    rms: Math.sqrt(misses.reduce((sum, miss) => sum + miss * miss, 0) / misses.length),
  };
});

const errorOf =
  (name: Example) =>
  ({ norm = "rms", ...params }: Params): Outcome =>
    name === "pulse3d" && params.M > 40
      ? { notRun: "Half a million nodes for 1000 steps take minutes, so we leave it out." }
      : errors(name, params)[norm as "max" | "rms"];

/** Of the inner block of I − (η / 2) L, in the 2-norm. */
const conditionOf =
  (name: Example) =>
  (params: Params): number => {
    const [{ rows, data }] = schemeOf(name, params)[1].operators;
    const half = examples[name].end / params.N / 2;
    const block = denseMatrix(rows - 2, rows - 2, (i, j) => Number(i === j) - half * data[i + 1 + (j + 1) * rows]);
    const { real } = eigensystem(multiply(block, block, { a: true }));
    return Math.sqrt(Math.max(...real) / Math.min(...real));
  };

function secondsFor({ h }: { h: number }): number {
  const started = performance.now();
  schemeOf("reaction2d", { M: Math.round(Math.PI / h), N: 1000 })[1].march();
  return (performance.now() - started) / 1000;
}

const unstated = (): Outcome => ({
  notRun: "The paper gives this example no source, initial values or boundary values.",
});

export const stochasticLod: Paper = {
  name: "stochastic-lod",
  table,
  cases: {
    "pulse2d-M": errorOf("pulse2d"),
    "pulse2d-N": errorOf("pulse2d"),
    "pulse2d-shape": errorOf("pulse2d"),
    "pulse2d-cond": conditionOf("pulse2d"),
    "pulse2d-with-noise": errorOf("pulse2d"),
    "reaction2d-M": errorOf("reaction2d"),
    "reaction2d-N": errorOf("reaction2d"),
    "reaction2d-shape": errorOf("reaction2d"),
    "reaction2d-cond": conditionOf("reaction2d"),
    "reaction2d-gaussian": errorOf("reaction2d"),
    "cpu-time": secondsFor,
    "pulse3d-M": errorOf("pulse3d"),
    "pulse3d-N": errorOf("pulse3d"),
    "pulse3d-shape": errorOf("pulse3d"),
    "pulse3d-cond": conditionOf("pulse3d"),
    "cube-re10": unstated,
    "cube-re20": unstated,
    disc: errorOf("disc"),
    "burgers2d-M": errorOf("burgers2d"),
    "burgers2d-N": errorOf("burgers2d"),
    "burgers2d-shape": errorOf("burgers2d"),
    "burgers2d-cond": conditionOf("burgers2d"),
  },
};
