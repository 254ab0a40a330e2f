import { withPlainEngine } from "@rbf/linalg/internal";
import { expect, test } from "vitest";
import { interpolate, type InterpolateOptions } from "../src/index.js";
import { halton, largestGap } from "./data.js";
import reference from "./scipy-values.json";

const points = [
  [0.313, 0.627, 0.451],
  [0.871, 0.119, 0.733],
  [1.051, 0.493, 0.207],
];

test.each(reference.cases)(
  "SciPy's numbers in $dimension dimensions with $options",
  ({ dimension, options, expected }) => {
    const sites = halton(40, dimension);
    const values = sites.map((site) => Math.cos(3 * site.reduce((a, b) => a + b)) + site[0] ** 2);
    const smoothing = options.smoothing === "per site" ? sites.map((_, i) => 0.01 * (i % 4)) : options.smoothing;
    const run = (): Float64Array =>
      interpolate(sites, values, { ...options, smoothing } as InterpolateOptions).evaluate(
        points.map((p) => p.slice(0, dimension)),
      ).values[0];
    expect(largestGap(run(), expected)).toBeLessThan(1e-9);
    expect(largestGap(withPlainEngine(run), expected)).toBeLessThan(1e-9);
  },
);
