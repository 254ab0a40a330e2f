// A seeded family of problems with known solutions, on which the error estimate is judged.
import { problem, type Domain, type Problem, type ProblemDescription } from "@rbf/core";
import {
  ball,
  box,
  curve,
  cylinder,
  difference,
  disk,
  ellipse,
  intersection,
  interval,
  polygon,
  rectangle,
  union,
} from "@rbf/geometry";
import { seededRandom } from "@rbf/numerics";

export interface Member {
  readonly name: string;
  readonly problem: Problem;
  readonly tol: number;
  readonly method: string;
}

export type Draw = (from: number, to: number) => number;

export const planeDomains: readonly ((draw: Draw) => Domain)[] = [
  (draw) => ellipse({ center: [0, 0], radii: [1, draw(0.4, 1)] }),
  (draw) => curve({ r: `1 + ${draw(0.05, 0.25)} * cos(${Math.round(draw(2, 5))} * theta)` }),
  (draw) =>
    difference(
      rectangle({ from: [-1, -0.7], to: [1, 0.7] }),
      disk({ center: [draw(-0.4, 0.4), 0], radius: draw(0.25, 0.45) }),
    ),
  (draw) =>
    polygon({
      points: [0, 1, 2, 3, 4, 5]
        .map((i) => [i + draw(-0.3, 0.3), draw(0.6, 1.1)])
        .map(([a, r]) => [r * Math.cos((a * Math.PI) / 3), r * Math.sin((a * Math.PI) / 3)]),
    }),
  (draw) => union(disk({ center: [-0.4, 0], radius: 0.6 }), rectangle({ from: [0, draw(-0.4, -0.2)], to: [1, 0.3] })),
  (draw) => intersection(disk({ center: [-0.4, 0], radius: 1 }), disk({ center: [draw(0.2, 0.5), 0], radius: 1 })),
  (draw) => interval({ from: -1, to: draw(0.5, 2) }),
];
const solids = [
  (): Domain => ball({ center: [0, 0, 0], radius: 1 }),
  (): Domain => box({ from: [-1, -0.6, -0.5], to: [1, 0.6, 0.5] }),
  (): Domain => cylinder({ from: [0, -0.7, 0], to: [0, 0.7, 0], radius: 0.8 }),
];

export function smooth(draw: Draw, dimension: number, waves: number): string {
  const plane = (size: number): string =>
    ["x", "y", "z"]
      .slice(0, dimension)
      .map((axis) => `${draw(-size, size)} * ${axis}`)
      .join(" + ");
  return `${draw(-50, 50)} + sin(${plane(waves)} + ${draw(0, 3)}) * exp(${plane(1)}) + 1 / (4 + ${plane(1)})`;
}

export const mixed = (draw: Draw): Record<string, string> => ({
  "where x < -0.2": "u = 0",
  rest: draw(0, 1) < 0.5 ? "dn(u) = 0" : `dn(u) + ${draw(0.5, 5)} * u = 0`,
});

function linear(draw: Draw, domain: Domain, waves = 6): ProblemDescription {
  const operators = [
    "lap(u)",
    `lap(u) - ${draw(1, 20)} * u`,
    "div((2 + sin(2 * x)) * grad(u))",
    `lap(u) + ${draw(-6, 6)} * dx(u)`,
  ];
  const equation = `${operators[Math.floor(draw(0, 4))]} = 0`;
  return {
    domain,
    equation,
    boundary: mixed(draw),
    exact: `u = ${smooth(draw, domain.dimension, waves)}`,
    manufactured: true,
  };
}

/** The other kinds, each on a plane domain. */
const further: Readonly<Record<string, (draw: Draw, domain: Domain) => ProblemDescription>> = {
  nonlinear: (draw, domain) => ({
    ...linear(draw, domain),
    equation: "div((1 + u^2 / 4) * grad(u)) = u^3",
    exact: `u = sin(${draw(1, 3)} * x + y)`,
  }),
  system: (draw, domain) => ({
    domain,
    unknowns: ["a", "b"],
    equation: ["lap(a) + 1e6 * dx(b) = 0", "lap(b) - 1e-6 * a = 0"],
    boundary: { "where x < -0.2": ["a = 0", "b = 0"], rest: ["dn(b) = 0", "a = 0"] },
    exact: [`a = ${smooth(draw, 2, 4)}`, `b = 1e-6 * (${smooth(draw, 2, 4)})`],
    manufactured: true,
  }),
  elastic: (draw, domain) => ({
    domain,
    physics: { elasticity: { E: 2e11, nu: draw(0, 1) < 0.5 ? 0.3 : 0.4999, plane: "strain" } },
    boundary: { "where x < -0.2": "fixed", rest: "free" },
    define: { stream: `1e-3 * sin(${draw(1, 3)} * x + 0.3) * cos(${draw(1, 3)} * y)` },
    exact: ["u = dy(stream)", "v = -dx(stream)"],
    manufactured: true,
  }),
  materials: (draw, domain) => {
    const [joint, ratio] = [draw(-0.1, 0.2), 10 ** draw(-2, 2)];
    const define = {
      k: `if(x < ${joint}, ${ratio}, 1)`,
      s: `x - ${joint}`,
      g: "(cosh(3 * s) + sinh(3 * s) / k) * cos(3 * y)",
    };
    return { domain, define, equation: "div(k * grad(u)) = 0", boundary: { all: "u = g" }, exact: "u = g" };
  },
  peak: (draw, domain) => ({
    ...linear(draw, domain),
    exact: `u = exp(-${draw(30, 300)} * ((x + 0.55)^2 + (y - 0.05)^2))`,
  }),
  corner: (draw) => {
    // A wedge whose two sides hold u = 0, or a value and a flux.
    const [angle, isMixed] = [draw(1.2, 1.9) * Math.PI, draw(0, 1) < 0.3];
    const power = Math.PI / angle / (isMixed ? 2 : 1);
    const rim = [0, 1, 2, 3, 4].map((i) => [Math.cos(angle * (i / 4 - 0.5)), Math.sin(angle * (i / 4 - 0.5))]);
    return {
      domain: polygon({ points: [[0, 0], ...rim], names: ["first", "rim", "rim", "rim", "rim", "last"] }),
      define: { g: `hypot(x, y)^${power} * sin(${power} * (atan2(y, x) + ${angle / 2}))` },
      equation: "lap(u) = 0",
      boundary: { first: "u = 0", last: isMixed ? "dn(u) = 0" : "u = 0", rim: "u = g" },
      exact: "u = g",
    };
  },
  transient: (draw, domain) => {
    const exact = `u = sin(${draw(1, 4)} * x + ${draw(2, 6)} * t) * cos(${draw(1, 4)} * y)`;
    return { ...linear(draw, domain), time: [0, 1], equation: "dt(u) = 0.3 * lap(u)", initial: exact, exact };
  },
};

export function drawFrom(seed: number): Draw {
  const random = seededRandom(seed);
  return (from, to) => Number((from + (to - from) * random.uniform()).toPrecision(4));
}

export function familyOf(seed: number): Member[] {
  const draw = drawFrom(seed);
  const member = (name: string, description: ProblemDescription, tol: number, method = "rbf-fd"): Member => ({
    name,
    problem: problem(description),
    tol,
    method,
  });
  return [
    ...Array.from({ length: 35 }, (_, i) =>
      member(
        `linear ${i}`,
        linear(draw, planeDomains[i % 7](draw)),
        [1e-3, 1e-4, 1e-5][i % 3],
        i >= 28 ? "kansa" : "rbf-fd",
      ),
    ),
    ...Object.entries(further).flatMap(([name, make], k) =>
      [0, 1].map((i) =>
        member(
          `${name} ${i}`,
          make(draw, planeDomains[(k + 3 * i) % 6](draw)),
          name === "corner" || i === 0 ? 1e-3 : 1e-4,
        ),
      ),
    ),
    ...solids.map((make, i) => member(`solid ${i}`, linear(draw, make(), 1.5), 3e-3)),
  ];
}
