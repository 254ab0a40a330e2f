import { erfc, gamma } from "@rbf/core";
import { expect, test } from "vitest";
import { CaputoHistory, gradedTimes, type CaputoOptions } from "../src/index.js";

/** The largest error in stepping D^order y + y = source. */
function largestError(
  times: Float64Array,
  order: (t: number) => number,
  source: (t: number) => number,
  exact: (t: number) => number,
  options?: CaputoOptions,
): number {
  const history = new CaputoHistory(times[0], Float64Array.of(exact(times[0])), options);
  let worst = 0;
  for (const t of times.subarray(1)) {
    const { weight, known } = history.derivative(t, order(t));
    const y = (source(t) - known[0]) / (weight + 1);
    history.push(t, Float64Array.of(y));
    worst = Math.max(worst, Math.abs(y - exact(t)));
  }
  return worst;
}

const relaxation = (t: number): number => Math.exp(t) * erfc(Math.sqrt(t));

test.each([
  { degree: 1, doubling: false, order: 1.35 },
  { degree: 2, doubling: false, order: 2.3 },
  { degree: 2, doubling: true, order: 2.1 },
] as const)("graded steps keep the order on a start like √t: %o", ({ degree, doubling, order }) => {
  const [coarse, fine] = [50, 200].map((steps) =>
    largestError(
      gradedTimes([0, 2], steps, { grading: 5, doubling }),
      () => 0.5,
      () => 0,
      relaxation,
      { degree },
    ),
  );
  expect(Math.log2(coarse / fine) / 2).toBeGreaterThan(order);
  expect(fine).toBeLessThan(degree === 1 ? 2e-4 : 1e-4);
});

test.each([
  ["falling", (t: number) => 0.9 - 0.5 * t],
  ["one", () => 1],
  ["above one", () => 1.6],
  ["passing one", (t: number) => 0.6 + t],
])("an order that is %s converges at second order", (_, order) => {
  const source = (t: number): number => (6 * t ** (3 - order(t))) / gamma(4 - order(t)) + 1 + t ** 3;
  const [coarse, fine] = [80, 160].map((steps) =>
    largestError(gradedTimes([0, 1], steps, { grading: 2 }), order, source, (t) => 1 + t ** 3, {
      rate: Float64Array.of(0),
    }),
  );
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
  expect(fine).toBeLessThan(1e-3);
});

test("doubling steps take few lengths and end on the end", () => {
  const times = gradedTimes([3, 7], 100, { grading: 3, doubling: true });
  const lengths = new Set(Array.from(times.subarray(1), (t, i) => (t - times[i]).toPrecision(4)));
  expect(lengths.size).toBeLessThan(18);
  expect([times[0], times.at(-1)]).toEqual([3, 7]);
});

test("a missing rate and a step backwards are named", () => {
  const history = new CaputoHistory(0, Float64Array.of(1));
  expect(() => history.derivative(1, 1.5)).toThrow(/initial rate/);
  expect(() => history.push(0, Float64Array.of(1))).toThrow(/must end after/);
});
