import {
  compileFunction,
  evaluateAt,
  mainField,
  noDerivative,
  parseFormula,
  problem,
  solve,
  variable,
} from "@rbf/core";
import { surface } from "@rbf/geometry";
import { sbm } from "@rbf/mfs-sbm";
import table from "../../../../test-fixtures/published/sbm-fractional-diffusion.json";
import type { Paper } from "../reproduce/paper.js";

/** The paper's names: the order, the spline r^(p − 1), the step and the nodes. */
interface Setting {
  readonly alpha: number;
  readonly p: number;
  readonly dt: number;
  readonly n: number;
}

interface Example {
  /** The surface's distance from the centre, by the angle to the x axis, before it is stretched along the axes. */
  readonly radius: string;
  readonly axes: readonly number[];
  readonly shape: string;
  readonly decay: number;
}

const ellipsoid: Example = { radius: "1", axes: [3, 2, 1], shape: "x * (2 - x) + y * (2 - y) + z * (2 - z)", decay: 1 };
const lobed: Example = {
  radius: "(cos(3 * theta) + sqrt(7 - sin(3 * theta)^2))^(1 / 3)",
  axes: [1, 1, 1],
  shape: "exp(x + y + z)",
  decay: 0,
};
const dumbbell: Example = {
  radius: "sqrt(cos(2 * theta) + sqrt(1.1 - sin(2 * theta)^2))",
  axes: [1, 1, 1],
  shape: "sin(pi * x / 2) * sin(pi * y / 2) * sin(pi * z / 2)",
  decay: 0,
};

/** Ten copies of the surface, scaled by 0.1 to 1, with 350 points of a Fibonacci spiral on each, at t = 1. */
function shells({ radius, axes }: Example): Float64Array {
  const radiusAt = compileFunction(parseFormula(radius, ["theta"]), [variable("theta")]);
  const points = Array.from({ length: 3500 }, (_, k) => {
    const [theta, phi] = [Math.acos(1 - (2 * (k % 350) + 1) / 350), (k % 350) * Math.PI * (3 - Math.sqrt(5))];
    const direction = [Math.cos(theta), Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi)];
    return [...direction.map((x, axis) => (x * axes[axis] * radiusAt([theta]) * Math.floor(k / 350 + 1)) / 10), 1];
  });
  return Float64Array.from(points.flat());
}

const errorOn =
  (example: Example) =>
  ({ alpha, p, dt, n }: Setting): number => {
    const { radius, axes, shape, decay } = example;
    const [x, y, z] = ["cos(theta)", "sin(theta) * cos(phi)", "sin(theta) * sin(phi)"].map(
      (part, axis) => `${axes[axis]} * (${radius}) * ${part}`,
    );
    const stated = problem({
      domain: surface({ x, y, z }),
      time: [0, 1],
      define: { alpha, decay, w: shape, g: "(6 * t^(3 - alpha) / gamma(4 - alpha) + decay * t^3) * w - t^3 * lap(w)" },
      equation: "caputo(u, alpha) = lap(u) - decay * u + g",
      boundary: { all: "u = t^3 * w" },
      initial: "u = 0",
      exact: "u = t^3 * w",
    });
    const { result } = solve(stated, sbm({ steps: Math.round(1 / dt), power: p - 1, history: "linear" }), { nodes: n });
    const sites = { points: shells(example) };
    const [values] = mainField(result).values([{ name: "u", derivative: noDerivative }], sites);
    const [exact] = evaluateAt([stated.exact[0].value], stated.coordinates, sites);
    return Math.hypot(...values.map((value, i) => value - exact[i])) / Math.hypot(...exact);
  };

export const sbmFractionalDiffusion: Paper = {
  name: "sbm-fractional-diffusion",
  table,
  cases: {
    "ellipsoid-table2": errorOn(ellipsoid),
    "ellipsoid-table3": errorOn(ellipsoid),
    "lobed-table4": errorOn(lobed),
    "lobed-table5": errorOn(lobed),
    "dumbbell-table6": errorOn(dumbbell),
  },
};
