import { expect, test } from "vitest";
import { particleSwarm } from "../src/index.js";

const rough = ([x, y]: readonly number[]): number =>
  x < -3 ? NaN : (x - 1) ** 2 + y * y + 2 - 2 * Math.cos(6 * (x - 1));
const bounds = [
  [-5, 5],
  [0.5, 4],
] as const;

test("the swarm passes local minima and undefined stretches, and keeps to its box", () => {
  const { at, value } = particleSwarm(rough, { bounds, particles: 20, patience: 30 });
  expect(at[0]).toBeCloseTo(1, 2);
  expect(value).toBeCloseTo(0.25, 3);
});

test("a seed fixes the search", () => {
  expect(particleSwarm(rough, { bounds, seed: 4 })).toEqual(particleSwarm(rough, { bounds, seed: 4 }));
});
