import { expect, test } from "vitest";
import { asciiGrid, geoJsonContours } from "../../src/internal.js";

test("an ASCII grid lists the top row first, and its mark for no data is not one of the values", () => {
  const text = asciiGrid({
    columns: 2,
    rows: 2,
    from: [10, 20],
    cellSize: 4,
    values: Float64Array.of(-9999, 0.5, NaN, 3),
  });
  expect(text).toBe(
    "ncols 2\nnrows 2\nxllcorner 8\nyllcorner 18\ncellsize 4\nNODATA_value -99999\n-99999.0 3.0\n-9999.0 0.5\n",
  );
});

test("contours round a peak are closed, and levels that are never reached are left out", () => {
  const grid = { from: [0, 0], to: [2, 2], columns: 3, rows: 3, values: [0, 0, 0, 0, 2, 0, 0, 0, 0] };
  const { features } = JSON.parse(geoJsonContours([["height", grid]], [1, 5]));
  const [ring]: number[][][] = features[0].geometry.coordinates;
  expect([features.length, ring.length, ring[4]]).toEqual([1, 5, ring[0]]);
  for (const [x, y] of ring) expect(Math.hypot(x - 1, y - 1)).toBe(0.5);
});
