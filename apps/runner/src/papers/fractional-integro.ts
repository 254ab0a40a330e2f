import { blamesInput, evaluateAt, isRbfError, noDerivative, problem, solve, type Problem } from "@rbf/core";
import { rectangle } from "@rbf/geometry";
import { fractional, fractionalField } from "@rbf/kansa";
import { particleSwarm } from "@rbf/numerics";
import table from "../../../../test-fixtures/published/fractional-integro.json";
import { shared, type Paper } from "../reproduce/paper.js";

const ends = ["u(0) = 0", "u(1) = 0"];
const square = (): ReturnType<typeof rectangle> => rectangle({ from: [0, 0], to: [1, 1] });

const examples = {
  ex1: () =>
    problem({
      time: [0, 1],
      define: { e: "exp(1)", f: "8 * t^0.75 / (3 * gamma(0.75)) - 2 * cos(t) - 2 * t * sin(t) + t^2 * sin(t) + 2" },
      equation: "caputo(u, 1.25) = (cos(t) - sin(t)) * u + f + integral(sin(s) * u(s), s, 0, t)",
      conditions: [
        "u(0) + u(1) + (e + 1) / (e + 2) * dt(u)(0) + dt(u)(1) / 2 = 8 * integral(s * u(s), s, 0, 1)",
        "2 * u(0) + 2 * u(1) + e / (e + 1) * dt(u)(0) = dt(u)(1)",
      ],
      exact: "u = t^2",
    }),
  ex2: () =>
    problem({
      time: [0, 1],
      define: { f: "4 * (5 * t - 3) * t^2 + 12 / gamma(4.7) * (5 * t / 4.7 - 1) * t^3.7 + t^4 * (t - 1)" },
      equation: "dtt(u) + 0.5 * caputo(u, 0.3) + u = f",
      conditions: ends,
      exact: "u = t^4 * (t - 1)",
    }),
  ex3: () =>
    problem({
      time: [0, 1],
      equation: "dtt(u) - caputo(u, 1) = -1 - exp(t - 1)",
      conditions: ends,
      exact: "u = t * (1 - exp(t - 1))",
    }),
  ex4: () =>
    problem({
      domain: square(),
      define: {
        kernel: "(x - s)^0.5 * (y - r)^1.5 / (gamma(1.5) * gamma(2.5))",
        g: "sqrt(y) * (sqrt(x / 3) - x^3 * y^3.5 / 180)",
      },
      equation: "u - integral(integral(kernel * sqrt(x * y * r) * u(s, r)^2, r, 0, y), s, 0, x) = g",
      guess: "u = g",
      exact: "u = sqrt(x * y / 3)",
    }),
};

type Errors = Readonly<Record<"max" | "rms", number>>;

/** The errors at the nodes of one of the paper's variants: the global one where there is no stencil. */
function nodalErrors(example: Problem, along: number, neighbors: number | undefined, c: number): Errors {
  const field = fractionalField(
    example,
    along,
    neighbors ? { memory: "own-stencil", neighbors, epsilon: 1 / c } : { memory: "global", epsilon: 1 / c },
  );
  const sites = { points: field.nodes ?? field.times ?? new Float64Array(0) };
  const [exact] = evaluateAt([example.exact[0].value], example.coordinates, sites);
  const errors = field
    .values([{ name: "u", derivative: noDerivative }], sites)[0]
    .map((value, i) => Math.abs(value - exact[i]));
  return { max: Math.max(...errors), rms: Math.hypot(...errors) / Math.sqrt(errors.length) };
}

/** A stencil that is too flat is singular, or so noisy that Newton's method cannot settle. */
function unlessFailed(work: () => Errors): Errors | undefined {
  try {
    return work();
  } catch (error) {
    if (isRbfError(error) && !blamesInput(error)) return undefined;
    throw error;
  }
}

/** The paper's search, which minimises the true error. */
const tuned = shared(
  (name: keyof typeof examples, along: number, neighbors: number | undefined, near: number): Errors => {
    const example = examples[name]();
    const objective = ([exponent]: readonly number[]): number =>
      unlessFailed(() => nodalErrors(example, along, neighbors, near * 3 ** exponent))?.max ?? Infinity;
    const { at } = particleSwarm(objective, { bounds: [[-1, 1]], rounds: neighbors ? 20 : 2, patience: 20 });
    return nodalErrors(example, along, neighbors, near * 3 ** at[0]);
  },
);

interface Row {
  readonly N: number;
  readonly n?: number;
  readonly c: number;
  readonly norm: keyof Errors;
}

const onLine =
  (name: keyof typeof examples) =>
  ({ N, n, c, norm }: Row): number =>
    tuned(name, N, n, c)[norm];

const onSquare = shared((nodes: number, stencil: number, c: number): Errors => {
  const errorsAt = (width: number): Errors => nodalErrors(examples.ex4(), Math.sqrt(nodes), stencil, width);
  let errors: Errors | undefined;
  for (let width = c; width > 0.2 && !errors; width /= 2) errors = unlessFailed(() => errorsAt(width));
  return errors ?? errorsAt(0.2);
});

const linearVolterra = shared((r1: number, r2: number) => {
  const define = {
    r1,
    r2,
    kernel: "(x - s)^(r1 - 1) * (y - r)^(r2 - 1) / (gamma(r1) * gamma(r2))",
    g: "x^3 * (y^2 - y) - x^5.5 * y^3.5 * (3 * y - 4) / 60",
  };
  const equation = "u - integral(integral(kernel * sqrt(x * y) * s * r * u(s, r), r, 0, y), s, 0, x) = g";
  return solve(problem({ domain: square(), define, equation }), fractional({ grading: 1 }), { nodes: 20 ** 2 });
});

export const fractionalIntegro: Paper = {
  name: "fractional-integro",
  table,
  cases: {
    ex1: onLine("ex1"),
    ex2: onLine("ex2"),
    ex3: onLine("ex3"),
    ex4: ({ N, stencil, c, norm }: Row & { stencil: number }) => onSquare(N, stencil, c)[norm],
    ex5: ({ r1, r2, x, y }: Record<"r1" | "r2" | "x" | "y", number>) =>
      Math.abs(linearVolterra(r1, r2).at([x, y]) - x ** 3 * (y * y - y)),
  },
};
