import { problem, type Expression } from "@rbf/core";
import { expect, test } from "vitest";
import { breakpointsOf, pulsesOf } from "../src/index.js";

const forced = (source: string): Expression[] => [
  problem({ time: [0, 10], equation: `dt(u) = -abs(u) + ${source}`, initial: "u = 0" }).equations[0].residual,
];

test("switches in time are found, however close together", () => {
  const found = breakpointsOf(forced("if(t > 5 and t < 5.0001, 1, 0) + abs(t^2 - 2)"), [0, 10]);
  expect(found).toHaveLength(3);
  [Math.SQRT2, 5, 5.0001].forEach((t, i) => expect(found[i]).toBeCloseTo(t, 13));
});

test("a narrow pulse is found, and a smooth wave is left alone", () => {
  expect(pulsesOf(forced("exp(-((t - 7.3) / 0.001)^2)"), [0, 10])).toEqual([expect.closeTo(7.3, 2)]);
  expect(pulsesOf(forced("sin(3 * t)"), [0, 10])).toEqual([]);
});

test("so are a test and a pulse that fall between any samples", () => {
  expect(breakpointsOf(forced("if((t - 6.371)^2 < 1e-10, 1, 0)"), [0, 10])).toEqual(
    [6.37099, 6.37101].map((t) => expect.closeTo(t, 12)),
  );
  expect(pulsesOf(forced("exp(u - ((t - 6.371) / 1e-6)^2)"), [0, 10])).toEqual([expect.closeTo(6.371, 7)]);
});
