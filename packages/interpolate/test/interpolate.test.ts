import { defineKernel } from "@rbf/kernels";
import { expect, test } from "vitest";
import { interpolate, openInterpolant } from "../src/index.js";
import { codes, errorOf, halton, largestGap, probes, wave } from "./data.js";

const sites = halton(100);
const values = sites.map(wave);

test("every form of input gives the same fit", () => {
  const expected = interpolate(sites, values).at([0.3, 0.7]);
  expect(interpolate(Float64Array.from(sites.flat()), Float64Array.from(values)).at([0.3, 0.7])).toBe(expected);
  expect(interpolate(sites.flat(), values, { dimension: 2 }).at([0.3, 0.7])).toBe(expected);
  expect(
    interpolate(
      sites,
      values.map((v) => [1, v]),
    ).at([0.3, 0.7], 1),
  ).toBeCloseTo(expected, 12);
  expect(interpolate(sites, { a: values.map(() => 1), b: values }).at([0.3, 0.7], "b")).toBeCloseTo(expected, 12);
  expect(interpolate([0, 1, 2], [1, 3, 5]).at(1.5)).toBeCloseTo(4, 12);
});

test("many columns are each fitted as they would be alone", () => {
  const rows = sites.map(([x, y]) => Array.from({ length: 12 }, (_, c) => Math.sin(c * x + y)));
  const alone = interpolate(
    sites,
    rows.map((row) => row[7]),
    { kernel: "cubic" },
  );
  expect(interpolate(sites, rows, { kernel: "cubic" }).at([0.3, 0.7], 7)).toBeCloseTo(alone.at([0.3, 0.7]), 11);
});

test("a grid runs along the first axis fastest", () => {
  const grid = interpolate(
    sites,
    sites.map(([x, y]) => x + 10 * y),
  ).grid([3, 2], { from: [0, 0], to: [1, 0.5] });
  expect(largestGap(grid.values[0], [0, 0.5, 1, 5, 5.5, 6])).toBeLessThan(1e-10);
  expect([...grid.axes[1]]).toEqual([0, 0.5]);
});

test.each([
  [1e-9, 0],
  [1e9, 0],
  [100, 5.4e6],
])("a unit of %d and an offset of %d leave the fit alone", (unit, offset) => {
  const moved = (point: number[]): number[] => point.map((x) => x * unit + offset);
  for (const options of [
    {},
    { method: "patches" as const },
    { kernel: "multiquadric", epsilon: "auto" as const },
    { smoothing: "auto" as const },
  ]) {
    const expected = interpolate(sites, values, options).at([0.3, 0.7]);
    expect(interpolate(sites.map(moved), values, options).at(moved([0.3, 0.7]))).toBeCloseTo(expected, 6);
  }
});

test("gradients on other sites are met, and sharpen the fit", () => {
  const [few, others] = [halton(20), halton(30, 2, 500)];
  const field = ([x, y]: readonly number[]): number => Math.sin(3 * x) * Math.exp(y);
  const gradients = others.map(([x, y], i) => [3 * Math.cos(3 * x) * Math.exp(y), i % 2 ? null : field([x, y])]);
  const fit = interpolate(few, few.map(field), { gradients, gradientSites: others });
  expect(largestGap(fit.gradientAt(others[4]), gradients[4] as number[])).toBeLessThan(1e-9);
  expect(errorOf(fit, field)).toBeLessThan(0.3 * errorOf(interpolate(few, few.map(field)), field));
});

test("values and slopes at two points give Hermite's cubic", () => {
  expect(interpolate([0, 1], [0, 1], { gradients: [0, 3], kernel: "cubic" }).at(0.5)).toBeCloseTo(0.125, 12);
});

test("anisotropy is a change of coordinates, and helps along a ridge", () => {
  const ridge = ([x, y]: readonly number[]): number => Math.tanh(8 * (y - x));
  const fit = interpolate(sites, sites.map(ridge), { anisotropy: { angle: Math.PI / 4, ratio: 8 } });
  expect(errorOf(fit, ridge)).toBeLessThan(0.2 * errorOf(interpolate(sites, sites.map(ridge)), ridge));
  const stretched = interpolate(
    sites.map(([x, y]) => [x / 4, y]),
    values,
    { kernel: "cubic" },
  ).at([0.1, 0.7]);
  for (const anisotropy of [
    [4, 1],
    [
      [0.25, 0],
      [0, 1],
    ],
  ]) {
    expect(interpolate(sites, values, { kernel: "cubic", anisotropy }).at([0.4, 0.7])).toBeCloseTo(stretched, 10);
  }
});

test.each([
  [400, {}],
  [4000, {}],
  [1000, { neighbors: 40 }],
])("%d sites round the globe have no seam and no pole, with %o", (count, options) => {
  const degrees = ([u, v]: number[]): number[] => [360 * u, (Math.asin(2 * v - 1) * 180) / Math.PI];
  const field = (point: readonly number[]): number => {
    const [lon, lat] = point.map((angle) => (angle * Math.PI) / 180);
    return Math.exp(Math.cos(lat) * Math.sin(lon + 1)) + Math.sin(2 * Math.sin(lat));
  };
  const globe = halton(count).map(degrees);
  const fit = interpolate(globe, globe.map(field), { coordinates: "lonlat", ...options });
  const points = [...halton(100, 2, 9999).map(degrees), [180, 10], [-180, 10], [0, 90], [77, 90], [0, -90]];
  expect(errorOf(fit, field, points)).toBeLessThan(1e-3);
  expect(fit.at([180, 10])).toBeCloseTo(fit.at([-180, 10]), 10);
  expect(fit.at([0, 90])).toBeCloseTo(fit.at([77, 90]), 10);
  expect(fit.gradientAt([0, 30])[0]).toBeCloseTo((field([0.01, 30]) - field([-0.01, 30])) / 0.02, 4);
  expect(codes(fit)).toEqual([]);
});

test("a saved model refuses damage, another version and a kernel that it cannot name", () => {
  const text = interpolate(sites, values).save();
  expect(openInterpolant(`\uFEFF${JSON.stringify(JSON.parse(text), null, 2)}`).evaluate(probes(3))).toEqual(
    openInterpolant(text).evaluate(probes(3)),
  );
  expect(() => openInterpolant(text.slice(0, -50))).toThrow(/damaged/);
  expect(() => openInterpolant(text.replace('"epsilon":1', '"epsilon":2'))).toThrow(/damaged/);
  expect(() => openInterpolant(text.replace('"version":1', '"version":2'))).toThrow(/format version 2/);
  expect(() => openInterpolant("x,y")).toThrow(/not a saved/);
  const kernel = defineKernel("mine", (r2, _, out) => void (out[0] = 1 / (1 + r2) ** 2));
  const own = interpolate(sites, values, { kernel, epsilon: 2 });
  expect(errorOf(own, wave)).toBeLessThan(0.02);
  expect(() => own.save()).toThrow(/only the named kernels/);
});
