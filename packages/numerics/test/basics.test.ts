import { expect, test } from "vitest";
import { findMinimum, findRoot, findSwitch, gaussIntegral, seededRandom } from "../src/index.js";

test.each([1, 2, 5, 16, 80])("a Gauss rule of %d points is exact to its degree", (count) => {
  const degree = 2 * count - 1;
  expect(gaussIntegral((x) => x ** degree, 0, 1, count)).toBeCloseTo(1 / (degree + 1), 14);
});

test("roots are found to round-off, flat ones too", () => {
  expect(findRoot(Math.cos, 0, 3)).toBeCloseTo(Math.PI / 2, 14);
  expect(findRoot((x) => (x - 0.3) ** 9, -4, 5)).toBeCloseTo(0.3, 13);
  expect(findSwitch((x) => x * x < 2, 0, 2)).toBeCloseTo(Math.SQRT2, 14);
  expect(findMinimum((x) => Math.abs(x - 0.7), 0, 1)).toBeCloseTo(0.7, 7);
});

test("random numbers repeat with their seed, and have the moments of their law", () => {
  expect(seededRandom(3).uniform()).toBe(seededRandom(3).uniform());
  const firsts = Array.from({ length: 20000 }, (_, stream) => seededRandom(0, stream).normal());
  expect(Math.abs(firsts.reduce((a, b) => a + b) / firsts.length)).toBeLessThan(0.03);
  expect(firsts.reduce((a, b) => a + b * b, 0) / firsts.length).toBeCloseTo(1, 1);
});
