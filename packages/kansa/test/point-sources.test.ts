import { besselK, problem, solve, type ProblemDescription } from "@rbf/core";
import { ball, disk, interval, rectangle } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { kansa, rbfFd } from "../src/index.js";

const line = interval({ from: 0, to: 1 });
const round = disk({ center: [0, 0], radius: 1 });
const held = { all: "u = 0" };

function errorOf(description: ProblemDescription, tol: number, method = rbfFd()): number {
  const solution = solve(problem(description), method, { tol });
  expect(solution.failure).toBeUndefined();
  return solution.error()?.rms ?? NaN;
}

/** E₁ by the midpoint rule on ∫ exp(−z·eˢ) ds. */
function theis(z: number): number {
  let sum = 0;
  for (let s = 5e-4; s < 25; s += 1e-3) sum += 1e-3 * Math.exp(-z * Math.exp(s));
  return sum;
}

describe.each([
  ["rbf-fd", rbfFd()],
  ["kansa", kansa()],
])("%s", (_, method) => {
  test("a source on a line with a varying conductivity", () => {
    const exact = "u = if(x < 0.3, log(1 + x) * log(2 / 1.3), log(1.3) * log(2 / (1 + x))) / log(2)";
    const equation = "-div((1 + x) * grad(u)) = 2 * delta(2 * x - 0.6)";
    expect(errorOf({ domain: line, equation, boundary: held, exact }, 1e-5, method)).toBeLessThan(1e-5);
  });

  test("a well off the centre of a disk has its image solution", () => {
    const exact = "u = log(0.4 * hypot(x - 2.5, y) / hypot(x - 0.4, y)) / (2 * pi)";
    const equation = "-3 * lap(u) = 3 * delta(x - 0.4, y)";
    expect(errorOf({ domain: round, equation, boundary: held, exact }, 1e-4, method)).toBeLessThan(1e-4);
  });
});

test("on a line, the strength may hold the solution and the equation need not be a divergence", () => {
  const equation = "(2 + x) * dxx(u) + (1 - u) * delta(x - 0.5) = 0";
  expect(solve(problem({ domain: line, equation, boundary: held }), rbfFd()).at(0.5)).toBeCloseTo(1 / 11, 7);
});

test("an anisotropic, leaky aquifer with a drift", () => {
  const exact = "exp(x / 4) * besselk(0, 1.5 * hypot(x / 2, y)) / (4 * pi)";
  const equation = "-4 * dxx(u) - dyy(u) + 2 * dx(u) + 2 * u = delta(x, y)";
  const solution = solve(problem({ domain: round, equation, boundary: { all: `u = ${exact}` } }), rbfFd(), {
    nodes: 100,
  });
  expect(solution.at([0, 1e-3])).toBeCloseTo(besselK(0, 1.5e-3) / (4 * Math.PI), 8);
});

test("a conductivity that varies at the well", () => {
  const exact = "u = -log(hypot(x, y)) / (2 * pi * (1 + x / 2))";
  const equation = "-div((1 + x / 2)^2 * grad(u)) = delta(x, y)";
  expect(errorOf({ domain: round, equation, boundary: { all: exact }, exact }, 1e-4)).toBeLessThan(1e-4);
});

test("a well close to the bank", () => {
  const exact = "u = log(0.99 * hypot(x - 1 / 0.99, y) / hypot(x - 0.99, y)) / (2 * pi)";
  expect(
    errorOf({ domain: round, equation: "-lap(u) = delta(x - 0.99, y)", boundary: held, exact }, 1e-2),
  ).toBeLessThan(1e-2);
});

test("a well in one of two materials", () => {
  const description = {
    domain: round,
    regions: { core: disk({ center: [0, 0], radius: 0.5 }) },
    equation: "-div(if(inside(core), 4, 1) * grad(u)) = 2 * pi * delta(x, y)",
    exact: "u = if(inside(core), log(2) - log(2 * hypot(x, y)) / 4, -log(hypot(x, y)))",
  };
  expect(errorOf({ ...description, boundary: held }, 1e-3)).toBeLessThan(1e-3);
});

test("a source in a ball", () => {
  const domain = ball({ center: [0, 0, 0], radius: 1 });
  const solution = solve(problem({ domain, equation: "-lap(u) = delta(x, y, z)", boundary: held }), rbfFd(), {
    nodes: 300,
  });
  expect(solution.at([0.01, 0, 0])).toBeCloseTo(99 / (4 * Math.PI), 6);
});

test.each([
  ["stops", "if(t < 1, 1, 0)", (z: number) => theis(z / 2) - theis(z)],
  ["speeds up", "t", (z: number) => (2 + z) * theis(z / 2) - 2 * Math.exp(-z / 2)],
])("a pump that %s follows Theis", (_, rate, drawdown) => {
  const pumped = problem({
    domain: disk({ center: [0, 0], radius: 9 }),
    time: [0, 2],
    equation: `dt(u) = lap(u) + 4 * pi * ${rate} * delta(x, y)`,
    boundary: held,
    initial: "u = 0",
  });
  const solution = solve(pumped, rbfFd(), { tol: 3e-3 });
  for (const r of [0.05, 1]) expect(solution.at([r, 0]) / drawdown((r * r) / 4)).toBeCloseTo(1, 2);
});

test.each([
  ["-lap(u) = delta(x - 2, y)", /\(2, 0\) lies outside/],
  ["-lap(u) = delta(x - 1, y)", /on the boundary/],
  ["-lap(u) = delta(x - y, y)", /one place/],
  ["-lap(u) = sin(delta(x, y))", /only be added/],
  ["-lap(u) = u * delta(x, y)", /infinite there/],
  ["-div((1 + u^2) * grad(u)) = delta(x, y)", /cannot depend on the solution/],
])("%s is refused", (equation, message) => {
  expect(() => solve(problem({ domain: round, equation, boundary: held }), rbfFd())).toThrow(message);
});

test("a peak at a source is infinite, and one at a sink is not", () => {
  const solution = solve(problem({ domain: round, equation: "-lap(u) = delta(x, y)", boundary: held }), rbfFd(), {
    nodes: 100,
  });
  expect(solution.peak("u")).toMatchObject({ value: Infinity, warnings: [{ code: "unbounded-peak" }] });
  expect(solution.peak("-u").value).toBeCloseTo(0, 6);
});

test.each([0.25, 0.45])("a point load at the centre of a clamped disk, with nu = %d", (nu) => {
  const elasticity = { E: 2 * (1 + nu), nu, plane: "strain", force: ["3 * delta(x, y)", 0] } as const;
  const solution = solve(problem({ domain: round, physics: { elasticity }, boundary: { all: "fixed" } }), rbfFd(), {
    nodes: 150,
  });
  // By complex potentials, v = F x y (1 / r² − 1) / (2π μ (κ + 1)), with κ = 3 − 4ν.
  expect(solution.at([0.3, 0.4], "v")).toBeCloseTo((3 * 0.12 * 3) / (2 * Math.PI * (4 - 4 * nu)), 6);
  expect(solution.total("tx", "all")).toBeCloseTo(-3, 4);
});

test("a point load in a solid is carried by its support", () => {
  const elasticity = { E: 1, nu: 0.3, force: [0, 0, "2 * delta(x, y, z)"] };
  const domain = ball({ center: [0, 0, 0], radius: 1 });
  const solution = solve(
    problem({ domain, physics: { elasticity }, boundary: { all: "fixed" } }),
    rbfFd({ degree: 2 }),
    { nodes: 150 },
  );
  expect(solution.total("tz", "all")).toBeCloseTo(-2, 2);
});

test("a point load in a graded material is refused", () => {
  const elasticity = { E: "2 + x", nu: 0.3, plane: "stress", force: ["delta(x, y)", 0] } as const;
  const domain = rectangle({ from: [-1, -1], to: [1, 1] });
  expect(() => solve(problem({ domain, physics: { elasticity }, boundary: { all: "fixed" } }), rbfFd())).toThrow(
    /uniform material/,
  );
});
