import { flowSystem, readFlow, type FlowOptions, type FlowProblem, type FlowSystem } from "@rbf/bdie";
import { adamsSteps, settle } from "@rbf/bdie/internal";
import { problem, RbfError } from "@rbf/core";
import { nodesOnPolygon, rectangle, type PolygonNodes } from "@rbf/geometry";
import { addScaled, maxNorm, multiplyVector } from "@rbf/linalg";
import table from "../../../../test-fixtures/published/modified-bem.json";
import { shared, type Outcome, type Paper } from "../reproduce/paper.js";

const noTick = (): undefined => undefined;

/** The boundary and two rings of an n by n lattice, and in the core every `stride`-th point each way. */
function lattice({ domain }: FlowProblem, n: number, stride: number): PolygonNodes {
  const m = n - 1;
  const steps = Array.from({ length: m }, (_, k) => k);
  const rim = [
    steps.map((k) => [k, 0]),
    steps.map((k) => [m, k]),
    steps.map((k) => [m - k, m]),
    steps.map((k) => [0, m - k]),
  ].flat();
  const inner = steps.slice(1).flatMap((i) => steps.slice(1).map((j) => [i, j]));
  const kept = [
    ...rim,
    ...inner.filter(([i, j]) => Math.min(i, j, m - i, m - j) <= 2 || (i % stride === 0 && j % stride === 0)),
  ];
  const next = Int32Array.from(rim.keys(), (i) => (i + 1) % rim.length);
  const pieces = next.map(
    (j, i) => domain.nearestBoundary([0, 1].map((axis) => (rim[i][axis] + rim[j][axis]) / (2 * m))).piece,
  );
  return nodesOnPolygon(
    Float64Array.from(kept.flat(), (k) => k / m),
    next,
    pieces,
    new Float64Array(kept.length).fill(1 / m),
  );
}

function cavity(
  mesh: number,
  Re: number,
  stride: number,
  options: FlowOptions = {},
): FlowSystem & { rest: Float64Array } {
  const flow = readFlow(
    problem({
      domain: rectangle({ from: [0, 0], to: [1, 1] }),
      physics: { flow: { viscosity: 1 / Re } },
      boundary: { top: ["u = 1", "v = 0"], rest: "wall" },
    }),
  ) as FlowProblem;
  const nodes = lattice(flow, mesh, stride);
  const system = flowSystem(
    flow,
    nodes,
    { wall: "difference", gradient: "global", corners: false, ...options },
    noTick,
  );
  return { ...system, rest: new Float64Array(nodes.count) };
}

function steady({ transport, rest }: ReturnType<typeof cavity>): Float64Array {
  const { state, reached } = settle(transport, rest, noTick);
  if (reached < 1) throw new RbfError("not-converged", "The flow does not settle.");
  return state;
}

/** The stream function on the whole lattice, row by row. */
function streamOn(n: number, { operators }: FlowSystem, vorticity: Float64Array): Float64Array {
  const inner = Array.from({ length: n * n }, (_, k) => k).filter(
    (k) => Math.min(k % n, n - 1 - (k % n), k - n, n * n - n - k) > 0,
  );
  const { onSource } = operators.at(
    Float64Array.from(
      inner.flatMap((k) => [k % n, Math.floor(k / n)]),
      (k) => k / (n - 1),
    ),
  );
  const stream = new Float64Array(n * n);
  multiplyVector(onSource, vorticity).forEach((value, i) => (stream[inner[i]] = -value));
  return stream;
}

const steadyStream = shared((mesh: number, Re: number) => {
  const system = cavity(mesh, Re, mesh === 27 ? 1 : 2);
  return streamOn(mesh, system, steady(system));
});

const windows = { primary: [0.3, 0.8, 0.4, 0.9], right: [0.7, 1, 0, 0.3], left: [0, 0.3, 0, 0.3] } as const;

/** The extreme of the stream function in a window, by cubics through the nearest four by four values. */
function centreOf(stream: Float64Array, vortex: keyof typeof windows): { x: number; y: number } {
  const n = Math.sqrt(stream.length);
  const cubics = (place: number): { first: number; weights: number[] } => {
    const first = Math.min(n - 4, Math.max(0, Math.floor(place * (n - 1)) - 1));
    const s = place * (n - 1) - first;
    return {
      first,
      weights: [0, 1, 2, 3].map((a, _, all) =>
        all.reduce((product, b) => (a === b ? product : (product * (s - b)) / (a - b)), 1),
      ),
    };
  };
  const [left, right, bottom, top] = windows[vortex];
  let best = { x: NaN, y: NaN, height: -Infinity };
  for (let x = left; x < right; x += 0.001) {
    const across = cubics(x);
    const column = Array.from({ length: n }, (_, j) =>
      across.weights.reduce((sum, weight, a) => sum + weight * stream[j * n + across.first + a], 0),
    );
    for (let y = bottom; y < top; y += 0.001) {
      const { first, weights } = cubics(y);
      const height =
        (vortex === "primary" ? -1 : 1) * weights.reduce((sum, weight, b) => sum + weight * column[first + b], 0);
      if (height > best.height) best = { x, y, height };
    }
  }
  return best;
}

interface Row {
  readonly mesh: number;
  readonly Re: number;
  readonly vortex: keyof typeof windows;
  readonly coordinate: "x" | "y";
  readonly quantity: string;
}

/** The time from which the stream function is within 1 % of its steady state. */
function settlingTime({ mesh, Re, quantity }: Row): Outcome {
  if (!quantity.startsWith("time"))
    return { notRun: "The wall vorticity is part of the one matrix here, so there are no inner iterations." };
  const system = cavity(mesh, Re, 2);
  const settled = system.fields(0, steady(system)).stream;
  let count = 0;
  for (const { to, at } of adamsSteps(system.transport, system.rest, [0, 150], 15_000)) {
    if (
      ++count % 10 === 0 &&
      maxNorm(addScaled(system.fields(to, at(to)).stream, -1, settled)) < 0.01 * maxNorm(settled)
    )
      return to;
  }
  return { notRun: "It had not settled by t = 150." };
}

export const modifiedBem: Paper = {
  name: "modified-bem",
  table,
  cases: {
    "as-described": ({ mesh, Re }: Row) => {
      const system = cavity(mesh, Re, Infinity, { kernel: "multiquadric", epsilon: 1 });
      let state = system.rest;
      for (const { to, at } of adamsSteps(system.transport, state, [0, 50], 50_000)) state = at(to);
      return centreOf(streamOn(mesh, system, state), "primary").x;
    },
    "table1-with-core-nodes": ({ mesh, Re, vortex, coordinate }: Row) =>
      centreOf(steadyStream(mesh, Re), vortex)[coordinate],
    "relative-cpu": () => ({ notRun: "The paper does not describe the code that it is timed against." }),
    transient: settlingTime,
  },
};
