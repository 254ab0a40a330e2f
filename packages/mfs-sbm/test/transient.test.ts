import { problem, solve, type Problem } from "@rbf/core";
import { expect, test } from "vitest";
import { mfs, sbm } from "../src/index.js";
import { errorOf, expectHonest, manufactured, mixed, unitDisk, values } from "./problems.js";

const evolving = (equation: string, boundary: Record<string, string> = values): Problem =>
  manufactured(unitDisk, equation, boundary, "u = exp(2 * t) * cos(x + y / 2)", {
    time: [0, 1],
    initial: "u = cos(x + y / 2)",
  });

/** u = t³ cos(x + y), or another power of t. */
const fractional = (order: string, power = 3): Problem =>
  problem({
    domain: unitDisk,
    time: [0, 1],
    define: { order, p: power, wanted: "t^p * cos(x + y)" },
    equation:
      "caputo(u, order) = lap(u) + (gamma(p + 1) / gamma(p + 1 - order) * t^(p - order) + 2 * t^p) * cos(x + y)",
    boundary: { all: "u = wanted" },
    initial: "u = 0",
    exact: "u = wanted",
  });

test.each([
  ["heat", evolving("dt(u) = lap(u)", mixed), sbm()],
  ["heat by exterior sources", evolving("dt(u) = lap(u) - u"), mfs()],
  ["a truly pseudo-parabolic equation", evolving("dt(u) = lap(u) + 100 * dt(lap(u))"), sbm()],
  ["a variable order that reaches 1", fractional("0.8 + 0.2 * t"), sbm()],
  ["a start like t^0.4", fractional("0.4", 0.4), sbm()],
])("solves %s", (_, stated, method) => expectHonest(solve(stated, method, { tol: 5e-3 }), 5e-3));

test.each([
  ["Crank-Nicolson", evolving("dt(u) = lap(u) + dt(lap(u))"), {}, 2],
  ["backward Euler", evolving("dt(u) = lap(u) + dt(lap(u))"), { theta: 1 }, 1],
  ["the L1 rule", fractional("0.5"), { history: "linear" as const }, 1.5],
])("%s has its order", (_, stated, options, order) => {
  const [coarse, fine] = [8, 16].map((steps) => errorOf(solve(stated, sbm({ ...options, steps }), { nodes: 150 })));
  expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.3);
});

test("equal steps factorise once, and damp every mode", () => {
  const { details } = solve(evolving("dt(u) = lap(u)"), sbm({ steps: 20, theta: 1 }), { nodes: 100 });
  expect(details.factorisations).toBe(1);
  // The slowest mode of the unit disk decays at the rate 5.783.
  expect(details.amplification?.()).toBeCloseTo(1 / (1 + 5.783 / 20), 2);
  expect(solve(evolving("dt(u) = lap(u)"), sbm({ steps: 20 }), { nodes: 100 }).details.factorisations).toBe(1);
});

test("a short burst of heat is not stepped over", () => {
  const equation = "dt(u) = lap(u) + if(t > 0.41 and t < 0.412, 500, 0)";
  const stated = problem({
    domain: unitDisk,
    time: [0, 1],
    equation,
    boundary: { all: "dn(u) = 0" },
    initial: "u = 0",
  });
  expect(solve(stated, sbm(), { nodes: 100 }).at([0.2, 0.1, 1])).toBeCloseTo(1, 4);
});

test("refuses an order that depends on x, and backward diffusion", () => {
  expect(() => solve(fractional("0.5 + x / 4"), sbm())).toThrow(/varies in space/);
  expect(() => solve(evolving("dt(u) + lap(u) = 0"), sbm())).toThrow(/backwards/);
});
