import { expect, test } from "vitest";
import { blockOf, box, difference, disk, outline, polygon, rectangle, type Block } from "../src/index.js";

/** x = r cos θ, y = r sin θ, with r = 1.5 + ξ/2 and θ = (1 + η)/2. */
const sector = outline([
  { x: "1 + s", y: 0 },
  { x: "2 * cos(s)", y: "2 * sin(s)" },
  { x: "(2 - s) * cos(1)", y: "(2 - s) * sin(1)" },
  { x: "cos(1 - s)", y: "sin(1 - s)" },
]);

test("a sector's block is its polar map, to the fourth derivative", () => {
  const block = blockOf(sector) as Block;
  const [at, r, theta] = [[0.4, -0.2], 1.7, 0.4];
  block.place(at).forEach((value, i) => expect(value).toBeCloseTo(r * [Math.cos(theta), Math.sin(theta)][i], 13));
  block.locate(block.place(at)).forEach((value, i) => expect(value).toBeCloseTo(at[i], 12));
  expect(block.density(at)).toBeCloseTo(r / 4, 12);
  expect(block.normal([-1, -0.2], 0)[0]).toBeCloseTo(-Math.cos(theta), 12);
  // The biharmonic operator holds u_r / r³, and 2 u_rrθθ / r².
  const rule = block.chainRule(at, 4);
  const terms = [
    [4, 0],
    [2, 2],
    [2, 2],
    [0, 4],
  ].flatMap(rule);
  const weightOf = (orders: string): number =>
    terms.reduce((sum, term) => sum + (term.orders.join() === orders ? term.weight : 0), 0);
  expect(weightOf("1,0")).toBeCloseTo(2 / r ** 3, 9);
  expect(weightOf("2,2")).toBeCloseTo(32 / r ** 2, 9);
});

test("a side that names cut in two is still one side", () => {
  const block = blockOf(sector.marked([{ name: "high", test: (point) => point[1] > 0.5 }])) as Block;
  expect(block.faces.flat().length).toBeGreaterThan(4);
  expect(Math.hypot(...block.place([1, 0.3]))).toBeCloseTo(2, 12);
});

test("a box keeps the axes", () => {
  const block = blockOf(box({ from: [0, 0, 0], to: [1, 2, 4] })) as Block;
  expect(block.isBox).toBe(true);
  expect(block.chainRule([0, 0, 0], 2)([1, 0, 1])).toEqual([{ orders: [1, 0, 1], weight: 1 }]);
});

test.each([
  [/holes/, difference(rectangle({ from: [0, 0], to: [1, 1] }), disk({ center: [0.5, 0.5], radius: 0.1 }))],
  [
    /3 corners/,
    polygon({
      points: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
    }),
  ],
  [
    /folds over.*\(0.3, 0.3\)/,
    polygon({
      points: [
        [0, 0],
        [1, 0],
        [0.3, 0.3],
        [0, 1],
      ],
    }),
  ],
])("a shape is refused with its cause: %s", (cause, shape) => {
  expect(blockOf(shape)).toMatchObject({ reason: expect.stringMatching(cause) });
});
