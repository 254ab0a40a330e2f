import { contourLines, linearTicks, rangeOf, type Grid } from "@rbf/plot";

const usualCount = 10;

/**
 * A GeoJSON feature for each named grid and level that has contours, with the properties `name` and `level`.
 * Without `levels`, each grid gets about ten round ones.
 */
export function geoJsonContours(grids: Iterable<readonly [string, Grid]>, levels?: readonly number[]): string {
  const features = [...grids].flatMap(([name, grid]) => {
    const [low, high] = rangeOf(grid.values);
    return (levels ?? linearTicks([low, high], usualCount).map(({ value }) => value)).flatMap((level) => {
      const lines = contourLines(grid, level).map((line) =>
        Array.from({ length: line.length / 2 }, (_, i) => line.slice(2 * i, 2 * i + 2)),
      );
      if (lines.length === 0) return [];
      return {
        type: "Feature",
        properties: { name, level },
        geometry: { type: "MultiLineString", coordinates: lines },
      };
    });
  });
  return `${JSON.stringify({ type: "FeatureCollection", features })}\n`;
}
