import { problem } from "@rbf/core";
import { describe, expect, test } from "vitest";
import { integrate, integrateStiff, odeSystem, schemeNames, type OdeSystem, type SchemeChoice } from "../src/index.js";

const decay = problem({ time: [0, 1], equation: "dt(u) = -u^2", initial: "u = 1" });
const crossing = problem({ time: [0, 1], equation: "dt(u) = 2 + u^2 * 0.5 + u", initial: "u = -1" });
const crossingAtOne = -1 + Math.sqrt(3) * Math.tan(Math.sqrt(3) / 2);

const circle: OdeSystem["rate"] = (_, [x, y], rate) => {
  rate[0] = -y + x * (1 - x * x - y * y);
  rate[1] = x + y * (1 - x * x - y * y);
};
const circleError = (t: number, [x, y]: Float64Array): number => {
  const radius = 1 / Math.sqrt(1 + 3 * Math.exp(-2 * t));
  return Math.hypot(x - radius * Math.cos(t), y - radius * Math.sin(t));
};
const orderOf = (error: (steps: number) => number, steps = 40): number => Math.log2(error(steps) / error(2 * steps));

describe.each(schemeNames)("the scheme %s", (scheme) => {
  const stages = Number(scheme[0]);
  const { system, initial } = odeSystem(decay, { scheme });
  const errorBy = (given: OdeSystem, choice: SchemeChoice) => (steps: number) =>
    Math.abs(integrate(given, { time: [0, 1], initial, steps, ...choice }).state[0] - 0.5);

  test.each(["additive", "exponential"] as const)("has order s + 1 in the %s form", (form) => {
    expect(orderOf(errorBy(system, { scheme, form }))).toBeGreaterThan(stages + 0.9);
    expect(errorBy(system, { scheme, form })(80)).toBeLessThan(errorBy(system, { classical: scheme })(80));
  });

  test("has order s with no shape parameter", () => {
    expect(orderOf(errorBy(system, { classical: scheme }))).toBeCloseTo(stages, 0);
  });

  test("keeps order s + 1 on a plain function", () => {
    expect(orderOf(errorBy({ rate: system.rate }, { scheme }))).toBeGreaterThan(stages + 0.85);
  });
});

test.each(["2", "3I"] as const)("the scheme %s keeps its order through u = 0", (scheme) => {
  const { system, initial } = odeSystem(crossing);
  const error = (steps: number): number =>
    Math.abs(integrate(system, { time: [0, 1], initial, steps, scheme }).state[0] - crossingAtOne);
  expect(orderOf(error, 80)).toBeGreaterThan(Number(scheme[0]) + 0.9);
});

test("complex roots leave four stages at order 5", () => {
  const example = problem({ time: [1, 3], equation: "dt(u) = (2 * t^2 - u) / (t^2 * u - t)", initial: "u = 2" });
  const choice = { scheme: "4II", form: "exponential" } as const;
  const { system, initial } = odeSystem(example, choice);
  const error = (steps: number): number =>
    Math.abs(integrate(system, { time: [1, 3], initial, steps, ...choice }).state[0] - 1 / 3 - Math.sqrt(73 / 9));
  expect(orderOf(error, 80)).toBeGreaterThan(4.7);
});

test.each([
  [{ scheme: "2" }, 3],
  [{ scheme: "3I" }, 4],
  [{ scheme: "3IV" }, 4],
  [{ scheme: "3I", derivatives: "backward" }, 4],
  [{ classical: "rk4" }, 4],
  [{ classical: "dormand-prince" }, 5],
] as const)("on a system, %o has order %d", (choice, order) => {
  const error = (steps: number): number =>
    circleError(5, integrate(circle, { time: [0, 5], initial: [0.5, 0], steps, ...choice }).state);
  expect(orderOf(error, 200)).toBeGreaterThan(order - 0.3);
});

test("the pair of order 8 has that order", () => {
  const error = (steps: number): number =>
    circleError(5, integrate(circle, { time: [0, 5], initial: [0.5, 0], steps, classical: "dormand-prince-8" }).state);
  expect(orderOf(error, 20)).toBeGreaterThan(7.5);
});

const integrators = {
  "dormand-prince-8": ((system, options) =>
    integrate(system, { ...options, classical: "dormand-prince-8" })) as typeof integrateStiff,
  rbf: integrate,
  "dormand-prince": ((system, options) =>
    integrate(system, { ...options, classical: "dormand-prince" })) as typeof integrateStiff,
  stiff: integrateStiff,
};

describe.each(Object.entries(integrators))("%s", (_, run) => {
  test("is as good between its steps as at their ends", () => {
    const { trajectory } = run(circle, { time: [0, 5], initial: [0.5, 0], tolerance: 1e-9 });
    for (let t = 0; t <= 5; t += 0.013) expect(circleError(t, trajectory.at(t))).toBeLessThan(3e-7);
    expect(trajectory.at(5.1)[0]).toBeNaN();
  });

  test("finds several events in one step, and two that nearly touch", () => {
    const events = [
      { value: (_t: number, [u]: Float64Array) => (u - 4.2) * (u - 4.5) * (u - 4.8) },
      { value: (t: number) => (t - 4.31) ** 2 - 1e-8, direction: "rising" as const },
    ];
    const found = run((_t, _u, rate) => rate.fill(1), { time: [0, 10], initial: [0], events }).events;
    expect(found.map(({ event, t }) => [event, Number(t.toFixed(7))])).toEqual([
      [0, 4.2],
      [1, 4.3101],
      [0, 4.5],
      [0, 4.8],
    ]);
  });

  test("stops at a terminal event, and holds nothing after it", () => {
    const ground = { value: (_t: number, u: Float64Array) => u[0], terminal: true };
    const flight = run((_t, u, rate) => rate.set([u[1], -10]), {
      time: [0, 9],
      initial: [0, 10],
      tolerance: 1e-9,
      events: [ground],
    });
    expect([flight.t, flight.state[1], flight.trajectory.at(1.99)[0]]).toEqual(
      [2, -10, 0.0995].map((v) => expect.closeTo(v, 6)),
    );
    expect(flight.trajectory.at(2.01)[0]).toBeNaN();
  });

  test("names a function that returns its rates", () => {
    expect(() => run((_t, u) => [-u[0]], { time: [0, 1], initial: [1] })).toThrow(/does not set rate\[0\]/);
  });
});

test("steps with no shape parameter are counted", () => {
  const { system, initial } = odeSystem(problem({ time: [0, 1], equation: "dt(u) = cos(t)", initial: "u = 0" }), {
    scheme: "3IV",
  });
  const { fallbacks, state } = integrate(system, { time: [0, 1], initial, steps: 50, scheme: "3IV" });
  expect(fallbacks).toBe(50);
  expect(state[0]).toBeCloseTo(Math.sin(1), 6);
});
