import { atTime } from "@rbf/collocation";
import { problem, solve, type ProblemDescription, type Solution } from "@rbf/core";
import { difference, disk, ellipse, interval, rectangle } from "@rbf/geometry";
import { toDense, toMlMatrix } from "@rbf/linalg";
import { EigenvalueDecomposition, solve as solveDense } from "ml-matrix";
import { expect, test } from "vitest";
import { rbfFd, type CollocationDetails } from "../../src/index.js";

const line = interval({ from: 0, to: 1 });
const errorOf = (solution: Solution): number => solution.error()?.rms as number;

function solved(description: ProblemDescription, tol = 1e-4): Solution<CollocationDetails> {
  const solution = solve(problem(description), rbfFd(), { tol });
  expect(solution.converged, solution.failure).toBe(true);
  if (description.exact) expect(errorOf(solution)).toBeLessThan(3 * tol);
  return solution;
}

const manufactured = (equation: string, exact: string): ProblemDescription => ({
  domain: line,
  time: [0, 3],
  equation,
  boundary: { left: "u = 0", right: "dn(u) = 0" },
  initial: exact,
  exact,
  manufactured: true,
});

test("the order in space, where the steps in time are exact", () => {
  const linearInTime = problem(manufactured("dt(u) = dxx(u)", "u = (1 + t) * sin(7 * x + 1)"));
  const [coarse, fine] = [30, 90].map((nodes) => solve(linearInTime, rbfFd({ degree: 4 }), { nodes, tol: 1e-8 }));
  expect(Math.log(errorOf(coarse) / errorOf(fine)) / Math.log(fine.nodes / coarse.nodes)).toBeGreaterThan(3.5);
});

test("the order in time, where the stencils are exact, with a handful of factorisations", () => {
  const quadraticInSpace = problem(manufactured("dt(u) = dxx(u)", "u = (1 + x + x^2) * sin(20 * t)"));
  const [coarse, fine] = [1e-3, 1e-8].map((tol) => solve(quadraticInSpace, rbfFd(), { nodes: 20, tol }));
  const [few, many] = [coarse, fine].map(({ details }) => details.steps as number);
  expect(Math.log(errorOf(coarse) / errorOf(fine)) / Math.log(many / few)).toBeGreaterThan(4.3);
  expect(fine.details.factorisations).toBeLessThan(many / 20);
});

const holed = difference(ellipse({ center: [0, 0], radii: [1.5, 1] }), disk({ center: [0.4, 0], radius: 0.5 }));
const channel = rectangle({ from: [0, 0], to: [2, 1] });

test.each<[string, Partial<ProblemDescription>]>([
  ["insulated walls", { domain: holed, equation: "dt(u) = lap(u)", boundary: { all: "dn(u) = 0" } }],
  ["held walls", { domain: holed, equation: "dt(u) = lap(u)", boundary: { all: "u = 0" } }],
  [
    "strong convection",
    { domain: channel, equation: "dt(u) + dx(u) = 1e-5 * lap(u)", boundary: { left: "u = 0", rest: "dn(u) = 0" } },
  ],
])("no mode grows with %s", (_, description) => {
  const { system } = solve(problem({ time: [0, 0.01], initial: "u = 0", ...description }), rbfFd(), {
    nodes: 220,
    tol: 0.1,
  }).details;
  const linearisation = system.linearise(atTime(0, []));
  const [steady, stepped] = [0, 1].map((alpha) => toMlMatrix(toDense(system.sparseJacobian(linearisation, alpha))));
  // One backward Euler step multiplies a mode of rate λ by θ = 1/(1 − λ), so Re λ ≤ 0 means |θ − 1/2| ≤ 1/2.
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
    solveDense(stepped, stepped.clone().sub(steady)),
  );
  expect(Math.max(...realEigenvalues.map((real, i) => Math.hypot(real - 0.5, imaginaryEigenvalues[i])))).toBeLessThan(
    0.5 + 1e-7,
  );
});

test("a wave keeps its phase over many periods", () => {
  const exact = "u = sin(pi * x) * cos(pi * t)";
  solved(
    {
      domain: line,
      time: [0, 30],
      equation: "dtt(u) = dxx(u)",
      boundary: { all: "u = 0" },
      initial: [exact, "dt(u) = 0"],
      exact,
    },
    1e-3,
  );
});

test("mixed terms, and an unknown that does not diffuse", () => {
  solved(manufactured("dt(u) - 0.5 * dt(dxx(u)) = dxx(u)", "u = sin(3 * x + t)"));
  const exact = ["u = sin(3 * x + t)", "v = cos(x * t)"];
  solved({
    ...manufactured("", ""),
    unknowns: ["u", "v"],
    equation: ["dt(v) = u - v^3", "dt(u) = dxx(u) - v"],
    initial: exact,
    exact,
  });
});

test("a quench, where the boundary disagrees with the start, has the series' answer", () => {
  const solution = solved(
    { domain: line, time: [0, 0.2], equation: "dt(u) = dxx(u)", boundary: { all: "u = 0" }, initial: "u = 1" },
    1e-3,
  );
  const series = [1, 3, 5].reduce(
    (sum, k) => sum + (4 / (k * Math.PI)) * Math.sin((k * Math.PI) / 2) * Math.exp(-0.05 * (k * Math.PI) ** 2),
    0,
  );
  expect(solution.at([0.5, 0.05])).toBeCloseTo(series, 3);
  expect(solution.at([0.5, 0])).toBeCloseTo(1, 10);
});

test("a short pulse of heat is not stepped over", () => {
  const solution = solved(
    {
      domain: line,
      time: [0, 100],
      equation: "dt(u) = dxx(u)",
      boundary: { left: "dn(u) = if(t > 60 and t < 60.5, 2, 0)", right: "dn(u) = 0" },
      initial: "u = 0",
    },
    1e-3,
  );
  expect([59, 100].map((time) => Number(solution.total("u", undefined, time).toFixed(3)))).toEqual([0, 1]);
});

test("what is kept of the past does not grow with the steps", () => {
  const decay = problem(manufactured("dt(u) = dxx(u)", "u = exp(-t) * (1 + x^2)"));
  const { field, details } = solve(decay, rbfFd(), { nodes: 20, tol: 1e-7 });
  expect(field.times?.length).toBeLessThan((details.steps as number) / 3);
});

test("a blow-up is reported with its time", () => {
  const runaway = problem({
    domain: line,
    time: [0, 2],
    equation: "dt(u) = dxx(u) + u^2",
    boundary: { all: "dn(u) = 0" },
    initial: "u = 1.25",
  });
  expect(() => solve(runaway, rbfFd())).toThrow(/blows up.*t = 0\.(8|79)/);
});

test.each([
  ["0.5", "t^0.5", "gamma(1.5)"],
  ["0.9 - 0.3 * t", "t^2", "2 * t^(1.1 + 0.3 * t) / gamma(2.1 + 0.3 * t)"],
])("a Caputo derivative of order %s, with a variable coefficient", (order, course, memory) => {
  const equation = `caputo(u, ${order}) - dx((1 + x) * dx(u)) = ${memory} * sin(x) - ${course} * (cos(x) - (1 + x) * sin(x))`;
  solved(
    {
      domain: line,
      time: [0, 1],
      equation,
      boundary: { all: `u = ${course} * sin(x)` },
      initial: "u = 0",
      exact: `u = ${course} * sin(x)`,
    },
    3e-4,
  );
});
