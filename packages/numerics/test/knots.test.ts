import { expect, test } from "vitest";
import { nearbyWeights, polynomialWeights } from "../src/knots.js";

test("three even knots give the second difference", () => {
  expect([...polynomialWeights([1, 1.5, 2], 1.2, 2)]).toEqual([4, -8, 4]);
});

test.each([0.1, 0.9, 1.1, 2.9])("a cubic on each side of a break is met at %d", (x) => {
  const knots = Float64Array.of(0, 0.3, 0.7, 1, 1.2, 2, 2.5, 3);
  const { first, weights } = nearbyWeights(knots, x, { count: 4, derivative: 1, breaks: new Set([1]) });
  const slope = weights.reduce((sum, w, j) => sum + w * Math.abs(knots[first + j] ** 3 - 1), 0);
  expect(slope).toBeCloseTo(Math.sign(x - 1) * 3 * x * x, 11);
});
