import { mainField, noDerivative, problem, solve, type Domain } from "@rbf/core";
import { curve, disk, rectangle } from "@rbf/geometry";
import { sbm } from "@rbf/mfs-sbm";
import table from "../../../../test-fixtures/published/sbm-pseudo-parabolic.json";
import { shared, type Paper } from "../reproduce/paper.js";

interface Setting {
  readonly N: number;
  readonly dt: number;
  readonly t: number;
}

const domains: Record<string, () => Domain> = {
  square: () => rectangle({ from: [0, 0], to: [1, 1] }),
  disc: () => disk({ center: [0, 0], radius: 3 }),
  amoeba: () => curve({ r: "exp(sin(theta)) * sin(2 * theta)^2 + exp(cos(theta)) * cos(2 * theta)^2" }),
  gear: () => curve({ r: "(50 - 14 * cos(6 * theta)) / 36" }),
};

const fieldOn = shared((name: string, nodes: number, step: number) => {
  const stated = problem({
    domain: domains[name](),
    time: [0, 1],
    define: { eta: 0.00025, wanted: "exp(2 * t) * (cos(x) + sin(y))" },
    equation: "dt(u) - lap(u) - eta * dt(lap(u)) = (3 + 2 * eta) * wanted",
    boundary: { all: "u = wanted" },
    initial: "u = cos(x) + sin(y)",
  });
  const { result } = solve(stated, sbm({ steps: Math.round(1 / step), power: 4, dampedStart: false }), { nodes });
  return mainField(result);
});

function errors(name: string, { N, dt, t }: Setting): { max: number; rel: number } {
  const field = fieldOn(name, N, dt);
  const nodes = field.nodes as Float64Array;
  const places = Array.from({ length: nodes.length / 2 }, (_, i) => [nodes[2 * i], nodes[2 * i + 1], t]);
  const [values] = field.values([{ name: "u", derivative: noDerivative }], {
    points: Float64Array.from(places.flat()),
  });
  const exact = places.map(([x, y]) => Math.exp(2 * t) * (Math.cos(x) + Math.sin(y)));
  const misses = exact.map((value, i) => Math.abs(values[i] - value));
  return { max: Math.max(...misses), rel: Math.hypot(...misses) / Math.hypot(...exact) };
}

export const sbmPseudoParabolic: Paper = {
  name: "sbm-pseudo-parabolic",
  table,
  cases: Object.fromEntries(
    Object.keys(domains).flatMap((name) =>
      (["max", "rel"] as const).map((norm) => [`${name}-${norm}`, (setting: Setting) => errors(name, setting)[norm]]),
    ),
  ),
};
