import type { Domain } from "@rbf/core";
import { describe, expect, test } from "vitest";
import { asShape, ball, box, cylinder, difference, intersection, interval, surface, union } from "../src/index.js";
import { checkDivergence, checkNodes, sum } from "./invariants.js";

const cube = (): Domain => box({ from: [0, 0, 0], to: [1, 1, 1] });
const { PI } = Math;

describe.each<[string, () => Domain, number, number]>([
  ["a box", cube, 1, 1e-7],
  ["a ball", () => ball({ center: [1, 2, 3], radius: 2 }), (32 * PI) / 3, 1e-6],
  ["a slanted cylinder", () => cylinder({ from: [0, 0, 0], to: [1, 2, 2], radius: 1 }), 3 * PI, 1e-6],
  ["a cavity", () => difference(cube(), ball({ center: [0.35, 0.5, 0.4], radius: 0.25 })), 1 - PI / 48, 2e-4],
  [
    "a drilled block",
    () => difference(cube(), cylinder({ from: [0.4, 0.5, 0], to: [0.4, 0.5, 1], radius: 0.2 })),
    1 - 0.04 * PI,
    5e-4,
  ],
  ["boxes that share a face", () => union(cube(), box({ from: [1, 0, 0], to: [2, 1, 0.5] })), 1.5, 2e-4],
  ["an eighth of a ball", () => intersection(cube(), ball({ center: [0, 0, 0], radius: 0.9 })), (0.729 * PI) / 6, 2e-4],
  [
    "a ring",
    () => surface({ x: "(2 + cos(2 * theta)) * cos(phi)", y: "(2 + cos(2 * theta)) * sin(phi)", z: "sin(2 * theta)" }),
    4 * PI * PI,
    1e-3,
  ],
])("%s", (_, make, volume, within) => {
  test("has its volume, obeys the divergence theorem and takes good nodes", () => {
    const domain = make();
    expect(Math.abs(domain.measure / volume - 1)).toBeLessThan(within);
    checkDivergence(domain, within);
    checkNodes(domain, 1500);
  });
});

test("a mark covers its area", () => {
  const marked = ball({ center: [0, 0, 0], radius: 1 }).marked([{ name: "cap", test: (p) => p[0] > 0.3 }]);
  const { weights, pieces } = marked.boundaryQuadrature(() => 0.2);
  expect(sum(weights.filter((_, i) => marked.pieces[pieces[i]].names.includes("cap"))) / (1.4 * PI)).toBeCloseTo(1, 3);
});

test("points on a curved surface are inside, and points just off it are not", () => {
  const hollow = asShape(difference(cube(), ball({ center: [0.5, 0.5, 0.5], radius: 0.3 })));
  const at = (radius: number): number[] => [0.6, 0.48, 0.64].map((v) => 0.5 + radius * v);
  expect([0.3, 0.3 - 1e-10, 0.3 - 1e-7].map((radius) => hollow.contains(at(radius)))).toEqual([true, true, false]);
  expect(hollow.cast(at(0.45), [-0.6, -0.48, -0.64], "out")?.distance).toBeCloseTo(0.15, 10);
  expect(hollow.sees(at(0.4), at(-0.4))).toBe(false);
});

test("an open or self-crossing surface is refused with the place", () => {
  expect(() => surface({ x: "cos(phi)", y: "sin(phi)", z: "theta" })).toThrow(/open at \(/);
  const ring = {
    x: "(3 + sin(4 * theta)) * cos(phi)",
    y: "(3 + sin(4 * theta)) * sin(phi)",
    z: "sin(2 * theta + 0.2)",
  };
  expect(() => surface(ring)).toThrow(/through itself at \(/);
});

test("the slivers at a pole are no crossing", () => {
  const r = "(1 + 0.1 * cos(3 * theta) + 0.2 * sin(theta)^2 * cos(2 * phi))";
  const bumpy = surface({
    x: `${r} * sin(theta) * cos(phi)`,
    y: `${r} * sin(theta) * sin(phi)`,
    z: `${r} * cos(theta)`,
  });
  expect([1.1, 1.11].map((z) => bumpy.contains([0, 0, z]))).toEqual([true, false]);
});

test("intervals combine", () => {
  const rest = difference(interval({ from: 0, to: 3 }), interval({ from: 1, to: 2, name: "gap" }));
  expect([rest.measure, rest.contains([1]), rest.contains([1.5])]).toEqual([2, true, false]);
  expect(rest.pieces.map(({ names }) => names.includes("gap"))).toEqual([false, true, true, false]);
  checkDivergence(rest, 1e-10);
});
