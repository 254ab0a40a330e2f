import { problem, solve } from "@rbf/core";
import { box, disk, interval, polygon, rectangle } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { dim } from "../src/index.js";
import { duct, errorOf, manufactured, orderBetween, square } from "./problems.js";

describe("steady problems", () => {
  const given = manufactured(
    {
      domain: duct(),
      equation: "div((1 + x) * grad(u)) + dy(u) = u",
      boundary: { outer: "dn(u) + u = 0", rest: "u = 0" },
    },
    "sin(x + y / 2)",
  );

  test.each(["integration", "collocation"] as const)("reach ten digits by %s", (route) => {
    expect(errorOf(solve(given, dim({ route, grid: [24, 24] })))).toBeLessThan(1e-10);
  });

  test("converge at order 2 by differences", () => {
    const errorAt = (n: number): number => errorOf(solve(given, dim({ route: "differences", grid: [n + 1, 16] })));
    expect(orderBetween(16, 32, errorAt)).toBeCloseTo(2, 0.5);
  });

  test("have a closed form along the axis on which the data are constant", () => {
    const exact = "x * y + cos(2 * z) * sin(pi * x) * sin(pi * y)";
    const wave = problem({
      domain: box({ from: [0, 0, 0], to: [1, 1, 1] }),
      equation: "lap(u) + (2 * pi^2 + 4) * (u - x * y) = 0",
      boundary: { "bottom, top": `u = ${exact}`, rest: "u = x * y" },
      exact: `u = ${exact}`,
    });
    const solution = solve(wave, dim({ route: "analytical", grid: [12, 13, 3] }));
    expect(solution.details.spectrum?.[0]).toBeCloseTo(-2, 6);
    expect(solution.at([0.3, 0.5, 0.4], "dz(u)")).toBeCloseTo(-2 * Math.sin(0.8) * Math.sin(0.3 * Math.PI), 6);
    expect(errorOf(solve(wave, dim(), { tol: 1e-6 }))).toBeLessThan(1e-6);
  });

  test("show a singular corner in the estimate", () => {
    const exact = "u = hypot(x, y)^(2 / 3) * sin(2 / 3 * atan2(y, x))";
    const domain = polygon({
      points: [
        [0, 0],
        [1, 0],
        [0.5, 1],
        [-0.8, 0.8],
      ],
      names: ["a", "b", "c", "d"],
    });
    const solution = solve(
      problem({ domain, equation: "lap(u) = 0", boundary: { d: "dn(u) = 0", rest: exact }, exact }),
      dim(),
      { tol: 1e-3 },
    );
    expect(solution.errorEstimate).toBeGreaterThan(errorOf(solution));
  });

  test("do not step over a narrow source", () => {
    const equation = "-dxx(u) = exp(-((x - 0.43) / 0.01)^2) / (0.01 * sqrt(pi))";
    const solution = solve(
      problem({ domain: interval({ from: 0, to: 1 }), equation, boundary: { all: "u = 0" } }),
      dim(),
      { tol: 1e-2 },
    );
    expect(solution.at([0.8])).toBeCloseTo(0.43 * 0.2, 3);
  });

  test("are refused off a block, and where only the slopes are fixed", () => {
    const on = (domain: ReturnType<typeof square>, all: string) => () =>
      solve(problem({ domain, equation: "lap(u) = 0", boundary: { all } }), dim());
    expect(on(disk({ center: [0, 0], radius: 1 }), "u = x")).toThrow(/no corners/);
    expect(on(square(), "dn(u) = nx")).toThrow(/up to a constant/);
  });
});

describe("the Laplace transform", () => {
  const rod = { domain: interval({ from: 0, to: 1 }), boundary: { all: "u = 0" } };

  test.each([
    ["a decay that is over early", 100, "dt(u) = dxx(u)", ["u = sin(pi * x)"], "exp(-pi^2 * t)"],
    ["growth", 1, "dt(u) = dxx(u) + 30 * u", ["u = sin(pi * x)"], "exp((30 - pi^2) * t)"],
    ["twenty periods of a wave", 40, "dtt(u) = dxx(u)", ["u = 0", "dt(u) = pi * sin(pi * x)"], "sin(pi * t)"],
    [
      "a source that is switched on",
      1,
      "dt(u) = dxx(u) + if(t > 0.4, pi^2, 0) * sin(pi * x)",
      ["u = 0"],
      "if(t > 0.4, 1 - exp(-pi^2 * (t - 0.4)), 0)",
    ],
  ])("follows %s", (_, end, equation, initial, course) => {
    const solution = solve(
      problem({ ...rod, time: [0, end], equation, initial, exact: `u = sin(pi * x) * ${course}` }),
      dim(),
    );
    expect(solution.converged, solution.failure).toBe(true);
    expect(errorOf(solution)).toBeLessThan(1e-4);
  });

  test("takes data that change in time, and damping that changes in space", () => {
    const given = manufactured(
      {
        domain: duct(),
        time: [1, 2],
        equation: "dtt(u) + x * dt(u) = lap(u)",
        boundary: { outer: "dn(u) = 0", rest: "u = 0" },
        initial: ["u = sin(x / 2 - 3)", "dt(u) = -3 * cos(x / 2 - 3)"],
      },
      "sin(x / 2 - 3 * t)",
    );
    const solution = solve(given, dim());
    expect(errorOf(solution)).toBeLessThan(1e-4);
    expect(solution.at([2, 1.5, 1.7], "dt(u)")).toBeCloseTo(-3 * Math.cos(1 - 5.1), 3);
  });

  test("is refused where a coefficient changes in time", () => {
    const given = problem({ ...rod, time: [0, 1], equation: "dt(u) = (1 + t) * dxx(u)", initial: "u = x" });
    expect(() => solve(given, dim())).toThrow(/change in time/);
  });
});

test.each([3e-3, 3e-4])("grids that step over a strip of width %d give no success", (w) => {
  const heated = problem({
    domain: rectangle({ from: [0, 0], to: [1, 1] }),
    define: { source: ({ x }) => Math.exp(-(((x - 0.43) / w) ** 2)) / w },
    equation: "lap(u) = source",
    boundary: { left: "u = 0", right: "u = 1", rest: "dn(u) = 0" },
  });
  expect(solve(heated, dim({ route: "collocation" })).converged).toBe(false);
});
