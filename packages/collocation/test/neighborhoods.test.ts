import { asShape, disk, scatterNodes, union } from "@rbf/geometry";
import { expect, test, vi } from "vitest";
import { cloudOf, Neighborhoods } from "../src/index.js";

test("the nodes of a body too small for a stencil are starved, and found so by a few looks at each pair", () => {
  const shape = asShape(union(disk({ center: [0, 0], radius: 1 }), disk({ center: [1.6, 0], radius: 0.4 })));
  const nodes = scatterNodes(shape, 0.16);
  const onSmall = [...nodes.spacings.keys()].filter((i) => nodes.points[2 * i] > 1.1);
  const cloud = cloudOf(shape, nodes, []);
  const sees = vi.spyOn(shape, "sees");
  expect(new Neighborhoods(cloud, 50).starved).toEqual(onSmall);
  expect(onSmall.length).toBeGreaterThan(15);
  expect(sees.mock.calls.length).toBeLessThan(2 * nodes.count ** 2);
});
