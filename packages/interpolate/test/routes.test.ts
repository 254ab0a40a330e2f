import { describe, expect, test } from "vitest";
import { interpolate, openInterpolant, type InterpolateOptions } from "../src/index.js";
import { codes, errorOf, halton, largestGap, noise, probes, wave } from "./data.js";

const slopes = (point: number[]): number[] =>
  point.map((x, axis) => (wave(point.with(axis, x + 1e-5)) - wave(point.with(axis, x - 1e-5))) / 2e-5);

const sites = halton(300);
const routes: Record<string, InterpolateOptions> = {
  global: {},
  patches: { method: "patches" },
  neighbors: { neighbors: 30 },
  "flat Gaussian": { kernel: "gaussian", epsilon: 1.5 },
  Hermite: { gradients: sites.map(slopes) },
  "Hermite patches": { gradients: sites.map(slopes), method: "patches" },
  "Hermite neighbors": { gradients: sites.map(slopes), neighbors: 15 },
  anisotropic: { anisotropy: { angle: -0.6, ratio: 2 } },
  sphere: { coordinates: "lonlat" },
  "sphere patches": { coordinates: "lonlat", method: "patches" },
};

describe.each(Object.entries(routes))("%s", (_, options) => {
  const fit = interpolate(sites, sites.map(wave), options);

  test("passes through the data and is accurate between them", () => {
    expect(errorOf(fit, wave, sites)).toBeLessThan(1e-8);
    expect(errorOf(fit, wave)).toBeLessThan(2e-4);
  });

  test("has the gradient and Hessian of its own values", () => {
    const step = 1e-4;
    for (const point of probes(4)) {
      for (const axis of [0, 1]) {
        const [before, after] = [-step, step].map((shift) => point.with(axis, point[axis] + shift));
        expect(fit.gradientAt(point)[axis]).toBeCloseTo((fit.at(after) - fit.at(before)) / (2 * step), 5);
        const change = fit.gradientAt(after).map((slope, k) => (slope - fit.gradientAt(before)[k]) / (2 * step));
        expect(largestGap(fit.hessianAt(point)[axis], change)).toBeLessThan(1e-4);
      }
    }
  });

  test("gives identical values when reopened, and whatever else is asked in the same call", () => {
    const points = probes(20);
    const all = fit.evaluate(points, { gradients: true, hessians: true });
    const reopened = openInterpolant(fit.save({ mine: 1 }));
    expect(reopened.evaluate(points, { gradients: true, hessians: true })).toEqual(all);
    expect(points.map((point) => fit.at(point))).toEqual([...all.values[0]]);
    expect([reopened.settings, reopened.notes]).toEqual([fit.settings, { mine: 1 }]);
  });
});

test.each([
  [1, 400, 1e-8],
  [3, 2000, 1e-3],
  [5, 2000, 2e-2],
])("patches in %d dimensions", (dimension, count, limit) => {
  const some = halton(count, dimension);
  const fit = interpolate(some, some.map(wave), {
    method: "patches",
    kernel: "quintic",
    degree: dimension > 3 ? 2 : 3,
  });
  expect(errorOf(fit, wave, some)).toBeLessThan(1e-8);
  expect(errorOf(fit, wave)).toBeLessThan(limit);
});

test("patches converge at the order of their polynomial", () => {
  const [coarse, fine] = [2000, 8000]
    .map((count) => halton(count))
    .map((some) => errorOf(interpolate(some, some.map(wave)), wave));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.5);
  expect(fine).toBeLessThan(1e-7);
});

test("patches join with a continuous Hessian, where neighbors jump", () => {
  const rough = sites.map((site) => Math.sin(20 * site[0] * site[1]));
  const largestStep = (options: InterpolateOptions, count: number): number => {
    const fit = interpolate(sites, rough, { kernel: "quintic", ...options });
    const line = Array.from({ length: count }, (_, k) => [0.2 + (0.6 * k) / count, 0.45]);
    const hessians = fit.evaluate(line, { hessians: true }).hessians?.[0] ?? new Float64Array(0);
    return largestGap(hessians.subarray(4), hessians.subarray(0, -4));
  };
  expect(largestStep({ method: "patches" }, 4000) / largestStep({ method: "patches" }, 1000)).toBeLessThan(0.3);
  expect(largestStep({ neighbors: 20 }, 4000) / largestStep({ neighbors: 20 }, 1000)).toBeGreaterThan(0.7);
});

test("patches cope with survey tracks and with clusters", () => {
  const tracks = (bend: number): number[][] =>
    Array.from({ length: 6000 }, (_, i) => [
      (i % 500) / 499,
      Math.floor(i / 500) / 11 + bend * Math.sin((i % 500) / 30),
    ]);
  const clusters = halton(4000).map(([x, y], i) =>
    i % 19 ? [(i % 3) / 3 + 0.1 + x / 300, (i % 2) / 2 + 0.2 + y / 300] : [x, y],
  );
  for (const some of [tracks(0), tracks(0.01), clusters]) {
    const fit = interpolate(some, some.map(wave));
    expect([fit.settings[0].method, ...codes(fit)]).toEqual(["patches"]);
    expect(errorOf(fit, wave)).toBeLessThan(2e-3);
    expect(errorOf(fit, wave, some)).toBeLessThan(1e-6);
  }
});

test("on noisy tracks, a rough kernel still sees the next track", () => {
  const some = Array.from({ length: 3600 }, (_, i) => [(i % 300) / 299, Math.floor(i / 300) / 11]);
  const fit = interpolate(
    some,
    noise(3600).map((e, i) => wave(some[i]) + 1e-3 * e),
  );
  expect(errorOf(fit, wave)).toBeLessThan(0.03);
});

describe("each switch, from both sides", () => {
  test("a chosen kernel goes to patches above 1500 sites", () => {
    for (const [count, method] of [
      [1500, "global"],
      [1501, "patches"],
    ] as const) {
      const some = halton(count);
      const fit = interpolate(some, some.map(wave));
      expect(fit.settings[0].method).toBe(method);
      expect(errorOf(fit, wave)).toBeLessThan(1e-5);
    }
  });

  test("a stated kernel goes to patches at the memory limit, and says so", () => {
    const within = (memoryLimit: number, method?: "global"): ReturnType<typeof interpolate> =>
      interpolate(sites, sites.map(wave), { kernel: "quintic", memoryLimit, method });
    const needed = 24 * sites.length ** 2;
    const [one, many] = [within(needed), within(needed - 1)];
    expect([one.settings[0].method, ...codes(one)]).toEqual(["global"]);
    expect([many.settings[0].method, ...codes(many)]).toEqual(["patches", "switched-to-patches"]);
    expect(errorOf(many, (point) => one.at(point))).toBeLessThan(1e-4);
    expect(() => within(needed - 1, "global")).toThrow(/needs about 0.00216 GB/);
    expect(() => within(1000)).toThrow(/partition of unity for 300 sites needs/);
  });

  test("neighbors become one system when they are all the sites", () => {
    const some = sites.slice(0, 40);
    const [most, all] = [39, 40].map((neighbors) =>
      interpolate(some, some.map(wave), { kernel: "quintic", neighbors }),
    );
    expect([most.settings[0].method, all.settings[0].method]).toEqual(["neighbors", "global"]);
    expect(errorOf(most, (point) => all.at(point))).toBeLessThan(2e-3);
  });

  test.each([-1, 0, 1])("a Gaussian with degree %d goes to RBF-QR as it flattens, with no loss", (degree) => {
    const some = sites.slice(0, 80);
    const fits = [3, 2.5, 2, 1.5, 1, 0.1, 1e-6].map((epsilon) =>
      interpolate(some, some.map(wave), { kernel: "gaussian", epsilon, degree }),
    );
    expect([codes(fits[0]), codes(fits[6])]).toEqual([[], ["flat-kernel"]]);
    for (const fit of fits) expect(errorOf(fit, wave)).toBeLessThan(fit.settings[0].epsilon > 2 ? 5e-3 : 1e-4);
  });

  test.each([{ neighbors: 25 }, { method: "patches" as const }])("a flat Gaussian also works with %o", (local) => {
    const fit = interpolate(sites, sites.map(wave), { kernel: "gaussian", epsilon: 0.01, ...local });
    expect(errorOf(fit, wave, probes(30))).toBeLessThan(1e-3);
    expect(errorOf(openInterpolant(fit.save()), (point) => fit.at(point), probes(5))).toBe(0);
  });
});
