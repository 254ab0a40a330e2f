import { problem, solve, type ProblemDescription } from "@rbf/core";
import { difference, disk, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { bdie, type BdieOptions } from "../src/index.js";
import { convergence, errorOf, pierced, smooth, square } from "./cases.js";

const values: ProblemDescription = { ...smooth, boundary: { all: "u = 0" } };
const fluxes: ProblemDescription = {
  ...smooth,
  domain: disk({ center: [0, 2], radius: 0.7 }),
  boundary: { all: "dn(u) = 0" },
  exact: "u = sin(2 * x) * exp(y)",
};

test.each<[string, ProblemDescription, BdieOptions]>([
  ["mixed data", smooth, {}],
  ["fluxes alone", fluxes, {}],
  [
    "a hole, convection and decay",
    {
      ...smooth,
      domain: pierced,
      equation: "div(y * grad(u)) + x * dy(u) = 3 * u",
      boundary: { hole: "dn(u) = 0", rest: "u = 0" },
    },
    {},
  ],
  ["the smooth cut-off", fluxes, { localisation: "smooth", radius: 0.7 }],
])("it is of second order with %s", (_, description, options) => {
  const { order, error } = convergence(description, bdie(options));
  expect(order).toBeGreaterThan(1.5);
  expect(error).toBeLessThan(2e-3);
});

test("the united equation converges too, with larger errors", () => {
  const { order, error } = convergence(values, bdie({ formulation: "united" }));
  expect(order).toBeGreaterThan(1.5);
  expect(error).toBeLessThan(5e-3);
});

test("the equations that do not converge say so, and their estimate shows it", () => {
  const solution = solve(problem({ ...values, exact: "u = x^2" }), bdie({ localisation: "patch" }), { nodes: 150 });
  expect(solution.warnings.map(({ code }) => code)).toContain("inconsistent");
  expect(solution.errorEstimate).toBeGreaterThan(solution.error()?.rms ?? NaN);
});

test.each(["gmres", "series", "damped-series"] as const)("%s agrees with LU", (solver) => {
  const [ours, direct] = [bdie({ solver }), bdie()].map((method) => solve(problem(fluxes), method, { nodes: 60 }));
  expect(ours.at([0.2, 2.1])).toBeCloseTo(direct.at([0.2, 2.1]), 8);
});

test("a series that diverges gives its cause, which the spectrum confirms", () => {
  const steep = problem({ ...fluxes, equation: "div(y^14 * grad(u)) = 0" });
  expect(() => solve(steep, bdie({ solver: "series" }), { nodes: 100 })).toThrow(/diverges.*too steep/);
  expect(solve(steep, bdie({ spectrum: true }), { nodes: 100 }).details.spectrum?.radius).toBeGreaterThan(1);
});

test("a small hole is not made smaller by its polygon", () => {
  const domain = difference(disk({ center: [0, 0], radius: 1 }), disk({ center: [0, 0], radius: 0.1, name: "hole" }));
  const ring = problem({ domain, equation: "lap(u) = 0", boundary: { hole: "u = 1", rest: "u = 0" } });
  // Twelve inscribed edges would shrink the hole by 2.3 %, which is 3e-3 here.
  expect(Math.abs(solve(ring, bdie(), { nodes: 300 }).at([0.5, 0]) - Math.log10(2))).toBeLessThan(1.5e-3);
});

test("the flux through the boundary balances the source", () => {
  const heated = problem({ domain: square, equation: "-div(y * grad(u)) = 1", boundary: { all: "u = 0" } });
  expect(solve(heated, bdie(), { nodes: 200 }).total("y * dn(u)", "all")).toBeCloseTo(-1, 2);
});

test.each<BdieOptions>([{}, { formulation: "united-all", solver: "series" }])(
  "the unit of length changes nothing, with %o",
  (options) => {
    const [first, ...others] = [1, 1e-6, 1e5].map((L) => {
      const scaled = problem({
        domain: rectangle({ from: [0, 0], to: [L, 0.73 * L] }),
        define: { L },
        equation: "div((1 + x / L) * grad(u)) * L^2 = 1",
        boundary: { all: "u = y / L" },
      });
      return solve(scaled, bdie(options), { nodes: 100 }).at([0.3 * L, 0.4 * L]);
    });
    for (const other of others) expect(other).toBeCloseTo(first, 3);
  },
);

test("a user's mesh is solved as it is, with an honest estimate", () => {
  const points = Array.from({ length: 49 }, (_, i) => [1 + (i % 7) / 6, 1 + Math.floor(i / 7) / 6]);
  const cells = [...points.keys()].filter((i) => i % 7 < 6 && i < 42).map((i) => [i, i + 1, i + 8, i + 7]);
  const solution = solve(problem(smooth), bdie({ mesh: { points, cells } }), { tol: 0.1 });
  expect(solution.nodes).toBe(49);
  expect(solution.errorEstimate / (solution.error()?.rms ?? NaN)).toSatisfy((ratio: number) => ratio > 1 && ratio < 3);
  const inverted = cells.with(8, cells[8].toReversed());
  expect(() => solve(problem(smooth), bdie({ mesh: { points, cells: inverted } }))).toThrow(
    /mesh\.cells\[8\].*inverted/,
  );
});

test("bad input gets its cause", () => {
  const stated = { domain: square, equation: "div(y * grad(u)) = 1", boundary: { all: "dn(u) = 0" } };
  expect(() => errorOf(stated, bdie(), 100)).toThrow(/incompatible/);
  expect(() => errorOf({ ...values, equation: "div((x - 1.2) * grad(u)) = 0" }, bdie(), 100)).toThrow(
    /must be positive/,
  );
  expect(() => errorOf({ ...values, equation: "dxx(u) + 2 * dyy(u) = 0" }, bdie(), 100)).toThrow(
    /same in all directions/,
  );
  expect(() => errorOf({ ...smooth, boundary: { top: "dx(u) + dy(u) = 0", rest: "u = 0" } }, bdie(), 100)).toThrow(
    /along the boundary/,
  );
  expect(() => errorOf(smooth, bdie({ formulation: "united" }), 100)).toThrow(/value on every part/);
  expect(() => errorOf(smooth, bdie(), 50_000)).toThrow(/GiB of memory/);
});
