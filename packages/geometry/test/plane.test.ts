import type { Domain } from "@rbf/core";
import { seededRandom } from "@rbf/numerics";
import { describe, expect, test } from "vitest";
import {
  asShape,
  curve,
  difference,
  disk,
  ellipse,
  intersection,
  negativeSide,
  outline,
  polygon,
  rectangle,
  union,
} from "../src/index.js";
import { checkDivergence, checkNodes, sum } from "./invariants.js";

const square = rectangle({ from: [0, 0], to: [1, 1] });
const round = (x: number, y: number, radius: number, name?: string): Domain => disk({ center: [x, y], radius, name });
const lens = (2 * Math.PI) / 3 - Math.sqrt(3) / 2;
const below = (level: (x: number, y: number) => number[], isLinear = false): Domain =>
  square.within(negativeSide(square, (p) => level(p[0], p[1]), isLinear) as Domain) as Domain;

describe.each<[string, () => Domain, number]>([
  [
    "a wall with a pipe",
    () => difference(rectangle({ from: [0, 0], to: [2, 1] }), round(1, 0.5, 0.2)),
    2 - 0.04 * Math.PI,
  ],
  ["a lens", () => intersection(round(0, 0, 1), round(1, 0, 1)), lens],
  ["two disks", () => union(round(0, 0, 1), round(1, 0, 1)), 2 * Math.PI - lens],
  ["a stadium", () => union(square, round(0, 0.5, 0.5), round(1, 0.5, 0.5)), 1 + Math.PI / 4],
  ["squares that share an edge", () => union(square, rectangle({ from: [1, 0.5], to: [2, 1] })), 1.5],
  ["a hole that touches the wall", () => difference(square, round(0.5, 0.25, 0.25)), 1 - Math.PI / 16],
  ["a quarter hole", () => difference(square, round(0, 0, 0.5)), 1 - Math.PI / 16],
  ["a disk with itself", () => union(round(0, 0, 1), round(0, 0, 1)), Math.PI],
  ["separate pieces", () => union(square, round(3, 0, 1)), 1 + Math.PI],
  [
    "an island on a map",
    () => difference(ellipse({ center: [512400, 5403800], radii: [1500, 900] }), round(513000, 5403800, 200)),
    Math.PI * (1350000 - 40000),
  ],
  ["a star", () => curve({ r: "1 + 0.3 * cos(5 * theta)" }), Math.PI * 1.045],
  ["a cardioid", () => curve({ r: "1 - cos(theta)" }), 1.5 * Math.PI],
  ["a curve with kinks", () => curve({ r: "1 / (abs(cos(theta + 0.1)) + abs(sin(theta + 0.1)))" }), 2],
  ["a clockwise function", () => curve({ x: (s) => 2 * Math.cos(s), y: (s) => -Math.sin(s) }), 2 * Math.PI],
  [
    "a half disk",
    () =>
      outline([
        { x: "-1 + 2 * s", y: 0 },
        { x: "cos(s)", y: "sin(s)", range: [0, Math.PI] },
      ]),
    Math.PI / 2,
  ],
  [
    "a crack",
    () =>
      polygon({
        points: [
          [0, 0],
          [1, 0],
          [1, 1],
          [0.5, 1],
          [0.5, 0.4],
          [0.5, 1],
          [0, 1],
        ],
      }),
    1,
  ],
  [
    "a traced outline",
    () =>
      polygon({
        points: Array.from({ length: 3000 }, (_, i) => [
          Math.cos((i * Math.PI) / 1500),
          Math.sin((i * Math.PI) / 1500),
        ]),
      }),
    1500 * Math.sin(Math.PI / 1500),
  ],
  ["a half plane", () => below((x, y) => [x + y - 0.5, 1, 1], true), 0.125],
  ["a level curve", () => below((x, y) => [x * x + y * y - 0.49, 2 * x, 2 * y]), (0.49 * Math.PI) / 4],
  ["a level curve with a kink", () => below((x, y) => [Math.max(x, y) - 0.6, Number(x > y), Number(x <= y)]), 0.36],
])("%s", (_, make, area) => {
  test("has its area, and obeys the divergence theorem", () => {
    const domain = make();
    expect(domain.measure / area).toBeCloseTo(1, 8);
    expect(sum(domain.interiorQuadrature(() => domain.size / 30).weights) / area).toBeCloseTo(1, 8);
    checkDivergence(domain, 1e-7);
  });
  test("takes nodes that are inside, apart and leave no gap", () => checkNodes(make(), 800));
});

test("a combination holds the points that its members' formulas say", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 40; trial++) {
    // Numbers on a coarse grid make shared edges and touching circles common.
    const pick = (): number => Math.round(4 * random.uniform()) / 4;
    const [a, b, c] = [0, 1, 2].map(() => {
      const [x, y, size] = [pick(), pick(), 0.25 + pick() / 2];
      return random.uniform() < 0.5
        ? round(x, y, size)
        : rectangle({ from: [x - size, y - 0.5], to: [x + size, y + 0.25] });
    });
    const whole = asShape(union(a, b)).combine("difference", asShape(c));
    for (let i = 0; i < 200; i++) {
      const point = [3 * random.uniform() - 1, 3 * random.uniform() - 1];
      expect(whole?.contains(point) ?? false).toBe((a.contains(point) || b.contains(point)) && !c.contains(point));
    }
  }
});

test("parts keep their names, and corners their angles", () => {
  const tee = union(
    rectangle({ from: [-3, 2], to: [3, 3], name: "flange" }),
    rectangle({ from: [-1, 0], to: [1, 2.5], name: "web" }),
  );
  expect(tee.parts).toEqual(expect.arrayContaining(["flange.top", "web.bottom", "left", "web"]));
  expect(tee.parts).not.toContain("web.top");
  expect(
    asShape(tee)
      .corners.map(({ angle }) => Math.round((2 * angle) / Math.PI))
      .sort(),
  ).toEqual([1, 1, 1, 1, 1, 1, 3, 3]);
});

test("a mark cuts the boundary where its test switches", () => {
  const marked = round(0, 0, 1).marked([{ name: "cap", test: (p) => p[1] > 0.5 }]);
  const { weights, pieces } = marked.boundaryQuadrature(() => 0.1);
  expect(sum(weights.filter((_, i) => marked.pieces[pieces[i]].names.includes("cap")))).toBeCloseTo(
    (2 * Math.PI) / 3,
    10,
  );
});

test("rays and lines of sight stop at a hole and at a crack", () => {
  const plate = asShape(difference(square, round(0.5, 0.5, 0.2)));
  expect(plate.cast([0.1, 0.5], [1, 0], "out")?.distance).toBeCloseTo(0.2, 12);
  expect(plate.cast([0.5, 0.5], [0, 1], "in")?.distance).toBeCloseTo(0.2, 12);
  expect([0.6999, 0.7001].map((y) => plate.sees([0.1, y], [0.9, y + 1e-5]))).toEqual([false, true]);
  const cracked = asShape(
    polygon({
      points: [
        [0, 0],
        [1, 0],
        [1, 1],
        [0.5, 1],
        [0.5, 0.4],
        [0.5, 1],
        [0, 1],
      ],
    }),
  );
  expect([0.3, 0.5].map((y) => cracked.sees([0.4, y], [0.6, y]))).toEqual([true, false]);
});

test.each<[() => Domain, RegExp]>([
  [
    () =>
      polygon({
        points: [
          [0, 0],
          [1, 1],
          [1, 0],
          [0, 1],
        ],
      }),
    /crosses itself.*\(0\.5, 0\.5\)/,
  ],
  [
    () =>
      polygon({
        points: [
          [0, 0],
          [1, 1],
          [2, 2],
        ],
      }),
    /empty|encloses nothing/,
  ],
  [() => curve({ x: "sin(2 * s)", y: "sin(s)" }), /crosses itself/],
  [() => curve({ r: "0.5 + cos(theta)" }), /crosses itself/],
  [() => curve({ x: "cos(s)", y: "sin(s)", range: [0, 6] }), /open/],
  [() => curve({ x: "sqrt(1 - s)", y: "sin(s)" }), /x is NaN at s/],
  [() => difference(square, round(0, 0, 5)), /empty/],
  [() => round(0, 0, -1), /radius/],
])("a wrong shape is refused: %#", (make, message) => expect(make).toThrow(message));
