import { expect, test } from "vitest";
import { integrate, schemeNames, stabilityFunction, stabilityOutline, stableLength } from "../src/index.js";

test.each([
  [{ classical: "rk4" }, 2.785, 2.828],
  [{ scheme: "2", form: "exponential" }, 1.953, 1.256],
  [{ scheme: "3IIIa", form: "exponential" }, 2.626, 2.726],
  [{ scheme: "4I", form: "exponential", root: "larger" }, 2.259, 1.864],
  [{ scheme: "3I" }, 2.785, 2.828],
] as const)("%o is stable to -%d and to %di", (choice, real, imaginary) => {
  const R = stabilityFunction(choice);
  expect([stableLength(R, [-1, 0]), stableLength(R, [0, 1])]).toEqual([
    expect.closeTo(real, 2),
    expect.closeTo(imaginary, 2),
  ]);
});

test.each(schemeNames)("R of the scheme %s is the growth in a real step", (scheme) => {
  for (const choice of [{ scheme }, { scheme, form: "exponential" }, { classical: scheme }] as const) {
    const { state } = integrate((_, u, rate) => rate.fill(-u[0]), {
      time: [0, 0.9],
      initial: [1],
      steps: 1,
      ...choice,
    });
    expect(stabilityFunction(choice)([-0.9, 0])[0]).toBeCloseTo(state[0], 8);
  }
});

test("the outline lies where |R| = 1", () => {
  const R = stabilityFunction({ classical: "dormand-prince" });
  const { x, y } = stabilityOutline(R);
  expect(Math.min(...x)).toBeCloseTo(-3.3, 1);
  x.forEach((real, k) => expect(Math.hypot(...R([real, y[k]]))).toBeCloseTo(1, 8));
});
