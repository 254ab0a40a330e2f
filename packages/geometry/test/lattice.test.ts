import { expect, test } from "vitest";
import { ball, box, difference, disk, latticeIn, rectangle } from "../src/index.js";

test.each([
  [difference(rectangle({ from: [0, 0], to: [2, 1] }), disk({ center: [1, 0.5], radius: 0.3 })), 0.02],
  [difference(box({ from: [0, 0, 0], to: [1, 1, 1] }), ball({ center: [0.5, 0.5, 0.5], radius: 0.4 })), 0.05],
])("a lattice lies inside its domain, and fills it", (domain, spacing) => {
  const { dimension } = domain;
  const points = latticeIn(domain, spacing);
  const all = Array.from({ length: points.length / dimension }, (_, i) =>
    points.slice(i * dimension, (i + 1) * dimension),
  );
  expect(all.filter((point) => !domain.contains(point))).toEqual([]);
  expect((all.length * spacing ** dimension) / domain.measure).toBeCloseTo(1, 1);
});
