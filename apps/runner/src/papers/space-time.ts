import { noDerivative, problem, rootMeanSquare, evaluateAt } from "@rbf/core";
import { disk } from "@rbf/geometry";
import { collocateSpaceTime, radialSeries } from "@rbf/kansa";
import { halton } from "@rbf/numerics";
import table from "../../../../test-fixtures/published/space-time.json";
import type { Paper } from "../reproduce/paper.js";

interface Example {
  readonly radius: (angle: number) => number;
  readonly equation: string;
  readonly exact: string;
}

/** The paper's names: nodes on the boundary and inside, sources, orders, dilation, end time and diffusivity. */
interface Setting {
  readonly MB: number;
  readonly MI: number;
  readonly MS: number;
  readonly K: number;
  readonly eta: number;
  readonly T?: number;
  readonly D?: number;
}

const star: Example = {
  radius: (angle) => Math.abs(1 / Math.cos(3 * angle)) ** Math.sin(6 * angle),
  equation: "D * lap(u) + y * cos(x) * dx(u) + sinh(x) * dy(u) + (x^2 + y^2) * u = 0",
  exact: "sin(pi * x) * cosh(y) - cos(pi * x) * sinh(y)",
};
const gear: Example = {
  radius: (angle) => 1 + Math.tanh(10 * Math.sin(12 * angle)) / 10,
  equation: "dt(u) = lap(u)",
  exact: "exp(-2 * t) * sin(x) * cos(y)",
};
const amoeba: Example = {
  radius: (angle) => (3 + Math.cos(angle - Math.PI / 7) * Math.sin(4 * angle)) / (5 + Math.sin(2 * angle)),
  equation: "dt(u) = lap(u) - cos(y) * dx(u) - sin(x) * dy(u)",
  exact: "sin(x) * sin(y) * cos(t)",
};

/** Halton's points inside the curve, each with a time from 0 to `end` if there is one. */
function inside({ radius }: Example, count: number, end?: number): Float64Array {
  const reach = Math.max(...Array.from({ length: 2000 }, (_, i) => radius((Math.PI * (i + 0.5)) / 1000)));
  const points: number[][] = [];
  for (let i = 1; points.length < count; i++) {
    const [x, y] = [2, 3].map((base) => reach * (2 * halton(i, base) - 1));
    if (Math.hypot(x, y) < 0.995 * radius(Math.atan2(y, x)))
      points.push(end === undefined ? [x, y] : [x, y, end * halton(i, 5)]);
  }
  return Float64Array.from(points.flat());
}

/** Points on the dilated curve: evenly round it, or in time on a helix with the golden angle. */
function around({ radius }: Example, count: number, dilation: number, end?: number): number[][] {
  return Array.from({ length: count }, (_, j) => {
    const angle = end === undefined ? (2 * Math.PI * (j + 0.5)) / count : Math.PI * j * (Math.sqrt(5) - 1);
    const place = [Math.cos(angle), Math.sin(angle)].map((value) => value * dilation * radius(angle));
    return end === undefined ? place : [...place, (end * j) / (count - 1)];
  });
}

function errorOf(example: Example, { MB, MI, MS, K, eta, T, D = 1 }: Setting): number {
  const posed = problem({
    // The sites below trace the real boundary, and the one condition holds on all of it.
    domain: disk({ center: [0, 0], radius: 2 }),
    define: { D },
    equation: example.equation,
    boundary: { all: `u = ${example.exact}` },
    exact: `u = ${example.exact}`,
    manufactured: true,
    ...(T !== undefined && { time: [0, T], initial: `u = ${example.exact}` }),
  });
  const onBase = T === undefined ? 0 : Math.floor(MB / 3);
  const sources = around(example, MS, eta, T);
  const basis = radialSeries({
    dimension: 2,
    sources: Float64Array.from(sources.flatMap(([x, y]) => [x, y])),
    times: T === undefined ? undefined : Float64Array.from(sources, ([, , t]) => t),
    orders: K,
    decay: 1,
  });
  const points = inside(example, MI, T);
  const wall = around(example, MB - onBase, 1, T);
  const { field } = collocateSpaceTime(posed, basis, {
    interior: points,
    base: inside(example, onBase, 0),
    wall: {
      points: Float64Array.from(wall.flat()),
      normals: new Float64Array(2 * wall.length),
      pieces: new Int32Array(wall.length),
    },
  });
  const [computed] = field.values([{ name: "u", derivative: noDerivative }], { points });
  const [exact] = evaluateAt([posed.exact[0].value], posed.coordinates, { points });
  return rootMeanSquare(
    computed.map((value, i) => value - exact[i]),
    computed.map(() => 1),
  );
}

export const spaceTimePaper: Paper = {
  name: "space-time",
  table,
  cases: {
    "star-nodes": (setting: Setting) => errorOf(star, setting),
    "star-diffusivity": (setting: Setting) => errorOf(star, setting),
    "gear-short": (setting: Setting) => errorOf(gear, setting),
    "gear-long": (setting: Setting) => errorOf(gear, setting),
    amoeba: (setting: Setting) => errorOf(amoeba, setting),
  },
};
