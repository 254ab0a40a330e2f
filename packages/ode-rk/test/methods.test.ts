import { problem, solve, type ProblemDescription } from "@rbf/core";
import { describe, expect, test } from "vitest";
import { rbfRk, rungeKutta, stiff, type EventOptions } from "../src/index.js";

const known: Record<string, ProblemDescription> = {
  "a fall from rest": { time: [0, 5], equation: "2 * dt(u) = 2 - 2 * u^2", initial: "u = 0", exact: "u = tanh(t)" },
  "a narrow pulse": {
    time: [0, 10],
    equation: "dt(u) = exp(-(1000 * (t - 7.3))^2)",
    initial: "u = 0",
    exact: "u = sqrt(pi) / 2000 * (1 + erf(1000 * (t - 7.3)))",
  },
  "a short switch": {
    time: [0, 10],
    equation: "dt(u) = if(t > 5 and t < 5.001, 1000, 0)",
    initial: "u = 0",
    exact: "u = min(1, max(0, 1000 * (t - 5)))",
  },
  "a tiny seed": {
    time: [0, 40],
    equation: "dt(u) = u * (1 - u)",
    initial: "u = 1e-12",
    exact: "u = 1 / (1 + (1e12 - 1) * exp(-t))",
  },
  "a large datum": {
    time: [1900, 1905],
    equation: "dt(u) = 300 - u",
    initial: "u = 300.01",
    exact: "u = 300 + 0.01 * exp(1900 - t)",
  },
  "a singular start": {
    time: [0, 5],
    equation: "dtt(u) + 2 / t * dt(u) + u = 0",
    initial: ["u = 1", "dt(u) = 0"],
    exact: "u = sin(t) / t",
  },
  "a mass matrix that varies": {
    time: [0, 3],
    unknowns: ["a", "b"],
    equation: ["dtt(b) + cos(a - b) * dtt(a) + b = 0", "2 * dtt(a) + cos(a - b) * dtt(b) + a = 0"],
    initial: ["a = 0", "dt(a) = 1", "b = 1", "dt(b) = 0"],
    exact: ["a = sin(t)", "b = cos(2 * t)"],
    manufactured: true,
  },
};

const robertson = problem({
  time: [0, 40],
  unknowns: ["A", "B", "C"],
  equation: ["dt(A) = -0.04 * A + 1e4 * B * C", "dt(B) = 0.04 * A - 1e4 * B * C - 3e7 * B^2", "dt(C) = 3e7 * B^2"],
  initial: ["A = 1", "B = 0", "C = 0"],
});

const orderEight = (options?: EventOptions): ReturnType<typeof stiff> =>
  rungeKutta({ ...options, scheme: "dormand-prince-8" });

describe.each(Object.entries({ rbfRk, rungeKutta, orderEight, stiff }))("%s", (_, method) => {
  test.each(Object.entries(known))("meets the tolerance on %s", (__, description) => {
    const solution = solve(problem(description), method(), { tol: 1e-6 });
    expect(solution.converged).toBe(true);
    expect(solution.error()?.rms).toBeLessThan(1e-6);
  });

  test("reports rates and events", () => {
    const spring = problem({ time: [0, 7], equation: "dtt(u) = -u", initial: ["u = 0", "dt(u) = 1"] });
    const solution = solve(spring, method({ events: "dt(u)" }), { tol: 1e-8 });
    expect(solution.at(2, "dtt(u)")).toBeCloseTo(-Math.sin(2), 5);
    expect(solution.details.events.map(({ t }) => t / Math.PI)).toEqual([
      expect.closeTo(0.5, 7),
      expect.closeTo(1.5, 7),
    ]);
  });

  test("stops at a blow-up, with its time", () => {
    expect(() => solve(problem({ time: [0, 3], equation: "dt(u) = u^2", initial: "u = 1" }), method())).toThrow(
      /blows up.*t = (1\.00|0\.99)/,
    );
  });

  test("refuses a delay, and a rate that the equation fixes", () => {
    expect(() => solve(problem({ time: [0, 3], equation: "dt(u) = u(t - 1)", history: "u = 1" }), method())).toThrow(
      /other times/,
    );
    expect(() =>
      solve(problem({ time: [0, 3], equation: "dt(u) = u", initial: ["u = 1", "dt(u) = 2"] }), method()),
    ).toThrow(/already fixes/);
  });
});

test("an explicit method names stiffness, the time and the remedy", () => {
  const long = { ...robertson, time: [0, 1e5] as const };
  for (const method of [rbfRk(), rungeKutta(), orderEight()])
    expect(() => solve(long, method)).toThrow(/is stiff: at t = 0\..*Use the method stiff/);
});

test("stiff and explicit steps agree on Robertson's reactions", () => {
  const short = { ...robertson, time: [0, 2] as const };
  expect(solve(short, stiff(), { tol: 1e-7 }).error(solve(short, rungeKutta(), { tol: 1e-8 }))?.rms).toBeLessThan(1e-7);
});

test("stiff takes a constraint, which holds from the start", () => {
  const constrained = problem({
    time: [0, 2],
    unknowns: ["a", "b"],
    equation: ["dt(a) = -b", "b^3 + b = a^3 + a"],
    initial: "a = 1",
  });
  const solution = solve(constrained, stiff(), { tol: 1e-7 });
  expect([...solution.evaluate("b", [0, 2])]).toEqual([expect.closeTo(1, 6), expect.closeTo(Math.exp(-2), 6)]);
  expect(() => solve(constrained, rbfRk())).toThrow(/no equation holds dt\(b\).*stiff/);
});

test("a switch that chatters ends the solve", () => {
  const friction = problem({
    time: [0, 30],
    equation: "dtt(u) = -u - 0.2 * sign(dt(u))",
    initial: ["u = 2.1", "dt(u) = 0"],
  });
  expect(() => solve(friction, stiff())).toThrow(/only reached t = 15\.7.*chatters/);
});

test("four stages refuse a system, and the exponential form a zero", () => {
  expect(() => solve(robertson, rbfRk({ scheme: "4I" }))).toThrow(/one equation/);
  expect(() => solve(robertson, rbfRk({ form: "exponential" }))).toThrow(/divides by u/);
});

test("a fixed resolution takes equal steps, and backward derivatives double them", () => {
  const fall = problem(known["a fall from rest"]);
  expect(solve(fall, rbfRk({ scheme: 2 }), { nodes: 42 }).details.steps).toBe(41);
  expect(solve(fall, rbfRk({ derivatives: "backward" }), { tol: 1e-8 }).error()?.rms).toBeLessThan(1e-8);
});
