import { decode } from "fast-png";
import { expect, test } from "vitest";
import {
  chartPicture,
  contourLines,
  fieldPicture,
  gridPoints,
  linearTicks,
  surfacePicture,
  toPng,
  toSvg,
} from "../src/index.js";
import type { Grid, Picture } from "../src/index.js";
import { cover, strokeLoops } from "../src/raster/coverage.js";

function gridOf(f: (x: number, y: number) => number, size = 41): Grid {
  const shape = { from: [-1, -1], to: [1, 1], columns: size, rows: size };
  const points = gridPoints(shape);
  return { ...shape, values: Array.from({ length: size * size }, (_, i) => f(points[2 * i], points[2 * i + 1])) };
}

/** The colour of a picture at shares of the box of its first image. */
function probe(picture: Picture): (across: number, down: number) => number[] {
  const { data, width } = decode(toPng(picture, 1));
  const [{ left, top, ...size }] = picture.marks.flatMap((mark) => (mark.kind === "image" ? mark.box : []));
  return (across, down) => {
    const at = 3 * (Math.floor(top + down * size.height) * width + Math.floor(left + across * size.width));
    return [...data.slice(at, at + 3)];
  };
}

test("the contour of a cone is one closed circle", () => {
  const [line, ...others] = contourLines(gridOf(Math.hypot), 0.63);
  expect(others).toEqual([]);
  expect(line.slice(0, 2)).toEqual(line.slice(-2));
  for (let i = 0; i < line.length; i += 2) expect(Math.hypot(line[i], line[i + 1])).toBeCloseTo(0.63, 2);
});

test.each([0.3, -0.3])("the contours of a saddle at %d keep to their own corners", (level) => {
  const lines = contourLines(
    gridOf((x, y) => x * y, 2),
    level,
  );
  expect(lines).toHaveLength(2);
  for (const [x0, y0, x1, y1] of lines) expect(Math.sign((x0 + x1) * (y0 + y1))).toBe(Math.sign(level));
});

test("a gap cuts a contour in two", () => {
  expect(
    contourLines(
      gridOf((x, y) => (Math.abs(y) < 0.2 ? NaN : x)),
      0.01,
    ),
  ).toHaveLength(2);
});

test.each([
  [0, 1],
  [-3e-9, 2e-9],
  [5400000, 5400003],
  [293.1499, 293.1502],
  [0, 7e12],
])("the ticks from %d to %d say their values", (low, high) => {
  const ticks = linearTicks([low, high], 5);
  expect(ticks.length).toBeGreaterThan(2);
  for (const { value, label } of ticks) expect(Number(label.replaceAll("\u2212", "-"))).toBe(value);
});

test("coverage adds up to the area, and overlapping strokes count once", () => {
  const areaOf = (loops: number[][]): number => {
    let area = 0;
    cover(loops, 50, 50, (_, share) => (area += share));
    return area;
  };
  expect(areaOf([[1.3, 2, 41.3, 2, 20, 32]])).toBeCloseTo(600, 0);
  expect(areaOf([[-10, -10, 60, -10, 60, 60, -10, 60]])).toBeCloseTo(2500, 6);
  expect(areaOf(strokeLoops([5, 10, 45, 10, 5, 10], 2))).toBeCloseTo(80 + 2 * Math.SQRT2, 0);
});

test("a field is the right way up, and its hole is empty", () => {
  // The outer loop comes in two pieces, and the hole runs the other way.
  const outline = [
    [-1, -1, 1, -1, 1, 1],
    [-0.3, -0.3, -0.3, 0.3, 0.3, 0.3, 0.3, -0.3, -0.3, -0.3],
    [1, 1, -1, 1, -1, -1],
  ];
  const colourAt = probe(
    fieldPicture(
      gridOf((x, y) => 5 + x + y),
      { outline, contours: 0 },
    ),
  );
  expect(colourAt(0.5, 0.5)).toEqual([255, 255, 255]);
  const [high, low] = [colourAt(0.95, 0.05), colourAt(0.05, 0.95)];
  expect([high[1] > 200, high[2] < 60, low[1] < 40, low[2] > 80]).toEqual([true, true, true, true]);
});

test("the nearer face of a solid hides the farther", () => {
  const face = (y: number): number[] => [0, y, 0, 1, y, 0, 1, y, 1, 0, y, 1];
  const triangles = [0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7];
  const picture = surfacePicture({ vertices: [...face(0), ...face(0.1)], triangles, values: [2, 2, 2, 2, 1, 1, 1, 1] });
  const [red, , blue] = probe(picture)(0.5, 0.5);
  expect(red).toBeGreaterThan(3 * blue);
});

test("awkward data still make a valid picture, and text stays text", () => {
  const title = "<script>&\u0000";
  const pictures = [
    chartPicture([{ name: title, x: [1, 2, 3], y: [1, NaN, Infinity], style: "both" }], { title }),
    chartPicture([{ x: [0, 1], y: [0, -1] }], { title, y: { log: true } }),
    chartPicture([], { title }),
    fieldPicture(
      gridOf(() => 7),
      { title },
    ),
    fieldPicture(
      gridOf(() => NaN),
      { title },
    ),
  ];
  for (const picture of pictures) {
    expect(toSvg(picture).replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|Infinity|<script|\0/);
    expect(decode(toPng(picture, 1)).width).toBe(640);
  }
});
