import { problem, solve, type ProblemDescription } from "@rbf/core";
import { expect, test } from "vitest";
import { delay } from "../src/index.js";

const known: Record<string, ProblemDescription> = {
  "growth over many lags": {
    time: [0, 20],
    equation: "dt(u) = u / 2 + exp(1) / 2 * u(t - 1)",
    history: "u = exp(t)",
    exact: "u = exp(t)",
  },
  "a proportional delay": {
    time: [0, 10],
    equation: "dt(u) = -u + (u(t / 2) - exp(-t / 2)) / 4",
    initial: "u = 1",
    exact: "u = exp(-t)",
  },
  "a start that leaves the history": {
    time: [0, 2],
    equation: "dt(u) = u(t - 1)",
    history: "u = 0",
    initial: "u = 1",
    exact: "u = max(1, t)",
  },
  "a relay": {
    time: [0, 5],
    equation: "dt(u) = -sign(u(t - 1))",
    history: "u = 0.5",
    exact: "u = if(t < 3.5, abs(t - 1.5) - 1, 4.5 - t)",
  },
  "a neutral term that depends on the state": {
    time: [0, 1],
    equation: "dt(u) = -dt(u)(u - 2)",
    history: "u = 1 - t",
    exact: "u = 1 + t",
  },
  "a delay that vanishes": {
    time: [0, "pi"],
    equation:
      "dt(u) = cos(t) * (1 + u(t * u^2)) + 0.7 * u * dt(u)(t * u^2) + 0.3 * sin(t) * cos(t * sin(t)^2) - sin(t + t * sin(t)^2)",
    initial: "u = 0",
    exact: "u = sin(t)",
  },
  "second order": {
    time: [1, 5],
    equation: "dtt(u) = (exp(1 - u) - t) * dt(u)(t - exp(1 - u)) * dt(u)^2",
    history: "u = log(abs(t))",
    exact: "u = log(t)",
  },
  "a pulse on a system at rest": {
    time: [0, 6],
    equation: "dt(u) = -u(t - 1)",
    history: "u = 0",
    exact: "u = exp(-((t - 5) / 0.1)^2)",
    manufactured: true,
  },
  "an unknown that stays constant": {
    time: [0, 2],
    unknowns: ["a", "b"],
    equation: ["dt(a) = -b * a(t - 1)", "dt(b) = 0"],
    history: ["a = 1", "b = 2"],
    exact: ["a = 1 - 2 * t + 2 * max(0, t - 1)^2", "b = 2"],
  },
  "an unknown that rests until the delay has passed": {
    time: [0, 2],
    unknowns: ["a", "b"],
    equation: ["dt(a) = -a + b", "dt(b) = a(t - 1)"],
    history: ["a = 0", "b = 0"],
    initial: "a = 1",
    exact: ["a = exp(-t) + if(t < 1, 0, 1 - t * exp(1 - t))", "b = max(0, 1 - exp(1 - t))"],
  },
  "a step that a difference passes on": {
    time: [0, 3],
    unknowns: ["u", "v"],
    equation: ["dt(v) = 0", "v = u - u(t - 1.07) / 2"],
    history: "u = 0",
    initial: "v = 1",
    exact: ["u = if(t < 1.07, 1, if(t < 2.14, 1.5, 1.75))", "v = 1"],
  },
  "a stiff system in unlike units": {
    time: [0, 10],
    unknowns: ["a", "b"],
    equation: ["dt(a) = -1e4 * a + 1e6 * b(t - 1)", "dt(b) = -1e-6 * a(t - 2)^2"],
    history: ["a = sin(t)", "b = 1e-6 * cos(t)"],
    exact: ["a = sin(t)", "b = 1e-6 * cos(t)"],
    manufactured: true,
  },
};

test.each(Object.entries(known))("it meets the tolerance on %s", (_, description) => {
  const solution = solve(problem(description), delay(), { tol: 1e-8 });
  expect(solution.converged).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(1e-8);
});

test("the error falls at about order 7 as the pieces shorten", () => {
  const wave = problem({
    time: [0, 10],
    equation: "dt(u) = -u(t / 2)",
    initial: "u = 0",
    exact: "u = sin(3 * t)",
    manufactured: true,
  });
  const [coarse, fine] = [320, 640].map((nodes) => solve(wave, delay(), { nodes }).error()?.rms ?? NaN);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(6.5);
  expect(fine).toBeLessThan(1e-11);
});

test("it finds the breakpoints of the history, and those that depend on the state", () => {
  const jointsOf = (equation: string, history: string): readonly number[] =>
    solve(problem({ time: [0, 2.5], equation, history }), delay(), { tol: 1e-9 }).details.joints;
  const near = (times: number[]): unknown => expect.arrayContaining(times.map((t) => expect.closeTo(t, 7)));
  expect(jointsOf("dt(u) = u + u(t - 1)", "u = if(t < -1 / 3, 0, 1)")).toEqual(near([2 / 3, 1, 5 / 3, 2]));
  // Until then u = 1 − t, so the argument is t − 1.5 − (1 − t)²/4.
  expect(jointsOf("dt(u) = -u(t - 1.5 - u^2 / 4)", "u = 1")).toEqual(near([3 - Math.SQRT2]));
});

test.each(["dt(u) = -u(t - 1e-4) + sin(t)", "dt(u) = -u + 0.5 * dt(u)(t - 1e-3) + sin(t)"])(
  "pieces outgrow the tiny delay of %s",
  (equation) => {
    const solution = solve(problem({ time: [0, 20], equation, history: "u = 1" }), delay(), { tol: 1e-6 });
    expect(solution.converged).toBe(true);
    expect(solution.details.joints.length).toBeLessThan(60);
  },
);

test.each([
  [{ equation: "dt(u) = -u(t + 1)", history: "u = 1" }, /u\(t \+ 1\) is an advanced argument/],
  [{ equation: "dt(u) = u(t - 2 + u)", history: "u = 1" }, /advanced argument: at t = 0\.85/],
  [{ equation: "u = dt(u)(t - 1)", history: "u = 1" }, /higher order than any term at the present/],
  [{ equation: "dt(u) = -u(t - 1)", initial: "u = 1" }, /history of u is missing/],
  [{ equation: "dt(u) = -u(t - u)", initial: "u = 1" }, /history of u is missing/],
  [{ equation: "dt(u) = -u(t - 1)", history: "u = sqrt(t + 0.5)" }, /not finite/],
  [{ equation: "dt(u) = u^2 + u(t - 1)", history: "u = 1" }, /blows up.*t = 0\.785/],
])("%o is stopped with the cause", (description, cause) => {
  expect(() => solve(problem({ time: [0, 3], ...description }), delay(), { tol: 1e-6 })).toThrow(cause);
});
