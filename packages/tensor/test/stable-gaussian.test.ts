import { problem, solve, type Domain, type PlateDescription, type Problem, type ProblemDescription } from "@rbf/core";
import { polygon } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { stableGaussian } from "../src/index.js";
import { duct, errorOf, manufactured, square } from "./problems.js";

const plate = (
  domain: Domain,
  boundary: ProblemDescription["boundary"],
  own: Partial<PlateDescription> = {},
  count?: number,
): Problem =>
  problem({
    domain,
    boundary,
    physics: { plate: { D: 1, nu: 0.3, load: 1, mass: 1, ...own } },
    eigen: count ? { count } : undefined,
  });

describe("equations of order 4", () => {
  const given = manufactured(
    {
      domain: duct(),
      equation: "dxxxx(u) + (3 + x) * dxxyy(u) + 2 * dyyyy(u) + dxxy(u) + u = 0",
      boundary: { outer: ["u = 0", "lap(u) = 0"], rest: ["u = 0", "dn(u) = 0"] },
    },
    "sin(x + y / 2)",
  );

  test("converge faster than any power", () => {
    const errors = [9, 14, 19].map((n) => errorOf(solve(given, stableGaussian({ grid: [n, n] }))));
    expect(errors[1]).toBeLessThan(errors[0] / 100);
    expect(errors[2]).toBeLessThan(Math.min(1e-8, errors[1] / 100));
  });

  test.each([1e-8, 0.7])("have one answer in both bases at a shape of %d", (epsilon) => {
    const [a, b] = (["chebyshev", "hermite"] as const).map((polynomials) =>
      solve(given, stableGaussian({ epsilon, basis: polynomials, grid: [11, 11] })).at([2, 1.5]),
    );
    expect(a).toBeCloseTo(b, 8);
    expect(a).toBeCloseTo(Math.sin(2.75), 3);
  });
});

describe("plates", () => {
  test.each(["energy", "separate"] as const)("bend and vibrate as the tables say, by %s", (strategy) => {
    const method = stableGaussian({ strategy });
    expect(solve(plate(square(), { all: "clamped" }), method, { tol: 1e-5 }).at([0.5, 0.5]) / 1.265319e-3).toBeCloseTo(
      1,
      5,
    );
    const { eigenvalues = [] } = solve(plate(duct(), { all: "supported" }, {}, 5), method, { tol: 1e-5 });
    [4.8442, 7.5959, 11.4561, 16.0085, 16.6643].forEach((omega, k) =>
      expect(Math.sqrt(eigenvalues[k])).toBeCloseTo(omega, 3),
    );
  });

  test("have the same curved free edge by energy and by collocation of the shear", () => {
    const given = plate(
      duct(),
      { "foot, head": "supported", inner: "free", outer: ["Mn = 0.2", "Vn = x"] },
      { D: "1 + x * y / 4" },
    );
    const [a, b] = (["energy", "separate"] as const).map((strategy) =>
      solve(given, stableGaussian({ strategy, grid: [22, 22] })).at([2, 1.5]),
    );
    expect(a / b).toBeCloseTo(1, 2);
  });

  test("twist purely under a force at a free corner", () => {
    const given = plate(square(), { "left, bottom": "supported", rest: "free" }, { load: "3 * delta(x - 1, y - 1)" });
    expect(solve(given, stableGaussian(), { tol: 1e-3 }).at([0.5, 0.8])).toBeCloseTo((3 * 0.4) / (2 * 0.7), 6);
  });

  test("that are free have three rigid modes, and then Leissa's frequencies", () => {
    const { eigenvalues = [] } = solve(plate(square(), { all: "free" }, {}, 6), stableGaussian());
    [0, 0, 0, 13.468, 19.596, 24.27].forEach((omega, k) =>
      expect(Math.sqrt(Math.abs(eigenvalues[k]))).toBeCloseTo(omega, 2),
    );
  });

  test("show an obtuse supported corner in the estimate", () => {
    const rhombus = polygon({
      points: [
        [0, 0],
        [1, 0],
        [1 + Math.sqrt(0.75), 0.5],
        [Math.sqrt(0.75), 0.5],
      ],
    });
    const solution = solve(plate(rhombus, { all: "supported" }), stableGaussian(), { nodes: 400 });
    // Morley's value at the centre.
    const error = Math.abs(solution.at([(1 + Math.sqrt(0.75)) / 2, 0.25]) / 0.408e-3 - 1);
    expect(error).toBeGreaterThan(1e-2);
    expect(solution.errorEstimate).toBeGreaterThan(error / 5);
  });
});

test("a membrane's eigenvalues come by multiplicity, with none spurious on a coarse grid", () => {
  const drum = problem({
    domain: square(),
    equation: "-lap(u) = lambda * u",
    boundary: { all: "dn(u) = 0" },
    eigen: { count: 8 },
  });
  const { eigenvalues = [] } = solve(drum, stableGaussian({ grid: [10, 10] }));
  [0, 1, 1, 2, 4, 4, 5, 5].forEach((value, k) => expect(eigenvalues[k] / Math.PI ** 2).toBeCloseTo(value, 2));
});
