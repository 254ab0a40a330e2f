import { polyharmonic } from "@rbf/kernels";
import { cholesky } from "@rbf/linalg";
import { expect, test } from "vitest";
import { interpolate, openInterpolant } from "../src/index.js";
import { expansionJets } from "../src/surfaces/expansion.js";
import { farFieldSums } from "../src/surfaces/far-field.js";
import { iterativeInverse } from "../src/surfaces/iteration.js";
import { Reduction } from "../src/surfaces/reduction.js";
import { globalTrend } from "../src/surfaces/trend.js";
import { errorOf, halton, largestGap, noise, probes, wave } from "./data.js";

const sites = halton(2000).map(([x, y]) => [x * x, 0.6 * y]);
const values = noise(2000).map((e, i) => wave(sites[i]) + 0.01 * e);
const samples = {
  dimension: 2,
  count: 2000,
  columns: 1,
  points: Float64Array.from(sites.flat()),
  values: Float64Array.from(values),
};
const points = [...probes(300), [0, 0], [-0.2, 0.3], sites[5]];

test.each([
  [1, 0.01],
  [2, 0],
  [2, 1e-4],
])("iteration and cells give the values of factors and a plain sum, for power %d", (power, smoothing) => {
  const setting = { kernel: polyharmonic(power), epsilon: 1, degree: 1, smoothing, isStated: true };
  const reduction = new Reduction(samples, setting, globalTrend(samples, 1, false));
  const direct = reduction.expansion(samples.values, cholesky(reduction.matrix()).solveMany);
  const iterated = reduction.expansion(samples.values, (b) => ({ ...b, data: iterativeInverse(reduction)(b.data) }));
  const flat = Float64Array.from(points.flat());
  const expected = expansionJets(direct, samples, flat, 0);
  expect(largestGap(expansionJets(iterated, samples, flat, 0), expected)).toBeLessThan(1e-8);
  const sums = farFieldSums(direct, samples)?.(flat);
  expect(sums?.length).toBe(points.length);
  expect(largestGap(expansionJets(direct, samples, flat, 0, sums), expected)).toBeLessThan(1e-10);
});

test.each([1999, 2000])("%d sites, on either side of their switch, are met, cross-validated and reopened", (count) => {
  const fit = interpolate(sites.slice(0, count), values.slice(0, count), { kernel: "thin_plate_spline" });
  expect(largestGap(fit.evaluate(sites.slice(0, count)).values[0], values.slice(0, count))).toBeLessThan(1e-9);
  expect(fit.crossValidation().rms / 0.01).toBeCloseTo(1.4, 0);
  const reopened = openInterpolant(fit.save());
  expect(errorOf(fit, (point) => reopened.at(point), points.slice(-8))).toBe(0);
});
