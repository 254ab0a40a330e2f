import { problem, solve, type ProblemDescription } from "@rbf/core";
import { disk, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { mbem, type MbemOptions } from "../src/index.js";
import { convergence, errorOf, pierced, smooth, square } from "./cases.js";

const wake = ["u = 1 - exp(d * x) * cos(2 * pi * y)", "v = d / (2 * pi) * exp(d * x) * sin(2 * pi * y)"];
const kovasznay: ProblemDescription = {
  domain: rectangle({ from: [-0.4, -0.4], to: [0.6, 0.5] }),
  physics: { flow: { viscosity: 0.025 } },
  define: { d: "20 - sqrt(400 + 4 * pi^2)" },
  boundary: { all: wake },
  exact: wake,
};
const vortex = ["u = -cos(2 * x) * sin(2 * y) * exp(-0.8 * t)", "v = sin(2 * x) * cos(2 * y) * exp(-0.8 * t)"];
const decaying: ProblemDescription = {
  domain: disk({ center: [0.2, 0.1], radius: 0.7 }),
  time: [0, 1],
  physics: { flow: { viscosity: 0.1 } },
  boundary: { all: vortex },
  initial: vortex,
  exact: vortex,
};
const carried: ProblemDescription = {
  ...smooth,
  time: [0, 1],
  equation: "dt(u) + y * dx(u) = 0.1 * lap(u)",
  initial: "u = 0",
  exact: "u = sin(3 * t) * exp(y) * sin(2 * x)",
};
const cavity = (viscosity: number, side = 1): ProblemDescription => ({
  domain: rectangle({ from: [0, 0], to: [side, side] }),
  physics: { flow: { viscosity } },
  boundary: { top: ["u = 1", "v = 0"], rest: "wall" },
});

test.each<[string, ProblemDescription, MbemOptions, number]>([
  ["diffusion round a hole", { ...smooth, domain: pierced }, {}, 1e-3],
  ["a constant velocity", { ...smooth, equation: "lap(u) = 10 * dx(u) + 5 * dy(u)" }, {}, 3e-3],
  ["the multiquadric", smooth, { kernel: "multiquadric" }, 1e-3],
  ["transport in time", carried, {}, 2e-3],
  ["Adams steps", carried, { scheme: "adams" }, 2e-3],
  ["Kovasznay's flow", kovasznay, {}, 1e-2],
  ["differences at the wall", kovasznay, { wall: "difference", gradient: "global" }, 2e-2],
  ["a decaying vortex", decaying, { scheme: "adams" }, 2e-3],
])("it converges for %s", (_, description, options, most) => {
  const { order, error } = convergence(description, mbem(options), 80);
  expect(order).toBeGreaterThan(1.4);
  expect(error).toBeLessThan(most);
});

test("a flow takes adaptive steps too", () => {
  expect(errorOf(decaying, mbem(), 150)).toBeLessThan(5e-3);
});

test.each([1, 1e-4])("a cavity of side %d has the values of Botella and Peyret", (side) => {
  const solution = solve(problem(cavity(0.01 * side, side)), mbem(), { nodes: 400 });
  const [u, v] = solution.evaluateAll(
    ["u", "v"],
    [
      [0.5 * side, 0.4581 * side],
      [0.8104 * side, 0.5 * side],
    ],
  );
  expect(Math.abs(u[0] + 0.21404)).toBeLessThan(8e-3);
  expect(Math.abs(v[1] + 0.2538)).toBeLessThan(8e-3);
});

test("a lid that starts at once drives the flow to its steady state", () => {
  const steady = solve(problem(cavity(0.1)), mbem(), { nodes: 150 });
  const started = solve(problem({ ...cavity(0.1), time: [0, 3], initial: ["u = 0", "v = 0"] }), mbem(), { nodes: 150 });
  expect(started.evaluate("u", [[0.5, 0.5, 3]])[0]).toBeCloseTo(steady.evaluate("u", [[0.5, 0.5]])[0], 3);
});

test("a flow that does not settle says how far it got", () => {
  expect(() => solve(problem(cavity(1e-6)), mbem(), { nodes: 100 })).toThrow(/does not settle.*Reynolds number/);
});

test("the stream function counts the volume from a closed wall", () => {
  const channel = problem({
    ...cavity(1),
    boundary: { "left, right": ["u = 6 * y * (1 - y)", "v = 0"], rest: "wall" },
  });
  const stream = solve(channel, mbem(), { nodes: 150 }).evaluate("stream", [
    [0.5, 0],
    [0.5, 0.5],
    [0.5, 1],
  ]);
  [0, 0.5, 1].forEach((volume, k) => expect(stream[k]).toBeCloseTo(volume, 2));
});

test("a flow that cannot be posed gets its cause", () => {
  const flow = { ...cavity(1), domain: square };
  expect(() => problem({ ...flow, boundary: { left: ["u = 1", "v = 0"], rest: "wall" } })).toThrow(
    /1\.000 enters and 0\.000 leaves/,
  );
  expect(() => problem({ ...flow, boundary: { left: ["dn(u) = 0", "v = 0"], rest: "wall" } })).toThrow(
    /velocity given/,
  );
  expect(() => problem({ ...flow, domain: pierced })).toThrow(/no holes/);
  expect(() => problem({ ...flow, time: [0, 1] })).toThrow(/initial velocity/);
  expect(() => problem(cavity(-1))).toThrow(/positive/);
  expect(() => errorOf(flow, mbem(), 20_000)).toThrow(/GiB of memory/);
});
