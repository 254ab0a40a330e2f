import { pose, solve, type Sampler } from "@rbf/core";
import { expect, test } from "vitest";
import { batchCount, drawBatch, mergeMoments, monteCarlo, type Moments } from "../src/index.js";
import { given, reader } from "./closed-form.js";

const wave = given("b + sin(a * x)", { a: { uniform: [0, 3] }, b: { normal: [1, 0.2] } }, { square: "u^2" });
const mean = 1 + (1 - Math.cos(3)) / 3;
const deviation = Math.sqrt(0.04 + 0.5 - Math.sin(6) / 12 - (mean - 1) ** 2);

test("the error of the mean is the stated sampling error, at every size", () => {
  for (const samples of [25, 400]) {
    const misses = Array.from(
      { length: 12 },
      (_, seed) => solve(wave, monteCarlo(reader), { samples, seed }).at(1) - mean,
    );
    const ratio = Math.hypot(...misses) / Math.sqrt(12) / (deviation / Math.sqrt(samples));
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThan(1.7);
  }
});

test("merged batches on a reduced basis give the plain statistics of the same samples", () => {
  const samples = 230;
  const sampler = monteCarlo(reader).sampler?.(pose(wave), { tol: 1e-7, seed: 3, samples, tick() {} }) as Sampler;
  const values = Array.from({ length: samples }, (_, i) => sampler.draw(i).inputs).map(
    ({ a, b }) => b + Math.sin(0.7 * a),
  );
  const average = (list: number[]): number => list.reduce((sum, value) => sum + value) / samples;
  const solution = solve(wave, monteCarlo(reader), { tol: 1e-7, seed: 3, samples });
  expect(solution.converged).toBe(true);
  expect(solution.at(0.7)).toBeCloseTo(average(values), 7);
  expect(solution.deviation?.at(0.7)).toBeCloseTo(
    Math.hypot(...values.map((value) => value - average(values))) / Math.sqrt(samples - 1),
    7,
  );
  expect(solution.at(0.7, "square")).toBeCloseTo(average(values.map((value) => value ** 2)), 6);

  const backwards = Array.from({ length: batchCount(samples) }, (_, k) =>
    drawBatch(sampler, batchCount(samples) - 1 - k, samples),
  );
  const merged = backwards.reverse().reduce<Moments | undefined>(mergeMoments, undefined) as Moments;
  expect(merged.count).toBe(samples);
  expect(
    sampler
      .field(merged.mean)
      .values([{ name: "u", derivative: [0, 0, 0, 0] }], { points: Float64Array.of(0.7) })[0][0],
  ).toBe(solution.at(0.7));
});

test("what the basis misses shows in the estimate", () => {
  const rare = given("x + if(a > 0.98, sin(9 * x), 0)", { a: { uniform: [0, 1] } });
  expect(solve(rare, monteCarlo(reader, { pilot: 1 }), { samples: 400 }).converged).toBe(false);
  expect(solve(rare, monteCarlo(reader, { pilot: 400 }), { samples: 400 }).converged).toBe(true);
});
