import { seededRandom } from "@rbf/numerics";
import { expect, test } from "vitest";
import { PointTree, StencilTree } from "../src/index.js";

test.each([
  [1, 300],
  [2, 5],
  [2, 1000],
  [5, 400],
])("in %dD with %d points, repeats among them, it agrees with a plain search", (dimension, count) => {
  const random = seededRandom(count);
  const points = Float64Array.from({ length: dimension * count }, () => Math.round(40 * random.normal()));
  const tree = new PointTree(points, dimension);
  for (let query = 0; query < 20; query++) {
    const point = Array.from({ length: dimension }, () => 50 * random.normal());
    const distanceTo = (i: number): number => Math.hypot(...point.map((v, axis) => v - points[i * dimension + axis]));
    const plain = Array.from({ length: count }, (_, i) => distanceTo(i)).sort((a, b) => a - b);
    const indices = new Int32Array(9);
    expect(Array.from(indices.subarray(0, tree.nearest(point, indices)), distanceTo)).toEqual(plain.slice(0, 9));
    expect(tree.within(point, 45).length).toBe(plain.filter((distance) => distance <= 45).length);
  }
});

test("searches that follow each other give the same neighbours, ties included, as fresh ones", () => {
  // A grid has ties, and a cluster makes the guessed reach too long and then too short.
  const random = seededRandom(1);
  const grid = Array.from({ length: 900 }, (_, i) => [i % 30, Math.floor(i / 30)]);
  const cluster = Array.from({ length: 400 }, () => [7 + 0.1 * random.normal(), 7 + 0.1 * random.normal()]);
  const points = Float64Array.from([...grid, ...cluster].flat());
  const [plain, guessing] = [new PointTree(points, 2), new StencilTree(points, 2)];
  const [expected, found] = [new Int32Array(40), new Int32Array(40)];
  for (const i of plain.order) {
    plain.nearest(points, expected, undefined, 2 * i);
    guessing.nearest(points, found, new Float64Array(40), 2 * i);
    expect(found.join()).toBe(expected.join());
  }
});
