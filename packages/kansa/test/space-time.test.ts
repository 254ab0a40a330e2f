import { problem, solve, type Derivative, type Problem, type ProblemDescription } from "@rbf/core";
import { ball, curve, interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { radialSeries, spaceTime } from "../src/index.js";

const rod = (changes: Partial<ProblemDescription> = {}): Problem =>
  problem({
    domain: interval({ from: 0, to: 1 }),
    time: [0, 1],
    equation: "dt(u) + (1 + t) * dx(u) = (1 + x) * dxx(u)",
    boundary: { left: "u = 0", right: "dn(u) + 2 * u = 0" },
    initial: "u = sin(3 * x)",
    exact: "u = sin(3 * x + 2 * t)",
    manufactured: true,
    ...changes,
  });

test("the error falls geometrically with the degree", () => {
  const errors = [5, 8, 11].map((degree) => solve(rod(), spaceTime({ degree, slabs: 2 })).error()?.rms ?? NaN);
  expect(errors[1]).toBeLessThan(errors[0] / 20);
  expect(errors[2]).toBeLessThan(errors[1] / 20);
  expect(errors[2]).toBeLessThan(1e-6);
});

test("a long span is cut into slabs that share their factors", () => {
  const solution = solve(rod({ time: [0, 60], equation: "dt(u) = dxx(u)" }), spaceTime(), { tol: 1e-5 });
  expect(solution.error()?.rms).toBeLessThan(1e-5);
  expect(solution.details.slabs.length).toBeGreaterThan(2 * solution.details.factorisations);
});

test("one stated slab that is too long is not passed off as converged", () => {
  const solution = solve(rod({ time: [0, 30] }), spaceTime({ slabs: 1, degree: 12 }));
  expect(solution.converged).toBe(false);
});

test("slabs end where the data bend", () => {
  const bent = rod({ boundary: { all: "u = min(t, 0.3)" }, initial: "u = 0", exact: undefined, manufactured: false });
  expect(solve(bent, spaceTime(), { tol: 1e-2 }).details.slabs.some((t) => Math.abs(t - 0.3) < 1e-12)).toBe(true);
});

test.each([
  ["a star, by the series", curve({ r: "1 + 0.2 * cos(3 * theta)" }), { basis: "series" }],
  ["a ball", ball({ center: [0, 0, 0], radius: 1 }), {}],
] as const)("a steady problem on %s", (_, domain, options) => {
  const steady = problem({
    domain,
    equation: "lap(u) + y * dx(u) = 0",
    boundary: { all: "u = 0" },
    exact: "u = exp(x + y / 2)",
    manufactured: true,
  });
  const solution = solve(steady, spaceTime(options), { tol: 1e-4 });
  expect(solution.converged).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(1e-4);
});

test("the series' derivatives agree with differences", () => {
  const basis = radialSeries({
    dimension: 1,
    sources: Float64Array.of(2),
    times: Float64Array.of(0.1),
    orders: 3,
    decay: 0.7,
    length: 2,
    duration: 3,
  });
  const last = (x: number, t: number, derivative: Derivative): number => {
    const out = new Float64Array(3);
    basis.evaluate([x], t, derivative, out);
    return out[2];
  };
  for (const [x, t] of [
    [0, 0],
    [1, 0],
    [0, 1],
  ]) {
    const slope = (dx: number, dt: number): number =>
      (last(0.3 + dx, 0.8 + dt, [x, 0, 0, t]) - last(0.3 - dx, 0.8 - dt, [x, 0, 0, t])) / 2e-5;
    expect(last(0.3, 0.8, [x + 1, 0, 0, t])).toBeCloseTo(slope(1e-5, 0), 8);
    expect(last(0.3, 0.8, [x, 0, 0, t + 1])).toBeCloseTo(slope(0, 1e-5), 8);
  }
});

test("it refuses what it cannot honour", () => {
  expect(() => solve(rod({ equation: "dt(u) = u * dxx(u)" }), spaceTime())).toThrow(/nonlinear/);
  expect(() => solve(rod(), spaceTime({ basis: "polynomial", orders: 4 }))).toThrow(/has no orders/);
});
