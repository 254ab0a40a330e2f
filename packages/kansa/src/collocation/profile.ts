// Ridges and ripples in a column of evenly spaced samples.
import type { Cone } from "@rbf/geometry";

export function medianOf(column: Float64Array): number {
  const sorted = column.filter((value, i) => i % 37 === 0 && Number.isFinite(value)).sort();
  return sorted[sorted.length >> 1];
}

/** The entries that stand far above those `strides` away on both sides, measured from the median. */
export function ridgesOf(column: Float64Array, strides: readonly number[], counts: (i: number) => boolean): number[] {
  const median = medianOf(column);
  const heights = column.map((value) => Math.abs(value - median));
  const ridges: number[] = [];
  for (let i = 0; i < heights.length; i++) {
    const stands = (stride: number): boolean => {
      const [before, after] = [column[i - stride], column[i + stride]];
      // A crossing of the median is no ridge, and nor is a wave that the nodes will see.
      return (
        heights[i] > 3 * Math.max(heights[i - stride], heights[i + stride]) &&
        Math.abs(2 * column[i] - before - after) > heights[i]
      );
    };
    if (heights[i] > 1e-9 * Math.abs(column[i]) && strides.some(stands) && counts(i)) ridges.push(i);
  }
  // Ridges everywhere are round-off, as in a source that cancels to nothing.
  if (ridges.length === 0 || ridges.length > 0.02 * column.length) return [];
  const highest = heights.reduce(
    (most, height, i) => (height > most && height < Infinity && counts(i) ? height : most),
    0,
  );
  return ridges.filter((i) => heights[i] > 0.01 * highest);
}

/** After so many halvings a peak counts as a singularity, which has no width. */
const mostHalvings = 10;

/** Climbs to the top of a ridge with ever shorter steps, until a step loses less than half of the height. */
export function summitOf(
  heightsAt: (points: Float64Array) => Float64Array,
  start: Float64Array,
  first: number,
): Cone[] {
  const { length: dimension } = start;
  let [point, spacing] = [start, first];
  for (let round = 0; round < 4 * mostHalvings && spacing > first / 2 ** mostHalvings; round++) {
    const around = new Float64Array((2 * dimension + 1) * dimension).map((_, at) => {
      const [k, axis] = [Math.floor(at / dimension), at % dimension];
      return point[axis] + (k === 2 * axis + 1 ? spacing : k === 2 * axis + 2 ? -spacing : 0);
    });
    const heights = heightsAt(around);
    const best = heights.indexOf(Math.max(...heights));
    if (heights.every((height) => height > heights[best] / 2)) return [{ point, spacing }];
    if (heights[best] > 1.05 * heights[0]) point = around.slice(best * dimension, (best + 1) * dimension);
    else spacing /= 2;
  }
  return [];
}

/** The crests and troughs of waves, each with its distance from the last, where that is at most `longest` samples. */
export function ripplesOf(column: Float64Array, longest: number): { at: number; gap: number }[] {
  const rises = (i: number): boolean => column[i + 1] > column[i];
  const turns = [...column.keys()].filter((i) => i > 0 && rises(i - 1) !== rises(i));
  const gaps = turns.map((at, k) => at - turns[k - 1]);
  // Round-off turns as well, but at once or at uneven distances.
  const isEven = (k: number): boolean =>
    [1, 2, 3, 4].every((back) => Math.abs(gaps[k - back] - gaps[k]) <= 0.3 * gaps[k]);
  const isReal = (k: number): boolean =>
    Math.abs(column[turns[k]] - column[turns[k - 1]]) > 1e-9 * Math.abs(column[turns[k]]);
  return turns.flatMap((at, k) =>
    gaps[k] >= 4 && gaps[k] <= longest && isEven(k) && isReal(k) ? [{ at, gap: gaps[k] }] : [],
  );
}
