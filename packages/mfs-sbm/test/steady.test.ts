import { problem, solve } from "@rbf/core";
import { ball, disk, polygon, rectangle } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { mfs, sbm, shiftedSolver } from "../src/index.js";
import {
  errorOf,
  expectHonest,
  manufactured,
  mixed,
  pierced,
  robin,
  slab,
  star,
  unitDisk,
  values,
} from "./problems.js";

describe("mfs", () => {
  const corner = "u = sqrt(hypot(x, y)) * sin(atan2(abs(y), x) / 2)";
  test.each([
    ["Poisson with a junction", manufactured(slab, "lap(u) = 0", mixed)],
    ["decay with a film", manufactured(star, "lap(u) = 4 * u", robin)],
    ["waves round a hole", manufactured(pierced, "lap(u) + 7 * u = 0", mixed)],
    ["a wave near resonance", manufactured(unitDisk, "lap(u) + 5.78 * u = 0", values)],
    ["a large datum", manufactured(star, "lap(u) = u", robin, "u = 1e4 + sin(x * y)")],
    [
      "map coordinates",
      manufactured(disk({ center: [5e5, 4e6], radius: 100 }), "lap(u) = 0", robin, "u = sin(x / 50) * (y - 4e6)"),
    ],
    [
      "a singular junction",
      problem({
        domain: rectangle({ from: [-1, 0], to: [1, 1] }),
        equation: "lap(u) = 0",
        boundary: { "where y < 1e-9 and x < 0": "dn(u) = 0", rest: corner },
        exact: corner,
      }),
    ],
  ])("solves %s", (_, stated) => expectHonest(solve(stated, mfs(), { tol: 1e-5 }), 1e-5));

  test("converges exponentially on a smooth problem", () => {
    const exact = "u = log((x - 1.5)^2 + y^2)";
    const stated = problem({ domain: unitDisk, equation: "lap(u) = 0", boundary: { all: exact }, exact });
    const [coarse, fine] = [30, 150].map((nodes) => errorOf(solve(stated, mfs(), { nodes })));
    expect(fine).toBeLessThan(Math.min(1e-12, 1e-5 * coarse));
  });

  test("solves in 3D", () => {
    const stated = manufactured(ball({ center: [0, 0, 0], radius: 1 }), "lap(u) = 2 * u", robin, "u = exp(x + z) + y");
    expectHonest(solve(stated, mfs(), { tol: 1e-3 }), 1e-3);
  });

  test("gives fluxes alone a mean of zero, with a warning", () => {
    const solution = solve(manufactured(slab, "lap(u) = 0", { all: "dn(u) = 0" }, "u = cos(pi * x) * exp(y)"), mfs(), {
      tol: 1e-6,
    });
    expectHonest(solution, 1e-6);
    expect(solution.warnings.map(({ code }) => code)).toContain("mean-zero");
  });

  test.each(["lap(u) = 2.002", "lap(u) = 0"])("finds no solution to %s with a unit flux", (equation) => {
    const stated = problem({ domain: unitDisk, equation, boundary: { all: "dn(u) = 1" } });
    expect(() => solve(stated, mfs())).toThrow(expect.objectContaining({ code: "no-solution" }));
  });

  test("reports sources that fall inside", () => {
    const stated = manufactured(pierced, "lap(u) = 0", values);
    expect(() => solve(stated, mfs({ enlargement: 1.5 }))).toThrow(/lies inside the domain/);
    expect(() => solve(stated, mfs({ sources: [[0.2, 0.2]] }))).toThrow(/\(0.2, 0.2\) lies inside/);
  });

  test("does not pass off too few sources as an answer", () => {
    const stated = problem({ domain: unitDisk, equation: "lap(u) = 0", boundary: { all: "u = x * y" } });
    expect(
      solve(
        stated,
        mfs({
          sources: [
            [3, 0],
            [0, 3],
          ],
        }),
      ).converged,
    ).toBe(false);
  });

  test.each([
    ["div((1 + x) * grad(u)) = 0", /constant coefficients/],
    ["dxx(u) + 2 * dyy(u) = 0", /multiple of lap/],
    ["lap(u) = dx(u)", /first derivative/],
  ])("refuses %s", (equation, reason) =>
    expect(() => solve(manufactured(slab, equation, values), mfs())).toThrow(reason),
  );
});

describe("elasticity", () => {
  test("takes a body force and mixed conditions", () => {
    const physics = { elasticity: { E: 200, nu: 0.3, plane: "strain" as const } };
    const exact = ["u = sin(x + y)", "v = exp(x / 2) * y"];
    const stated = problem({
      domain: pierced,
      physics,
      boundary: { left: "fixed", rest: "free" },
      exact,
      manufactured: true,
    });
    expectHonest(solve(stated, mfs(), { tol: 1e-4 }), 1e-4);
  });

  const spinning = { elasticity: { E: 1, nu: 0.25, plane: "stress" as const, force: ["x", "y"] } };
  test.each([{}, { particular: "wendland" as const }])(
    "gives the stress in a free spinning disk with %o",
    (options) => {
      const solution = solve(
        problem({ domain: unitDisk, physics: spinning, boundary: { all: "free" } }),
        mfs(options),
        { tol: 1e-2 },
      );
      expect(solution.evaluate("sxx", [[0.5, 0]])[0]).toBeCloseTo((3.25 / 8) * 0.75, 2);
      expect(solution.warnings.map(({ code }) => code)).toContain("rigid-motion");
    },
  );

  test("finds no rest for a body under a net moment", () => {
    const stated = problem({ domain: unitDisk, physics: spinning, boundary: { all: ["tx = -ny", "ty = nx"] } });
    expect(() => solve(stated, mfs())).toThrow(/do not balance/);
  });
});

describe("sbm", () => {
  const exact = "u = exp(2 * x) + exp(-2 * y)";
  const decay = problem({ domain: star, equation: "lap(u) = 4 * u", boundary: { all: exact }, exact });

  test.each(["lattice", "closed"] as const)("is of second order with the %s factor", (intensity) => {
    const [coarse, fine] = [50, 400].map((nodes) => errorOf(solve(decay, sbm({ intensity }), { nodes })));
    expect(Math.log(coarse / fine) / Math.log(8)).toBeGreaterThan(1.8);
  });

  test("finds its factors by inverse interpolation too", () => {
    expect(errorOf(solve(decay, sbm({ intensity: "interpolation" }), { nodes: 200 }))).toBeLessThan(2e-3);
  });

  test("is as good on and near the boundary as inside", () => {
    const solution = solve(decay, sbm(), { nodes: 400 });
    const points = Array.from({ length: 300 }, (_, k) => {
      const radius = (1 + 0.2 * Math.cos(5 * k)) * (1 - (k % 3) * 1e-3);
      return [radius * Math.cos(k), radius * Math.sin(k)];
    });
    expect(Math.max(...solution.evaluate("abs(u - exp(2 * x) - exp(-2 * y))", points))).toBeLessThan(2e-4);
  });

  test("takes fluxes at corners", () => {
    const ell = polygon({
      points: [
        [0, 0],
        [2, 0],
        [2, 1],
        [1, 1],
        [1, 2],
        [0, 2],
      ],
    });
    expectHonest(solve(manufactured(ell, "lap(u) = 0", robin), sbm(), { tol: 2e-3 }), 2e-3);
  });

  test("refuses a slanted derivative", () => {
    expect(() => solve(manufactured(unitDisk, "lap(u) = 0", { all: "dx(u) + u = 0" }), sbm())).toThrow(
      /along the normal/,
    );
  });
});

test.each(["mfs", "sbm", "mafs"] as const)("one %s solver serves many sources and data", (form) => {
  const conditions = (): { value: number; flux: number }[] => [{ value: 1, flux: 0.5 }];
  const solver = shiftedSolver({ domain: unitDisk, shift: 9, form, nodes: 300, sources: 80, conditions });
  for (const k of [1, 2]) {
    const { values: at, boundaryResidual } = solver.solve(
      (point) => -(9 + k * k) * Math.sin(k * point[0]),
      ({ point, normal }) => Math.sin(k * point[0]) + 0.5 * k * normal[0] * Math.cos(k * point[0]),
    );
    expect(at(Float64Array.of(0.3, 0.2))[0]).toBeCloseTo(Math.sin(0.3 * k), 3);
    expect(at(Float64Array.of(0.3, 0.2), [1])[0]).toBeCloseTo(k * Math.cos(0.3 * k), 3);
    expect(boundaryResidual()).toBeLessThan(1e-3);
  }
});
