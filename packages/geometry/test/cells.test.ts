import { expect, test } from "vitest";
import { cellsFrom, difference, disk, polygon, rectangle, triangulate, type Cells } from "../src/index.js";

function areaOf({ nodes: { points: p }, corners }: Cells): number {
  let area = 0;
  for (let at = 0; at < corners.length; at += 4) {
    const [a, b, c, d] = [...corners.subarray(at, at + 4)].map((i) => 2 * i);
    const own = ((p[c] - p[a]) * (p[d + 1] - p[b + 1]) - (p[c + 1] - p[a + 1]) * (p[d] - p[b])) / 2;
    expect(own).toBeGreaterThan(0);
    area += own;
  }
  return area;
}

const square = rectangle({ from: [0, 0], to: [1, 1] });

test.each([
  ["a square", square, 1e-12],
  [
    "a sharp wedge",
    polygon({
      points: [
        [0, 0],
        [1, 0],
        [0.8, 0.03],
      ],
    }),
    1e-12,
  ],
  ["a narrow slot", difference(square, rectangle({ from: [0.5, 0.37], to: [2, 0.372] })), 1e-12],
  ["a hole near the rim", difference(square, disk({ center: [0.5, 0.202], radius: 0.2 })), 3e-3],
  ["map coordinates", rectangle({ from: [431000, 5712000], to: [431001, 5712001] }), 1e-8],
])("triangles fill %s", (_, domain, within) => {
  const cells = triangulate(domain, () => 0.05);
  expect(Math.abs(areaOf(cells) / domain.measure - 1)).toBeLessThan(within);
  cells.owners.forEach((owner, i) => expect(cells.corners[owner]).toBe(i));
});

const points = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
  [0.5, 0.5],
];
const fan = [
  [0, 1, 4],
  [1, 2, 4],
  [2, 3, 4],
  [3, 0, 4],
];

test("a mesh may run either way round, and its edges find their parts", () => {
  const cells = cellsFrom(square, { points, cells: fan.map((cell) => cell.toReversed()) });
  expect(areaOf(cells)).toBeCloseTo(1, 14);
  expect(square.pieces[cells.nodes.boundary.pieces[0]].names).toContain("bottom");
});

test("a faulty mesh is refused with the place", () => {
  expect(() => cellsFrom(square, { points, cells: fan.with(2, [3, 2, 4]) })).toThrow(/cells\[2\].*inverted/);
  expect(() => cellsFrom(square, { points, cells: fan.slice(1) })).toThrow(/open edge/);
  expect(() => cellsFrom(square, { points, cells: [...fan, fan[0]] })).toThrow(/overlap/);
  expect(() => cellsFrom(square, { points, cells: [[0, 1, 9]] })).toThrow(/points 0 to 4/);
});
