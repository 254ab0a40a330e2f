import { erfc, noDerivative, problem, solve, type ProblemDescription, type RandomResult } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { chaos, families } from "../src/index.js";
import { stepModes } from "../src/internal.js";
import { given, reader } from "./closed-form.js";

const unit = { uniform: [-1, 1] } as const;
const growth = given("exp(a * x)", { a: { normal: [0.2, 0.5] } }, { square: "u^2", scaled: "a * u", area: "total(u)" });
const lognormal = (x: number, power: number): number => Math.exp(0.2 * power * x + (0.5 * power * x) ** 2 / 2);

describe("collocation", () => {
  test("the error falls geometrically with the degree", () => {
    const errors = [2, 4, 6, 8, 10].map((degree) =>
      Math.abs(solve(growth, chaos(reader, { degree })).at(1) - lognormal(1, 1)),
    );
    errors.slice(1).forEach((error, i) => expect(error).toBeLessThan(errors[i] / 5));
    expect(errors[4]).toBeLessThan(1e-6);
  });

  test("gives the deviation, quantiles, a surrogate, and the true mean of nonlinear outputs", () => {
    const solution = solve(growth, chaos(reader), { tol: 1e-8 });
    expect(solution.converged).toBe(true);
    expect(solution.deviation?.at(1)).toBeCloseTo(Math.sqrt(lognormal(1, 2) - lognormal(1, 1) ** 2), 7);
    expect(solution.at(1, "square")).toBeCloseTo(lognormal(1, 2), 5);
    expect(solution.at(1, "scaled")).toBeCloseTo(0.45 * lognormal(1, 1), 6);
    expect(solution.deviation?.at(0, "dx(u)")).toBeCloseTo(0.5, 6);
    const points = Float64Array.of(1);
    const [[upper]] = (solution.result as RandomResult).quantiles?.("u", [0.95], points) ?? [];
    expect(upper / Math.exp(0.2 + 0.5 * 1.644854)).toBeCloseTo(1, 2);
    const [[value]] = solution.details
      .surrogate({ a: 0.9 })
      .values([{ name: "u", derivative: noDerivative }], { points });
    expect(value).toBeCloseTo(Math.exp(0.9), 6);
    expect(() => solution.details.surrogate({})).toThrow(/value of a/);
  });

  test("finds the Sobol indices of Ishigami's function", () => {
    const wide = { uniform: [-Math.PI, Math.PI] } as const;
    const solution = solve(
      given("sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)", { a: wide, b: wide, c: wide }),
      chaos(reader),
      { tol: 1e-5 },
    );
    const { a, b, c } = solution.details.sobolAt([0.5]);
    [0.3139, 0.4424, 0, 0.2437].forEach((known, i) =>
      expect([a.first, b.first, c.first, c.total][i]).toBeCloseTo(known, 3),
    );
    expect((solution.result as RandomResult).sobol?.u.c.total).toBeCloseTo(0.2437, 3);
  });

  test("sees a product of inputs whose means are zero", () => {
    const solution = solve(given("x + a * b * c", { a: unit, b: unit, c: unit }), chaos(reader));
    expect(solution.deviation?.at(0.5)).toBeCloseTo(Math.sqrt(1 / 27), 6);
  });

  test("does not claim to have converged on a jump", () => {
    const solution = solve(given("x + if(a > 0.3, 1, 0)", { a: unit }), chaos(reader), { tol: 1e-3 });
    expect(solution.converged).toBe(false);
    expect(solution.failure).toMatch(/monte-carlo/);
  });
});

describe("a source at a random place", () => {
  const line = (description: Partial<ProblemDescription>): ReturnType<typeof problem> =>
    problem({
      domain: interval({ from: -1, to: 1 }),
      random: { a: unit },
      equation: "dx(u) = delta(x - a)",
      boundary: { left: "u = 0", right: "unknown" },
      ...description,
    });

  test.each([
    [10, 0.0151405],
    [20, 0.00776135],
    [40, 0.00392945],
  ])("with %i modes the variance of a step is short by %f, which is order 1", (degree, shortfall) => {
    const solution = solve(line({}), chaos(reader, { degree }), { tol: 1e-8 });
    expect(solution.at(0.5)).toBeCloseTo(0.75, 9);
    expect(0.25 - (solution.deviation?.at(0) ?? 0) ** 2).toBeCloseTo(shortfall, 4);
  });

  test("a confined source, carried leftwards, meets its tolerance", () => {
    const confined = line({ random: { a: { uniform: [-0.2, 0.4] } }, boundary: { left: "unknown", right: "u = 3" } });
    const solution = solve(confined, chaos(reader), { tol: 1e-2 });
    expect(solution.converged).toBe(true);
    expect(solution.at(-0.6)).toBeCloseTo(2, 6);
    expect(solution.at(0.1)).toBeCloseTo(2.5, 6);
    expect(Math.abs((solution.deviation?.at(0.1) ?? 0) - 0.5)).toBeLessThan(0.02);
  });

  test("a tolerance that is out of reach is given up early", () => {
    const solution = solve(line({}), chaos(reader), { tol: 1e-5 });
    expect(solution.failure).toMatch(/converges slowly/);
    expect(solution.options.solves).toBeLessThan(30);
  });

  test("advection has the true transient", () => {
    const boundary = { left: "u = sin(pi * (-1 - t))", right: "unknown" };
    const moving = line({
      time: [0, 0.5],
      equation: "dt(u) + dx(u) = delta(x - a)",
      initial: "u = sin(pi * x)",
      boundary,
    });
    const solution = solve(moving, chaos(reader, { degree: 6 }), { tol: 1e-2 });
    expect(solution.at([0.3])).toBeCloseTo(Math.sin(-0.2 * Math.PI) + 0.25, 2);
    // The source has filled the stretch from its place to half a unit downstream.
    const [ahead, behind] = [0.3, -0.2].map((x) => stepModes("uniform", 6, x).slice(1));
    expect(solution.deviation?.at([0.3])).toBeCloseTo(Math.hypot(...ahead.map((mode, l) => mode - behind[l])), 2);
  });

  test("a normal place gives the modes of the closed form", () => {
    const solution = solve(line({ random: { a: { normal: [0, 0.125] } } }), chaos(reader, { degree: 6 }), {
      tol: 1e-7,
    });
    expect(solution.at(0.1)).toBeCloseTo(erfc(-0.8 / Math.SQRT2) / 2, 6);
    expect(solution.deviation?.at(0.1)).toBeCloseTo(Math.hypot(...stepModes("normal", 6, 0.8).slice(1)), 6);
  });
});

test("the normal quantile inverts the distribution", () => {
  for (const p of [1e-6, 0.05, 0.5, 0.8])
    expect(erfc(-families.normal.quantile(p) / Math.SQRT2) / 2 / p).toBeCloseTo(1, 10);
});
