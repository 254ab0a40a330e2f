import { gaussIntegral } from "@rbf/numerics";
import { describe, expect, test } from "vitest";
import { layerWeights, stationsOf } from "../src/boundary-domain/edge-terms.js";
import { duffyRule, ruleOnCell, tensorRule } from "../src/integrals/cells.js";
import { edgeBetween, edgeMoments, footingOn } from "../src/integrals/edges.js";
import { logGauss } from "../src/integrals/log-gauss.js";
import { convectiveLayer, gradientLayer, laplaceLayer } from "../src/reciprocity/layers.js";
import { besselK } from "@rbf/core";

/** Halves until two Gauss rules agree. */
function adaptive(f: (t: number) => number, from = 0, to = 1, depth = 0): number {
  const [coarse, fine] = [6, 12].map((order) => gaussIntegral(f, from, to, order));
  if ((depth > 1 && Math.abs(fine - coarse) < 1e-13) || depth === 40) return fine;
  return adaptive(f, from, (from + to) / 2, depth + 1) + adaptive(f, (from + to) / 2, to, depth + 1);
}

const edge = edgeBetween(Float64Array.of(1, 2, 1.6, 2.8), 0, 1);
const placeAt = (along: number, depth: number): [number, number] => [
  1 + 0.6 * along - 0.8 * depth,
  2 + 0.8 * along + 0.6 * depth,
];

describe.each([
  ["at its start", 0, 0],
  ["at its end", 1, 0],
  ["at its middle", 0.5, 0],
  ["on its line", 1.7, 0],
  ["very near", 0.3, 1e-4],
  ["within its circle, outside", 0.4, -0.2],
  ["far", -7, 11],
])("an edge, with the source %s", (_, along, depth) => {
  const source = placeAt(along, depth);
  const distance = (t: number): number => Math.hypot(t - along, depth);
  const turn = (t: number): number => depth / distance(t) ** 2;

  test("has its moments in closed form", () => {
    const { single, double } = edgeMoments(footingOn(edge, ...source));
    single.forEach((moment, k) =>
      expect(moment).toBeCloseTo(
        adaptive((t) => t ** k * Math.log(distance(t))),
        10,
      ),
    );
    double.forEach((moment, k) =>
      expect(moment).toBeCloseTo(
        adaptive((t) => t ** k * turn(t)),
        10,
      ),
    );
  });

  test.each(["linear", "log-gauss"] as const)("has %s weights for a varying coefficient", (singleLayer) => {
    const stations = stationsOf({ edgeOrder: 12, singleLayer });
    const a = (t: number): number => 1 + t + 1e-3 * t * t;
    const out = { single: stations.places.slice(), double: stations.places.slice() };
    layerWeights(edge, source, stations.places.map(a), stations, { unit: 3 }, out);
    expect(out.single.reduce((p, q) => p + q)).toBeCloseTo(
      adaptive((t) => a(t) * Math.log(distance(t) / 3)),
      4,
    );
    expect(out.double.reduce((p, q) => p + q)).toBeCloseTo(
      adaptive((t) => a(t) * turn(t)),
      2,
    );
  });

  if (Math.abs(depth) > 0.1) {
    test("has the gradients of its layers", () => {
      for (const axis of [0, 1]) {
        const [ahead, behind] = [1e-5, -1e-5].map((h) =>
          laplaceLayer(3)(edge, source[0] + h * (1 - axis), source[1] + h * axis),
        );
        gradientLayer(axis)(edge, ...source).forEach((slope, k) =>
          expect(slope).toBeCloseTo((ahead[k] - behind[k]) / 2e-5, 7),
        );
      }
    });
  }

  if (along !== 0.5 && along !== 0.3) {
    test("has the single layer of convection", () => {
      const kernel = (t: number): number => besselK(0, 2.5 * distance(t)) * Math.exp(-2.5 * (t - along));
      expect(convectiveLayer([3, 4])(edge, ...source)[3]).toBeCloseTo(
        adaptive((t) => t * kernel(t)) / (2 * Math.PI),
        5,
      );
    });
  }
});

test("the logarithmic rule is exact to its degree", () => {
  const { points, weights } = logGauss(6);
  for (let k = 0; k < 12; k++)
    expect(weights.reduce((sum, w, i) => sum + w * points[i] ** k, 0)).toBeCloseTo(1 / (k + 1) ** 2, 13);
  expect(logGauss(2).points[0]).toBeCloseTo(0.112008806167, 11);
});

describe.each([
  ["quadrilateral", [0, 0, 1, 0.1, 1.2, 0.9, 0.2, 1]],
  ["triangle", [0, 0, 1, 0.1, 0.4, 0.9, 0.4, 0.9]],
])("a %s", (_, corners) => {
  test.each([
    ["at a corner", [0, 0], duffyRule(16, [0, 0]), 4],
    ["on a side", [0.5, 0.05], duffyRule(16, [0.5, 0]), 4],
    ["near", [0.5, -0.2], tensorRule(16), 6],
    ["far", [6, 5], tensorRule(3), 6],
  ])("integrates 1/r and ln r with the source %s", (__, [x, y], reference, digits) => {
    const { points, weights } = ruleOnCell(corners, reference);
    // Each is the divergence of g(r)·(x − y), which leaves smooth integrals along the sides.
    const pairs = [
      [(r: number) => 1 / r, (r: number) => 1 / r],
      [Math.log, (r: number) => Math.log(r) / 2 - 1 / 4],
    ];
    for (const [kernel, g] of pairs) {
      const truth = [0, 1, 2, 3].reduce((sum, k) => {
        const side = edgeBetween(Float64Array.from(corners), k, (k + 1) % 4);
        const height = (side.x - x) * side.dy - (side.y - y) * side.dx;
        return Math.abs(height) < 1e-14
          ? sum
          : sum + height * adaptive((t) => g(Math.hypot(side.x + t * side.dx - x, side.y + t * side.dy - y)));
      }, 0);
      expect(
        weights.reduce((sum, w, i) => sum + w * kernel(Math.hypot(points[2 * i] - x, points[2 * i + 1] - y)), 0),
      ).toBeCloseTo(truth, digits);
    }
  });
});
