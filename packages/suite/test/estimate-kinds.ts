// The rest of the seeded family: the kinds of problem that the specialised methods were made for.
import { besselJ, problem, type Domain, type Problem, type ProblemDescription, type Solution } from "@rbf/core";
import { ball, box, difference, disk, interval, rectangle } from "@rbf/geometry";
import { findRoot } from "@rbf/numerics";
import { drawFrom, mixed, planeDomains, smooth, type Draw } from "./estimate-family.js";

export interface Trial {
  readonly name: string;
  readonly problem: Problem;
  readonly tol: number;
  /** The true error, where the problem cannot state it as `exact`. */
  readonly error?: (solution: Solution) => number;
}

type Stated = ProblemDescription & Pick<Trial, "error">;

const held = { boundary: { all: "u = 0" } };
const made = (exact: string): Pick<ProblemDescription, "exact" | "manufactured"> => ({ exact, manufactured: true });
const evolving = (exact: string, end = 1): Partial<ProblemDescription> => ({
  time: [0, end],
  initial: exact,
  ...made(exact),
});
const block = (draw: Draw): Domain => rectangle({ from: [-1, draw(-0.8, -0.4)], to: [draw(0.3, 1), 0.6] });
const line = (draw: Draw): Domain => interval({ from: -1, to: draw(0.5, 2) });
const shape = (draw: Draw): Domain => planeDomains[Math.floor(draw(0, 6))](draw);
const rounded = (draw: Draw): Domain => planeDomains[Math.floor(draw(0, 2))](draw);
const harmonic = (draw: Draw, k = draw(0.5, 3)): string =>
  `exp(${k} * x) * cos(${k} * y + ${draw(0, 3)}) + log(hypot(x - ${draw(1.6, 2.5)}, y - ${draw(-1, 1)}))`;
const travelling = (draw: Draw): string => `sin(${draw(1, 3)} * x + ${draw(1, 5)} * t + 0.3)`;

function eigenvalueError(exact: number[]): (solution: Solution) => number {
  return ({ eigenvalues = [] }) =>
    Math.max(...exact.map((value, i) => Math.abs(eigenvalues[i] - value))) / Math.max(...exact);
}

/** The root-mean-square error of a course over its spread. */
function courseError(found: (t: number) => number, exact: (t: number) => number): number {
  const times = Array.from({ length: 200 }, (_, i) => (i + 0.5) / 200);
  const mean = times.reduce((sum, t) => sum + exact(t), 0) / times.length;
  return Math.hypot(...times.map((t) => found(t) - exact(t))) / Math.hypot(...times.map((t) => exact(t) - mean));
}

const kinds: Readonly<Record<string, (draw: Draw) => Stated>> = {
  harmonic: (draw) => ({
    domain: shape(draw),
    equation: "lap(u) = 0",
    boundary: mixed(draw),
    ...made(`u = ${harmonic(draw)}`),
  }),
  "harmonic, held": (draw) => {
    const exact = `u = ${harmonic(draw)}`;
    return { domain: shape(draw), equation: "lap(u) = 0", boundary: { all: exact }, exact };
  },
  "harmonic in 3D": (draw) => {
    const exact = `u = 1 / sqrt((x - ${draw(1.6, 2.5)})^2 + (y - 0.3)^2 + z^2) + x * y`;
    return { domain: ball({ center: [0, 0, 0], radius: 1 }), equation: "lap(u) = 0", boundary: { all: exact }, exact };
  },
  helmholtz: (draw) => {
    const [k, angle] = [draw(2, 7), draw(0, 3)];
    const exact = `u = sin(${k} * (cos(${angle}) * x + sin(${angle}) * y) + 0.4)`;
    return { domain: rounded(draw), equation: `lap(u) + ${k}^2 * u = 0`, boundary: { all: exact }, exact };
  },
  "on a block": (draw) => ({
    domain: block(draw),
    equation: `div((2 + sin(x + y)) * grad(u)) + ${draw(-4, 4)} * dy(u) = 0`,
    boundary: { left: "dn(u) = 0", rest: "u = 0" },
    ...made(`u = ${smooth(draw, 2, 5)}`),
  }),
  "in a box": (draw) => ({
    domain: box({ from: [-1, -0.6, -0.5], to: [draw(0.4, 1), 0.6, 0.5] }),
    equation: `lap(u) - ${draw(0, 5)} * u = 0`,
    ...held,
    ...made(`u = ${smooth(draw, 3, 1.5)}`),
  }),
  "nonlinear source": (draw) => ({
    domain: rounded(draw),
    equation: `lap(u) = ${draw(0.5, 3)} * exp(u)`,
    ...held,
    ...made(`u = sin(${draw(1, 2.5)} * x + y)`),
  }),
  "two-point": (draw) => ({
    domain: line(draw),
    equation: `dxx(u) + ${draw(-3, 3)} * x * dx(u) = u^3`,
    ...held,
    ...made(`u = sin(${draw(2, 7)} * x + 0.3)`),
  }),
  plate: (draw) => {
    const [a, m] = [draw(1, 2), Math.round(draw(1, 3))];
    const mode = `sin(${m} * pi * x / ${a}) * sin(pi * y)`;
    return {
      domain: rectangle({ from: [0, 0], to: [a, 1] }),
      physics: { plate: { D: 1, nu: 0.3, load: mode } },
      boundary: { all: "supported" },
      exact: `w = ${mode} / (pi^2 * (1 + (${m} / ${a})^2))^2`,
    };
  },
  flow: (draw) => {
    const reynolds = draw(10, 40);
    const exact = ["u = 1 - exp(k * x) * cos(2 * pi * y)", "v = k / (2 * pi) * exp(k * x) * sin(2 * pi * y)"];
    return {
      domain: rectangle({ from: [-0.5, -0.5], to: [draw(0.4, 1), 0.5] }),
      physics: { flow: { viscosity: 1 / reynolds } },
      define: { k: reynolds / 2 - Math.hypot(reynolds / 2, 2 * Math.PI) },
      boundary: { all: exact },
      exact,
    };
  },
  inverse: (draw) => ({
    domain: difference(
      disk({ center: [0, 0], radius: 1 }),
      disk({ center: [0, 0], radius: draw(0.55, 0.75), name: "bore" }),
    ),
    define: { g: `exp(x) * cos(y) + ${draw(0.3, 2)} * log(hypot(x, y))` },
    equation: "lap(u) = 0",
    boundary: { bore: "unknown", rest: ["u = g", "dn(u) = dn(g)"] },
    exact: "u = g",
  }),
  "modes of a rectangle": (draw) => {
    const a = draw(1.1, 1.9);
    const all = [1, 2, 3, 4].flatMap((m) => [1, 2, 3].map((n) => Math.PI ** 2 * ((m / a) ** 2 + n * n)));
    const error = eigenvalueError(all.sort((p, q) => p - q).slice(0, 4));
    return {
      domain: rectangle({ from: [0, 0], to: [a, 1] }),
      eigen: { count: 4 },
      equation: "-lap(u) = lambda * u",
      ...held,
      error,
    };
  },
  "modes of a disk": (draw) => {
    const radius = draw(0.5, 3);
    const exact = [0, 1, 1].map((n) => (findRoot((x) => besselJ(n, x), 2, 4.5) / radius) ** 2);
    const error = eigenvalueError(exact);
    return {
      domain: disk({ center: [1, 0], radius }),
      eigen: { count: 3 },
      equation: "-lap(u) = lambda * u",
      ...held,
      error,
    };
  },
  "heat on a line": (draw) => ({
    domain: line(draw),
    equation: `dt(u) = ${draw(0.05, 1)} * dxx(u)`,
    ...held,
    ...evolving(`u = ${travelling(draw)}`),
  }),
  burgers: (draw) => {
    const width = draw(0.2, 0.6);
    const exact = `u = 1 - tanh((x - t) / ${width})`;
    const equation = `dt(u) + u * dx(u) = ${width} / 2 * dxx(u)`;
    return { domain: line(draw), time: [0, 1], equation, boundary: { all: exact }, initial: exact, exact };
  },
  "heat on a block": (draw) => ({
    domain: block(draw),
    equation: `dt(u) = ${draw(0.1, 1)} * lap(u)`,
    ...held,
    ...evolving(`u = ${travelling(draw)} * cos(${draw(1, 3)} * y)`),
  }),
  subdiffusion: (draw) => {
    const order = draw(0.3, 0.9);
    return {
      domain: rounded(draw),
      time: [0, 1],
      define: { g: "cos(x + y)" },
      equation: `caputo(u, ${order}) = lap(u) + (2 * t^(2 - ${order}) / gamma(3 - ${order}) + 2 * t^2) * g`,
      boundary: { all: "u = t^2 * g" },
      initial: "u = 0",
      exact: "u = t^2 * g",
    };
  },
  "nonlinear decay": (draw) => ({
    equation: `dt(u) = -${draw(0.5, 3)} * u^3`,
    ...evolving(`u = 1.5 + sin(${draw(1, 6)} * t)`, draw(2, 10)),
  }),
  oscillator: (draw) => {
    const k = draw(1, 5);
    return {
      time: [0, draw(5, 30)],
      equation: `dtt(u) = -${k}^2 * u`,
      initial: ["u = 1", "dt(u) = 0"],
      exact: `u = cos(${k} * t)`,
    };
  },
  stiff: (draw) => {
    const rate = 10 ** draw(2, 4);
    return {
      time: [0, 3],
      equation: `dt(u) = -${rate} * (u - cos(t)) - sin(t)`,
      initial: "u = 2",
      exact: `u = cos(t) + exp(-${rate} * t)`,
    };
  },
  delayed: (draw) => {
    const k = draw(0.5, 3);
    const exact = `u = sin(${k} * t)`;
    return { time: [0, draw(5, 15)], equation: `dt(u) = -${k} * u(t - pi / (2 * ${k}))`, history: exact, exact };
  },
  "half order": (draw) => {
    const k = draw(0.5, 2);
    return {
      time: [0, 2],
      equation: `caputo(u, 0.5) = -${k} * u`,
      initial: "u = 1",
      exact: `u = exp(${k}^2 * t) * erfc(${k} * sqrt(t))`,
    };
  },
  random: (draw) => {
    const [low, high] = [draw(0.2, 1), draw(2, 6)];
    const mean = (t: number): number => (Math.exp(-low * t) - Math.exp(-high * t)) / ((high - low) * t);
    const error = (solution: Solution): number =>
      Math.max(
        courseError((t) => solution.at(t), mean),
        courseError(
          (t) => solution.deviation?.at(t) ?? NaN,
          (t) => Math.sqrt(mean(2 * t) - mean(t) ** 2),
        ),
      );
    return {
      time: [0, 1],
      random: { k: { uniform: [low, high] } },
      equation: "dt(u) = -k * u",
      initial: "u = 1",
      error,
    };
  },
};

/** Each kind at a loose, a middling and a tight tolerance. */
export function specialisedTrials(seed: number): Trial[] {
  const draw = drawFrom(seed);
  return Object.entries(kinds).flatMap(([name, state]) =>
    [1e-2, 1e-3, 1e-5].map((tol, i) => {
      const { error, ...description } = state(draw);
      return { name: `${name} ${i}`, problem: problem(description), tol, error };
    }),
  );
}
