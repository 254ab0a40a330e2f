import { problem, type Domain } from "@rbf/core";
import { box, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { materialsOf } from "../src/model/materials.js";

const square = rectangle({ from: [0, 0], to: [1, 1] });

function measuresOf(isInside: string, domain: Domain = square): number[] {
  const stated = problem({
    domain,
    define: { r: "hypot(x - 0.431, y - 0.612)" },
    equation: `div(if(${isInside}, 5, 1) * grad(u)) = 0`,
    boundary: { all: "u = 0" },
  });
  return materialsOf(stated)
    .map(({ shape }) => shape.measure)
    .sort((a, b) => a - b);
}

test.each<[string, number]>([
  ["r < 0.2", 0.04 * Math.PI],
  ["r < 0.001", 1e-6 * Math.PI],
  ["r > 0.001", 1e-6 * Math.PI],
  ["(x - 0.4305)^2 < 0.005^2", 0.01],
  ["abs(r - 0.2) < 0.0005", 4e-4 * Math.PI],
  ["abs(x - 0.4305) < 0.0002", 4e-4],
  ["abs(x - 0.4305) > 0.0002", 4e-4],
  ["max(abs(x - 0.5), abs(y - 0.5)) < 0.2", 0.16],
  ["abs(x - 0.5) + abs(y - 0.5) < 0.3", 0.18],
])("the material where %s has its area, and no further joint", (isInside, area) => {
  const measures = measuresOf(isInside);
  expect(measures).toHaveLength(2);
  expect(measures[0] / area).toBeCloseTo(1, 6);
});

test("a slab in a solid is two planes", () => {
  expect(measuresOf("abs(x - 0.45) < 0.15", box({ from: [0, 0, 0], to: [1, 1, 1] }))[0]).toBeCloseTo(0.3, 4);
});

test.each(["(x - 0.4305)^2 < 1e-7", "sin(25 * x) * sin(25 * y) > 0.9999"])(
  "%s cannot be traced, and is refused",
  (isInside) => {
    expect(() => measuresOf(isInside)).toThrow(/too thin to be traced/);
  },
);

test("a kink is a joint, but not under a point source", () => {
  const countWith = (source: string): number =>
    materialsOf(problem({ domain: square, equation: `lap(u) = abs(x - 0.5) + ${source}`, boundary: { all: "u = 0" } }))
      .length;
  expect([countWith("1"), countWith("delta(x - 0.5, y - 0.5)")]).toEqual([2, 1]);
});
