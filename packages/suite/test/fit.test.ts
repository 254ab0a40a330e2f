import { problem, type Problem } from "@rbf/core";
import { interval } from "@rbf/geometry";
import { expect, test } from "vitest";
import { benchLatex, benchMarkdown, fit, readMeasurements, type Benchmarked, type Measurements } from "../src/index.js";

type Constants = Readonly<Record<string, number>>;
const domain = interval({ from: 0, to: 1 });
const wall = (define: Constants): Problem =>
  problem({
    domain,
    define: { k: 1, ...define },
    equation: "k * dxx(u) = 0",
    boundary: { left: "u = a", right: "dn(u) = b" },
  });
const xs = [0, 0.2, 0.4, 0.6, 0.8, 1];
const ys = xs.map((x, i) => 1 + 2 * x + 0.05 * Math.sin(5 * i));
const seen = { points: xs.map((x) => [x]), values: { u: ys } };

test("a straight line has the values and standard errors of linear regression", () => {
  const { fitted, standardErrors, residuals } = fit(wall, seen, { vary: { a: [-5, 5], b: [0.1, 100] }, tol: 1e-6 });
  const slope = xs.reduce((sum, x, i) => sum + (x - 0.5) * ys[i], 0) / 0.7;
  const level = ys.reduce((a, b) => a + b) / 6 - slope / 2;
  const scatter = Math.hypot(...xs.map((x, i) => level + slope * x - ys[i])) / 2;
  expect(fitted.a).toBeCloseTo(level, 4);
  expect(fitted.b).toBeCloseTo(slope, 4);
  expect(standardErrors.b / (scatter / Math.sqrt(0.7))).toBeCloseTo(1, 2);
  expect(residuals.u[0]).toBeCloseTo(level - ys[0], 4);
});

test("a bound holds, and an idle constant is named", () => {
  const { fitted, warnings, standardErrors } = fit(wall, seen, { vary: { a: [-5, 5], b: [0, 1], k: [1, 2] } });
  expect(fitted.b).toBe(1);
  expect(fitted.a).toBeCloseTo(ys.reduce((a, b) => a + b) / 6 - 0.5, 3);
  expect(standardErrors.k).toBe(Infinity);
  expect(warnings.map(({ message }) => message).join()).toMatch(/b ended on its upper bound.*do not depend on k/);
});

test("a transient fit reads times, gaps and totals from a table", () => {
  const bar = (define: Constants): Problem =>
    problem({
      ...{ domain, define, time: [0, 1], unknowns: "T", equation: "dt(T) = k * dxx(T)", boundary: { all: "T = 0" } },
      ...{ initial: "T = a * sin(pi * x)", outputs: { heat: "total(T)" } },
    });
  const level = (t: number): number => 3 * Math.exp(-0.2 * Math.PI ** 2 * t);
  const table = `x,t,T,Heat\n0.5,0.1,${level(0.1)},\n0.5,0.4,,${(2 * level(0.4)) / Math.PI}\n0.5,0.9,${level(0.9)},\n`;
  const logged = readMeasurements(table, "log.csv", { problem: bar({ k: 1, a: 1 }), projection: undefined });
  const { fitted, converged, solves } = fit(bar, logged, { vary: { k: [0.01, 10], a: [0, 10] } });
  expect([converged, solves < 30]).toEqual([true, true]);
  expect(fitted.k).toBeCloseTo(0.2, 3);
  expect(fitted.a).toBeCloseTo(3, 2);
});

test("an equation in time alone is fitted", () => {
  const growth = (define: Constants): Problem =>
    problem({ define, time: [0, 4], equation: "dt(u) = r * u * (1 - u / K)", initial: "u = 1" });
  const counts = {
    points: [[1], [2], [3], [4]],
    values: { u: [1, 2, 3, 4].map((t) => 20 / (1 + 19 * Math.exp(-1.3 * t))) },
  };
  const { fitted } = fit(growth, counts, { vary: { r: [0.1, 10], K: [2, 1000] } });
  expect(fitted.r).toBeCloseTo(1.3, 3);
  expect(fitted.K).toBeCloseTo(20, 1);
});

test("mistakes are named", () => {
  const vary = { a: [0, 1], b: [0, 1] } as const;
  const read = (text: string): Measurements =>
    readMeasurements(text, "seen.csv", { problem: wall({ a: 0, b: 0 }), projection: undefined });
  expect(() => fit(wall, read("x,u\n0.5,1\n7,2\n"), { vary })).toThrow(
    /seen.csv:3: The measurement at .* outside the domain/,
  );
  expect(() => fit(wall, read("x,u\n0.5,1\n"), { vary })).toThrow(/at least as many measurements/);
  expect(() => read("x,head\n0.5,1\n")).toThrow(/No column holds measurements/);
  expect(() => fit(wall, seen, { vary: { ...vary, a: [2, 1] } })).toThrow(/range of a/);
});

test("a title stays text in the tables for papers", () => {
  const run = { method: "my_own", options: {}, nodes: 9, spacing: 1, seconds: 1, errorEstimate: 1, error: 0.0123 };
  const results = [
    { problem: "p", title: "50% | \\input{x} <b>", budget: 1, skipped: [], runs: [run] },
  ] as Benchmarked[];
  expect(benchLatex(results)).toContain("50\\% \\textbar{} \\textbackslash{}input\\{x\\} \\textless{}b\\textgreater{}");
  expect(benchMarkdown(results)).toContain("50% \\| \\\\input{x} \\<b\\>");
  expect(benchMarkdown(results)).toContain("| my\\_own | 9 | 1.23e-2 | - | - | - |");
});
