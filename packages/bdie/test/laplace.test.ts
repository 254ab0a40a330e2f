import type { Point } from "@rbf/core";
import { disk, ellipse } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { laplaceBoundary } from "../src/index.js";
import { square } from "./cases.js";

const domain = ellipse({ center: [0, 0], radii: [1.5, 0.75] });
const solutions = {
  interior: {
    u: (p: Point) => Math.exp(p[0]) * Math.cos(p[1]),
    probes: [
      [0.3, 0.1],
      [-0.6, -0.2],
    ],
  },
  exterior: {
    u: (p: Point) => 2 + (p[0] - 0.3) / ((p[0] - 0.3) ** 2 + p[1] ** 2),
    probes: [
      [2.5, 1],
      [-1, -3],
    ],
  },
};

describe.each(["interior", "exterior"] as const)("the %s problem", (side) => {
  const { u, probes } = solutions[side];
  const slope = (p: Point, n: Point): number => {
    const at = (h: number): number => u([p[0] + h * n[0], p[1] + h * n[1]]);
    return (8 * (at(1e-3) - at(-1e-3)) - at(2e-3) + at(-2e-3)) / 12e-3;
  };
  test.each(["first-kind", "second-kind", "indirect"] as const)("is solved in the %s form", (form) => {
    const fromValues = laplaceBoundary({ domain, side, form, value: u });
    for (const probe of probes) expect(fromValues.at(probe)).toBeCloseTo(u(probe), 10);
    const { at } = laplaceBoundary({ domain, side, form, slope });
    expect(at(probes[0]) - at(probes[1])).toBeCloseTo(u(probes[0]) - u(probes[1]), 8);
  });
});

test("the double layer of an ellipse has its known eigenvalues", () => {
  const eigenvalues = laplaceBoundary({ domain, value: () => 1, nodes: 65 })
    .spectrum()
    .real.sort()
    .reverse();
  [1, 1 / 3, 1 / 9].forEach((known, k) => expect(eigenvalues[k]).toBeCloseTo(known, 10));
});

test("the unit circle, on which ln r alone would be singular, is solved", () => {
  const { at } = laplaceBoundary({
    domain: disk({ center: [0, 0], radius: 1 }),
    form: "first-kind",
    value: (p) => 1 + p[0],
  });
  expect(at([0.2, 0.1])).toBeCloseTo(1.2, 11);
  expect(() => at([0.999, 0])).toThrow(/two spacings/);
});

test("corners and unbalanced fluxes are refused", () => {
  expect(() => laplaceBoundary({ domain: square, value: () => 1 })).toThrow(/smooth closed curve/);
  expect(() => laplaceBoundary({ domain, slope: () => 1 })).toThrow(/incompatible/);
});
