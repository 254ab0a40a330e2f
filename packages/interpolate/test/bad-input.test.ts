import { expect, test } from "vitest";
import { interpolate, type InterpolateOptions } from "../src/index.js";
import { codes, errorOf, halton, largestGap, noise, probes, wave } from "./data.js";

const sites = halton(100);
const values = sites.map(wave);
const everyRoute: InterpolateOptions[] = [{}, { kernel: "cubic" }, { method: "patches" }, { neighbors: 25 }];

test.each(everyRoute)("repeated and nearly repeated sites are merged and named, with %o", (options) => {
  for (const shift of [0, 1e-9]) {
    const fit = interpolate([...sites, [sites[6][0] + shift, sites[6][1]]], [...values, values[6] + 0.02], options);
    expect(fit.warnings.map(({ message }) => message).join()).toMatch(/rows 7 and 101.*differ by up to 0.02/);
    expect(fit.at(sites[6])).toBeCloseTo(values[6] + 0.01, 6);
    expect(errorOf(fit, wave)).toBeLessThan(0.03);
  }
});

test("a close pair is merged where the kernel is chosen, and only reported where it is stated", () => {
  const run = (shift: number, kernel?: string): string[] =>
    codes(interpolate([...sites, [sites[6][0] + shift, sites[6][1]]], [...values, values[6] + 0.5], { kernel }));
  expect([run(1e-5), run(1e-5, "thin_plate_spline"), run(1e-3)]).toEqual([["repeated-sites"], ["close-sites"], []]);
});

test("a site that is repeated hundreds of times is one site", () => {
  const fit = interpolate(
    [...sites, ...new Array<number[]>(500).fill(sites[0])],
    [...values, ...new Array<number>(500).fill(values[0])],
  );
  expect(fit.settings[0].sites).toBe(100);
  expect(fit.warnings[0].message).toMatch(/rows 1, 101, .* and 493 more/);
});

test("with smoothing, repeats count as they would unmerged", () => {
  const run = (shift: number): number =>
    interpolate([...sites, [sites[6][0] + shift, sites[6][1]]], [...values, 3], {
      kernel: "cubic",
      smoothing: 0.01,
    }).at([0.5, 0.5]);
  expect(run(0)).toBeCloseTo(run(1e-9), 7);
});

test.each(everyRoute)("sites on a tilted plane or line are fitted there, with %o", (options) => {
  const tilt = ([u, v]: number[]): number[] =>
    [5 + 0.6 * u + 0.48 * v, 0.8 * u - 0.36 * v - 2, 0.8 * v].map((x) => Number(x.toFixed(7)));
  const plane = interpolate(sites.map(tilt), values, options);
  expect(plane.warnings[0].message).toMatch(/on a plane/);
  expect(largestGap(plane.evaluate(probes(30).map(tilt)).values[0], probes(30).map(wave))).toBeLessThan(0.02);
  expect(codes(plane.evaluate([[5.5 + 0.64, 0.22 - 2 - 0.48, 0.4 - 0.6]]))).toEqual(["extrapolation"]);
  const line = interpolate(
    sites.map(([u]) => [u, 7, 3 * u]),
    sites.map(([u]) => u * u),
    options,
  );
  expect(line.warnings[0].message).toMatch(/on a straight line/);
  expect(line.at([0.4, 7, 1.2])).toBeCloseTo(0.16, 5);
  expect(largestGap(line.gradientAt([0.4, 7, 1.2]), [0.08, 0, 0.24])).toBeLessThan(1e-4);
});

test("a stated degree that the sites cannot fix is refused, and an unstated one is reported", () => {
  const circle = halton(40, 1).map(([t]) => [Math.cos(2 * Math.PI * t), Math.sin(2 * Math.PI * t)]);
  const along = circle.map(([x]) => x);
  expect(() => interpolate(circle, along, { degree: 2 })).toThrow(/lack the rank to fix a polynomial of degree 2/);
  expect(() =>
    interpolate(
      along.map((x) => [x, x]),
      along,
      { degree: 1 },
    ),
  ).toThrow(/on a straight line, so they cannot fix/);
  expect(codes(interpolate(circle, along, { kernel: "quintic" }))).toEqual(["unfixed-polynomial"]);
  expect(interpolate(circle, along).at([0.3, 0.1])).toBeCloseTo(0.3, 9);
});

test("neighbourhoods on one track are widened to the next", () => {
  const tracks = Array.from({ length: 505 }, (_, i) => [(i % 101) / 100, Math.floor(i / 101) / 4]);
  const field = ([x, y]: readonly number[]): number => Math.sin(3 * x) + 0.8 * y;
  const fit = interpolate(tracks, tracks.map(field), { kernel: "thin_plate_spline", neighbors: 10 });
  expect(codes(fit.evaluate(probes(50)))).toEqual(["widened-neighborhood"]);
  expect(errorOf(fit, field)).toBeLessThan(0.05);
});

test("missing values differ by column, and missing coordinates drop the row", () => {
  const holed = sites.with(9, [NaN, 0.5]);
  const fit = interpolate(holed, { a: values.with(2, NaN), b: values.map((v, i) => (i === 4 || i === 5 ? null : v)) });
  expect(fit.warnings.map(({ message }) => /rows? [\d and]*\d/.exec(message)?.[0])).toEqual([
    "row 10",
    "row 3",
    "rows 5 and 6",
  ]);
  expect(fit.settings.map((setting) => setting.sites)).toEqual([98, 97]);
  expect(fit.at(sites[2], "b")).toBeCloseTo(values[2], 10);
  const result = fit.evaluate([[0.5, NaN], sites[0]]);
  expect([result.values[0][0], ...codes(result)]).toEqual([NaN, "missing-coordinates"]);
  expect(result.values[0][1]).toBeCloseTo(values[0], 10);
});

test("lopsided axes are rescaled only past 1000 times, and only where the kernel is chosen", () => {
  const run = (factor: number, options = {}): ReturnType<typeof interpolate> =>
    interpolate(
      sites.map(([x, y]) => [factor * x, y]),
      values,
      options,
    );
  expect([codes(run(900)), codes(run(1100)), codes(run(1e6, { anisotropy: [1e6, 1] }))]).toEqual([
    [],
    ["lopsided-axes"],
    [],
  ]);
  expect(run(1e6).at([5e5, 0.5])).toBeCloseTo(wave([0.5, 0.5]), 3);
  expect(run(1e6).gradientAt([5e5, 0.5])[0] * 1e6).toBeCloseTo(2 * Math.cos(3.5), 2);
  expect(run(1e4, { kernel: "linear" }).warnings[0].message).toMatch(/all but ignore/);
});

test("a kernel so flat that it misses its data is refused", () => {
  expect(() => interpolate(sites, noise(100), { kernel: "multiquadric", epsilon: 0.05 })).toThrow(
    /too flat.*misses its own data/,
  );
  expect(() =>
    interpolate(sites, noise(100), { kernel: "multiquadric", epsilon: 0.05, neighbors: 40 }).at([0.5, 0.5]),
  ).toThrow(/too flat/);
});

test("far queries, overshoot and useless fits are flagged", () => {
  const fit = interpolate(sites, values);
  const result = fit.evaluate([
    [1.05, 0.5],
    [3, 0.5],
  ]);
  expect([...result.outside]).toEqual([0, 1]);
  expect(result.warnings[0].message).toMatch(/^Point 2, \(3, 0.5\), is far outside/);
  fit.at([3, 3]);
  expect(codes(fit)).toEqual(["extrapolation"]);
  const wild = interpolate([0, 0.01, 0.02, 0.5, 1], [0, 1, 0, 0, 0], { kernel: "cubic" });
  expect(codes(wild.evaluate([0.2]))).toEqual(["overshoot"]);
  expect(codes(wild.crossValidation())).toEqual(["poor-prediction"]);
});

test("constant data and the fewest sites give the plain answer", () => {
  const constant = interpolate(
    sites,
    values.map(() => 7),
  );
  expect([constant.at([0.3, 0.3]).toFixed(10), ...codes(constant), ...codes(constant.crossValidation())]).toEqual([
    "7.0000000000",
  ]);
  expect(
    interpolate(
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      [1, 2, 3],
    ).at([0.25, 0.5]),
  ).toBeCloseTo(2.25, 12);
  expect(
    interpolate(
      [
        [0, 0],
        [2, 2],
      ],
      [1, 3],
    ).at([1, 1]),
  ).toBeCloseTo(2, 12);
  expect(interpolate([[1, 2]], [5], { kernel: "gaussian", epsilon: 1, degree: -1 }).at([1, 3])).toBeCloseTo(
    5 / Math.E,
    12,
  );
});

test.each<[() => unknown, RegExp]>([
  [() => interpolate([], []), /too few sites/],
  [
    () =>
      interpolate(
        [
          [1, 1],
          [1, 1],
        ],
        [1, 2],
      ),
    /too few sites/,
  ],
  [
    () =>
      interpolate(
        sites,
        values.map(() => NaN),
      ),
    /"value" has no values/,
  ],
  [
    () => interpolate(sites.slice(0, 5), values.slice(0, 5), { kernel: "quintic" }),
    /needs 6 distinct sites, and there are only 5/,
  ],
  [() => interpolate(sites, values, { kernel: "quintic", neighbors: 4 }), /`neighbors` is 4/],
  [() => interpolate(sites, values.slice(1)), /100 sites, but "value" has 99/],
  [() => interpolate(sites.with(3, [1]), values), /sites\[3\]: Expected a row of 2/],
  [() => interpolate(sites, values.with(3, "4" as never)), /values\[3\]: Expected a number/],
  [() => interpolate(sites, values, { kernel: "gausian" }), /Did you mean "gaussian"/],
  [() => interpolate(sites, values, { neighbours: 3 } as never), /Did you mean "neighbors"/],
  [() => interpolate(sites, values, { smoothing: values }), /at least 0, and is not in row/],
  [() => interpolate(sites, values, { epsilon: -1 }), /epsilon/],
  [() => interpolate(sites, values, { kernel: "linear", gradients: sites }), /not smooth enough/],
  [
    () =>
      interpolate(
        [
          [0, 0],
          [10, 95],
        ],
        [1, 2],
        { coordinates: "lonlat" },
      ),
    /beyond 90 degrees in row 2/,
  ],
  [() => interpolate(sites, values).at([1, 2, 3]), /Expected a row of 2/],
  [() => interpolate(sites, values).grid([1e5, 1e5]), /beyond the limit/],
])("refusal %# names its cause", (work, message) => {
  expect(work).toThrow(message);
});

test("sites along the equator are reported as flat", () => {
  const equator = halton(30, 1).map(([t]) => [360 * t, 0]);
  expect(codes(interpolate(equator, noise(30), { coordinates: "lonlat" }))).toEqual(["flat-sites"]);
});
