// Small problems with closed forms, one of each kind, that can be moved, turned and rescaled.
import { problem, type Domain, type Problem, type ProblemDescription } from "@rbf/core";
import { ball, disk, interval, polygon, rectangle } from "@rbf/geometry";

export interface Frame {
  readonly origin: number;
  readonly length: number;
  readonly angle: number;
  /** The unit of time, and the unit of the unknown. */
  readonly duration: number;
  readonly unit: number;
}

export const plainFrame: Frame = { origin: 0, length: 1, angle: 0, duration: 1, unit: 1 };

/** The point that has these coordinates in the frame. */
export function placed({ origin, length, angle }: Frame, local: readonly number[]): number[] {
  const [a, b, c] = local;
  const turned =
    local.length === 1
      ? [a]
      : [a * Math.cos(angle) - b * Math.sin(angle), a * Math.sin(angle) + b * Math.cos(angle), c];
  return turned.slice(0, local.length).map((value) => origin + length * value);
}

const shapes = {
  line: (frame: Frame) => interval({ from: placed(frame, [-1])[0], to: placed(frame, [1])[0] }),
  disk: (frame: Frame) => disk({ center: placed(frame, [0, 0]), radius: frame.length }),
  square: (frame: Frame) =>
    frame.angle === 0
      ? rectangle({ from: placed(frame, [-1, -1]), to: placed(frame, [1, 1]) })
      : polygon({
          points: [
            [-1, -1],
            [1, -1],
            [1, 1],
            [-1, 1],
          ].map((corner) => placed(frame, corner)),
        }),
  ball: (frame: Frame) => ball({ center: placed(frame, [0, 0, 0]), radius: frame.length }),
} satisfies Record<string, (frame: Frame) => Domain>;

interface Kind extends Omit<ProblemDescription, "domain" | "time"> {
  readonly shape?: keyof typeof shapes;
  readonly isTimed?: boolean;
  /** The solution, in the frame's coordinates X, Y, Z and T. */
  readonly g: string;
}

const held = { boundary: { all: "u = g" } };
const start = { isTimed: true, initial: "u = g" };

/** L, D and U are the units of length, of time and of u. */
export const kinds: Readonly<Record<string, Kind>> = {
  laplace: { shape: "disk", g: "exp(X) * cos(Y)", equation: "lap(u) = 0", ...held },
  "poisson on a square": { shape: "square", g: "sin(X + 0.5) * cos(Y)", equation: "L^2 * lap(u) = -2 * g", ...held },
  "variable coefficient": {
    shape: "disk",
    g: "exp(X) * cos(Y)",
    equation: "L^2 * div(exp(X) * grad(u)) = exp(X) * g",
    ...held,
  },
  "nonlinear source": {
    shape: "disk",
    g: "2 + sin(X) * cos(Y)",
    equation: "L^2 * lap(u) = (u^2 - g^2) / (10 * U) - 2 * (g - 2 * U)",
    ...held,
  },
  "two-point": { shape: "line", g: "exp(2 * X)", equation: "L^2 * dxx(u) = 4 * u", ...held },
  "heat on a line": {
    shape: "line",
    g: "exp(-T) * sin(X + 0.5)",
    equation: "D * dt(u) = L^2 * dxx(u)",
    ...held,
    ...start,
  },
  burgers: {
    shape: "line",
    g: "1 - tanh(X - T)",
    equation: "D * dt(u) + L * u * dx(u) / U = 0.5 * L^2 * dxx(u)",
    ...held,
    ...start,
  },
  "heat on a square": {
    shape: "square",
    g: "exp(-2 * T) * sin(X + 0.5) * cos(Y)",
    equation: "D * dt(u) = L^2 * lap(u)",
    ...held,
    ...start,
  },
  "laplace in a ball": { shape: "ball", g: "exp(X) * cos(Y) + Z", equation: "lap(u) = 0", ...held },
  logistic: { g: "1 / (1 + 4 * exp(-3 * T))", equation: "D * dt(u) = 3 * u * (1 - u / U)", ...start },
  delayed: { g: "exp(T)", equation: "D * dt(u) = exp(0.3) * u(t - 0.3 * D)", isTimed: true, history: "u = g" },
  fractional: { g: "1 + T^2", equation: "D^0.5 * caputo(u, 0.5) + u = g + 2 * U * T^1.5 / gamma(2.5)", ...start },
};

export function problemIn({ shape, isTimed, g, ...rest }: Kind, frame: Frame): Problem {
  const domain = shape && shapes[shape](frame);
  const { origin, length, angle, duration, unit } = frame;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const coordinates = [
    {},
    { X: "(x - O) / L" },
    { X: `(${cos} * (x - O) + ${sin} * (y - O)) / L`, Y: `(${cos} * (y - O) - ${sin} * (x - O)) / L` },
  ][Math.min(2, domain?.dimension ?? 0)] as Record<string, string>;
  return problem({
    ...rest,
    domain,
    time: isTimed ? [0, duration] : undefined,
    define: {
      ...{ O: origin, L: length, D: duration, U: unit, g: `U * (${g})` },
      ...coordinates,
      ...(domain?.dimension === 3 && { Z: "(z - O) / L" }),
      ...(isTimed && { T: "t / D" }),
    },
    exact: "u = g",
  });
}
