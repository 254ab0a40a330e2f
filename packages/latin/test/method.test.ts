import { problem, solve, type Problem, type ProblemDescription } from "@rbf/core";
import { disk, interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { latin, type LatinOptions } from "../src/index.js";

const line = (changes: Partial<ProblemDescription>): Problem =>
  problem({ domain: interval({ from: 0, to: 1 }), equation: "dxx(u) = 0", boundary: { all: "u = x" }, ...changes });
const made = (equation: string, right = "dn(u) = 0"): Problem =>
  line({
    time: [0, 1],
    equation,
    boundary: { left: "u = 0", right },
    initial: "u = 2 + sin(2 * x)",
    exact: "u = 2 + sin(2 * x + t)",
    manufactured: true,
  });

function expectWithin(stated: Problem, tol: number, options?: LatinOptions): void {
  const solution = solve(stated, latin(options), { tol });
  expect(solution.failure).toBeUndefined();
  expect(solution.error()?.rms).toBeLessThan(tol);
}

test.each([
  ["a capacity that depends on u", "(1 + x) * u^2 * dt(u) = dx(u * dx(u))", "dn(u) = 0"],
  ["the sides exchanged, and radiation", "dxx(u^2) = dt(u)", "2 * u * dn(u) = -u^4 / 10"],
  [
    "a factor outside the divergence, convection and reaction",
    "dt(u) + 2 * dx(u) + u^2 = (1 + u) * dxx(u)",
    "dn(u) + 3 * u = 0",
  ],
  ["a law that is nonlinear in the gradient", "dt(u) = dx(dx(u) + dx(u)^3)", "dx(u) + dx(u)^3 = 0"],
])("it reads %s", (_, equation, right) => expectWithin(made(equation, right), 1e-3));

test("it keeps the flux continuous between layers", () => {
  const wall = line({
    equation: "dx(if(x < 0.3, 1, 10) * dx(u)) = 0",
    exact: "u = if(x < 0.3, x, 0.3 + (x - 0.3) / 10) / 0.37",
  });
  expectWithin(wall, 1e-6);
});

test("it melts without smoothing, at any melting point", () => {
  const wave = "273 + if(x < t, 2 * (exp(t - x) - 1), exp(t - x) - 1)";
  const stated = line({
    time: [0.1, 0.8],
    equation: "dt(u + if(u > 273, 1, 0)) = dxx(u)",
    boundary: { all: `u = ${wave}` },
    initial: `u = ${wave}`,
    exact: `u = ${wave}`,
  });
  expectWithin(stated, 3e-3);
  expect(solve(stated, latin(), { nodes: 60 }).details.factorisations).toBeLessThanOrEqual(2);
});

test("it follows a front where the conductivity vanishes", () => {
  const hump = "u = t^(-1/3) * max(0, 1 - x^2 / (12 * t^(2/3)))";
  expectWithin(
    line({
      domain: interval({ from: -6, to: 6 }),
      time: [1, 3],
      equation: "dt(u) = dxx(u^2)",
      boundary: { all: "u = 0" },
      initial: hump,
      exact: hump,
    }),
    3e-3,
  );
});

test.each(["elements", "rbf-fd"] as const)("on %s in 2D, with anisotropy and a film", (space) => {
  const stated = problem({
    domain: disk({ center: [0, 0], radius: 1 }),
    define: { flux: "(1 + u^2) * [2 * dx(u), dy(u)]" },
    equation: "-div(flux) = 0",
    boundary: { all: "dot(normal, flux) + 2 * u = 0" },
    exact: "u = sin(x) * cos(y)",
    manufactured: true,
  });
  expectWithin(stated, 1e-2, { space });
});

test.each(["march", "growing-basis", "svd-corrector"] as const)(
  "the strategy %s solves a linear problem",
  (strategy) => {
    expectWithin(made("2 * dt(u) = 3 * dxx(u)"), 2e-2, { strategy });
  },
);

test.each([
  ["dt(u) = dxx(u)^3", /not linear in its rate and its divergence/],
  ["dt(u) = if(x < 0.5, 1, 2) * dxx(u)", /outside the divergence/],
  ["dt(u) = dxx(u) + dt(dxx(u))", /mixed derivatives/],
  ["dt(u) = -dxx(u)", /runs backwards/],
  ["dt(u) = -dxx(u + u^3)", /not monotone/],
])("it refuses %s", (equation, reason) => {
  expect(() => solve(made(equation), latin())).toThrow(reason);
});

test("it refuses a problem that leaves a constant free, and a strategy for a nonlinear one", () => {
  expect(() => solve(line({ boundary: { all: "dn(u) = 0" } }), latin())).toThrow(/up to a constant/);
  expect(() => solve(made("dt(u) = dxx(u^2)"), latin({ strategy: "march" }))).toThrow(/linear diffusion/);
});

test("a pulse between the first nodes is not taken for nothing", () => {
  const pulse = "u = 1 + exp(-((x - 0.515) / 0.002)^2)";
  const hidden = line({ time: [0, 1], equation: "dt(u) = dxx(u)", boundary: { all: "dn(u) = 0" }, initial: pulse });
  expect(solve(hidden, latin(), { nodes: 33 }).errorEstimate).toBeGreaterThan(0.5);
});
