import { problem, solve, type ProblemDescription } from "@rbf/core";
import { rectangle } from "@rbf/geometry";
import { rbfFd } from "@rbf/kansa";
import { expect, test } from "vitest";

const domain = rectangle({ from: [0, 0], to: [1, 1] });

test.each<[string, Partial<ProblemDescription>]>([
  ["steady", { exact: "stream = sin(2 * x + y)" }],
  ["unsteady", { time: [0, 0.5], exact: "stream = t * sin(2 * x + y)", initial: "stream = 0" }],
])("rbf-fd solves %s flow", (_, more) => {
  const flow = problem({
    domain,
    physics: { flow: { viscosity: 0.1 } },
    boundary: { all: "wall" },
    manufactured: true,
    ...more,
  });
  const time = more.time ? [0.5] : [];
  const [u] = solve(flow, rbfFd(), { nodes: 150 }).evaluate("u", [[0.3, 0.4, ...time]]);
  expect(u).toBeCloseTo((time[0] ?? 1) * Math.cos(1), 3);
});

test("rbf-fd solves a flow that its own temperature drives", () => {
  const heated = problem({
    domain,
    physics: { flow: { viscosity: 0.71, force: [0, "710 * T"] } },
    unknowns: ["T"],
    equation: "u * dx(T) + v * dy(T) = lap(T)",
    boundary: { left: ["wall", "T = 1"], right: ["wall", "T = 0"], rest: ["wall", "dn(T) = 0"] },
  });
  // The Nusselt number of de Vahl Davis's square cavity at a Rayleigh number of 1000.
  expect(solve(heated, rbfFd(), { nodes: 300 }).total("dn(T)", "left")).toBeCloseTo(1.118, 2);
});

test("rbf-fd keeps its digits with very flat Gaussians", () => {
  const smooth = problem({
    domain,
    equation: "lap(u) = 0",
    boundary: { all: "u = 0" },
    exact: "u = sin(2 * x + y)",
    manufactured: true,
  });
  const solution = solve(smooth, rbfFd({ kernel: "gaussian", epsilon: 1e-3, degree: 3 }), { nodes: 120 });
  expect(solution.error()?.rms).toBeLessThan(1e-3);
});
