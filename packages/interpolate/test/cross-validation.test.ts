import { expect, test } from "vitest";
import { interpolate, type InterpolateOptions } from "../src/index.js";
import { errorOf, halton, largestGap, noise, probes, wave } from "./data.js";

const sites = halton(36);
const values = sites.map(([x, y]) => Math.exp(x) * Math.cos(5 * y));

test.each<InterpolateOptions>([
  { kernel: "thin_plate_spline" },
  { kernel: "linear", smoothing: 0.3 },
  { kernel: "quintic", degree: 3, smoothing: sites.map((_, i) => 1e-4 * (i % 3)) },
  { kernel: "multiquadric", epsilon: 2 },
  { kernel: "cubic", degree: -1 },
  { kernel: "gaussian", epsilon: 0.05, degree: -1 },
  { kernel: "cubic", neighbors: 12 },
  { kernel: "cubic", gradients: halton(9, 2, 99).map(([x, y]) => [x, y]), gradientSites: halton(9, 2, 99) },
])("the fast errors are those of really leaving each site out, with $kernel (%#)", (options) => {
  const { residuals, rows, rms } = interpolate(sites, values, options).crossValidation();
  const slow = sites.map((site, i) => {
    const smoothing = Array.isArray(options.smoothing) ? options.smoothing.toSpliced(i, 1) : options.smoothing;
    return values[i] - interpolate(sites.toSpliced(i, 1), values.toSpliced(i, 1), { ...options, smoothing }).at(site);
  });
  expect([...rows]).toEqual([...sites.keys()]);
  expect(largestGap(residuals, slow) / rms).toBeLessThan(1e-6);
  expect(rms / (Math.hypot(...slow) / 6)).toBeCloseTo(1, 6);
});

test("with patches, they are those of a new fit without the site, unless that changes the boxes", () => {
  const many = halton(400);
  const options = { kernel: "cubic", method: "patches" } as const;
  const { residuals } = interpolate(many, many.map(wave), options).crossValidation();
  const slow = many
    .slice(0, 25)
    .map((site, i) => wave(site) - interpolate(many.toSpliced(i, 1), many.toSpliced(i, 1).map(wave), options).at(site));
  expect(slow.filter((error, i) => Math.abs(error / residuals[i] - 1) < 1e-6).length).toBeGreaterThan(15);
  expect(Math.hypot(...slow) / Math.hypot(...residuals.subarray(0, 25))).toBeCloseTo(1, 0);
});

test("a site that the polynomial cannot do without has no error to give", () => {
  const { residuals, rms } = interpolate(
    [
      [0, 0],
      [1, 0],
      [2, 0],
      [3, 0],
      [1, 1],
    ],
    [0, 1, 4, 9, 3],
    { kernel: "cubic" },
  ).crossValidation();
  expect([...residuals].map(Number.isNaN)).toEqual([false, false, false, false, true]);
  expect(rms).toBeGreaterThan(0);
});

test("each column gets the kernel that suits it, as it would alone", () => {
  const many = halton(200);
  const columns = { smooth: many.map(wave), rough: noise(200) };
  const fit = interpolate(many, columns);
  expect(fit.settings.map(({ kernel }) => kernel)).toEqual(["quintic", "thin_plate_spline"]);
  expect(fit.at([0.3, 0.4], "rough")).toBe(interpolate(many, columns.rough).at([0.3, 0.4]));
});

test.each(["gaussian", "multiquadric", "matern4"])("the chosen shape of %s is as good as any on a ladder", (kernel) => {
  const [many, peak] = [
    halton(100),
    ([x, y]: readonly number[]): number => 1 / (1 + 30 * ((x - 0.5) ** 2 + (y - 0.4) ** 2)),
  ];
  const score = (epsilon?: number): number =>
    interpolate(many, many.map(peak), { kernel, epsilon }).crossValidation().rms;
  expect(score()).toBeLessThan(1.03 * Math.min(...[2, 3, 4, 6, 8, 12, 20].map(score)));
});

test.each<InterpolateOptions>([{}, { kernel: "gaussian" }, { method: "patches", kernel: "thin_plate_spline" }])(
  "chosen smoothing removes most noise, with %o",
  (options) => {
    const many = halton(300);
    const noisy = noise(300).map((e, i) => wave(many[i]) + 0.1 * e);
    const fit = interpolate(many, noisy, { ...options, smoothing: "auto" });
    expect(errorOf(fit, wave)).toBeLessThan(0.5 * errorOf(interpolate(many, noisy), wave));
    expect(fit.crossValidation().rms / 0.1).toBeCloseTo(1.05, 0.5);
  },
);

test("the uncertainty of the linear kernel on a line is that of a Brownian bridge", () => {
  const [steps, line] = [noise(400), Array.from({ length: 400 }, (_, i) => i)];
  const walk = line.map((i) => steps.slice(0, i).reduce((a, b) => a + b, 0));
  for (const options of [{}, { method: "patches" as const }, { neighbors: 200 }]) {
    const [site, quarter, half] =
      interpolate(line, walk, { kernel: "linear", ...options }).evaluate([200, 200.25, 200.5], { uncertainty: true })
        .uncertainty?.[0] ?? [];
    expect(site).toBeLessThan(1e-5);
    expect(half / 0.5).toBeGreaterThan(0.75);
    expect(half / 0.5).toBeLessThan(1.3);
    expect(quarter / half).toBeCloseTo(Math.sqrt(0.75), 2);
  }
});

test("the uncertainty covers the errors on a random field, and grows away from the sites", () => {
  const random = noise(1200);
  const field = ([x, y]: readonly number[]): number => {
    let sum = 0;
    for (let k = 0; k < 400; k++)
      sum += Math.cos(12 * (random[3 * k] * x + random[3 * k + 1] * y) + 9 * random[3 * k + 2]);
    return sum;
  };
  const [many, points] = [halton(150), probes(300)];
  const fit = interpolate(many, many.map(field));
  const {
    values: [predicted],
    uncertainty = [],
  } = fit.evaluate([...points, [2, 2]], { uncertainty: true });
  const scores = points.map((point, i) => (predicted[i] - field(point)) / uncertainty[0][i]);
  expect(Math.hypot(...scores) / Math.sqrt(300)).toBeGreaterThan(0.5);
  expect(scores.filter((score) => Math.abs(score) < 2).length).toBeGreaterThan(270);
  expect(uncertainty[0][300]).toBeGreaterThan(20 * Math.max(...uncertainty[0].subarray(0, 300)));
});
