import { problem, solve, type Method, type ProblemDescription } from "@rbf/core";
import { box, interval, rectangle } from "@rbf/geometry";
import { dim, rkhs, type RkhsOptions } from "@rbf/tensor";
import table from "../../../../test-fixtures/published/rkhs-collocation.json";
import { shared, type Paper } from "../reproduce/paper.js";

type Norm = "max" | "rms" | "relL2";

/** The errors at the inner nodes of an even grid on [from, to] along each axis. */
function errorsOf(
  description: ProblemDescription,
  exact: string,
  [from, to]: readonly number[],
  grid: readonly number[],
  method: Method,
): Record<Norm, number> {
  const [low, high] = [from, to].map((end) => grid.map(() => end));
  const domain =
    grid.length === 1 ? interval({ from, to }) : (grid.length === 2 ? rectangle : box)({ from: low, to: high });
  const data = { boundary: { all: `u = ${exact}` }, ...(description.time && { initial: `u = ${exact}` }) };
  const solution = solve(problem({ domain, ...data, ...description }), method, { tol: 1e-3 });
  const nodes = grid.reduce<number[][]>(
    (points, n) =>
      points.flatMap((at) => Array.from({ length: n }, (_, i) => [...at, from + ((i + 1) * (to - from)) / (n + 1)])),
    [[]],
  );
  const [misses, values] = solution.evaluateAll([`abs(u - (${exact}))`, exact], nodes);
  const length = Math.hypot(...misses);
  return { max: Math.max(...misses), rms: length / Math.sqrt(nodes.length), relL2: length / Math.hypot(...values) };
}

const asInPaper = (m: number, grid: readonly number[], more: RkhsOptions = {}): Method =>
  rkhs({ smoothness: m, grid, layout: "uniform", unit: 1, lifting: "exact", ...more });

const secondOrder = (grid: number, method: Method): number =>
  errorsOf({ equation: "dxx(u) = -sinh(x) / (1 + cosh(x))^2" }, "tanh(x / 2)", [-1, 1], [grid], method).max;

const fifthOrder = ({ m, N }: { m: number; N: number }): number =>
  errorsOf(
    {
      equation: "dxxxxx(u) + u = -(x^2 + 9 * x + 15) * exp(x) + x * (1 - x) * exp(x)",
      boundary: { left: ["u = 0", "dx(u) = 1", "dxxx(u) = -3"], right: ["u = 0", "dx(u) = -exp(1)"] },
    },
    "x * (1 - x) * exp(x)",
    [0, 1],
    [N],
    asInPaper(m, [N]),
  ).max;

const burgers = "dt(u) + u * (dx(u) + dy(u)) = nu * lap(u)";
const evolutions = {
  smooth: {
    equation: "dt(u) + u * dx(u) = nu * dxx(u)",
    exact: "2 * nu * pi * exp(-pi^2 * nu * t) * sin(pi * x) / (100 + exp(-pi^2 * nu * t) * cos(pi * x))",
    ends: [0, 1],
  },
  shock: {
    equation: "dt(u) + u * dx(u) = nu * dxx(u)",
    exact: "x / t / (1 + sqrt(t) * exp(x^2 / (4 * nu * t) - 1 / (16 * nu)))",
    ends: [0, 1],
  },
  logistic: { equation: burgers, exact: "1 / (1 + exp((x + y - t) / (2 * nu)))", ends: [0, 1] },
  tanh: { equation: burgers, exact: "0.5 - tanh((x + y - t) / (2 * nu))", ends: [-0.5, 0.5] },
  heat: {
    equation: "dt(u) = lap(u) / pi^2 - 2 * exp(t - pi * (x + y + z))",
    exact: "exp(t - pi * (x + y + z)) + x + y + z",
    ends: [0, 1],
  },
};

interface Run {
  readonly m: number;
  readonly dt: number;
  readonly T: number;
  readonly scheme: "euler" | "heun";
  readonly nu?: number;
  readonly N?: number;
  readonly grid?: readonly number[];
}

const evolved = shared((name: keyof typeof evolutions, { m, dt, T, scheme, nu = 0, N = 0, grid = [N] }: Run) => {
  const { equation, exact, ends } = evolutions[name];
  const description = { equation, define: { nu }, time: [name === "shock" ? 1 : 0, T] as const };
  return errorsOf(description, exact, ends, grid, asInPaper(m, grid, { scheme, step: dt }));
});

const errorIn =
  (name: keyof typeof evolutions, standard: Norm = "max") =>
  ({ norm = standard, ...run }: Run & { norm?: Norm }): number =>
    evolved(name, run)[norm];

export const rkhsCollocation: Paper = {
  name: "rkhs-collocation",
  table,
  cases: {
    "second-order-bvp": ({ m, N }: { m: number; N: number }) => secondOrder(N, asInPaper(m, [N])),
    "second-order-bvp-fd": ({ N }: { N: number }) => secondOrder(N - 1, dim({ route: "differences", grid: [N + 1] })),
    "fifth-order-bvp-t2": fifthOrder,
    "fifth-order-bvp-t3": fifthOrder,
    "burgers1d-smooth-t4": errorIn("smooth"),
    "burgers1d-smooth-t5": errorIn("smooth"),
    "burgers1d-shock": errorIn("shock"),
    "burgers2d-logistic": errorIn("logistic"),
    "burgers2d-tanh": errorIn("tanh"),
    "heat3d-relative": errorIn("heat", "relL2"),
    "heat3d-150": errorIn("heat"),
  },
};
