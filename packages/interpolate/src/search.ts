/** A range of the logarithm of one parameter, with the step of the first, coarse pass over it. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

/**
 * The point with the least score: the best of a coarse grid, then of its neighbours at steps that halve three times.
 * All points lie on one lattice, so searches for different columns share most of their solves.
 */
export function latticeMinimum(
  ranges: readonly Range[],
  score: (point: readonly number[]) => number,
): readonly number[] {
  const grid = ranges.reduce<number[][]>(
    (points, { from, to, step }) =>
      points.flatMap((point) =>
        Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, k) => [...point, from + k * step]),
      ),
    [[]],
  );
  const least = (points: readonly number[][]): number[] =>
    points.reduce((best, point) => (score(point) < score(best) ? point : best));
  let best = least(grid);
  for (const share of [1 / 2, 1 / 4, 1 / 8]) {
    ranges.forEach(({ from, to, step }, axis) => {
      const moved = [-1, 1].map((side) => best.with(axis, best[axis] + side * share * step));
      best = least([best, ...moved.filter((point) => point[axis] >= from && point[axis] <= to)]);
    });
  }
  return best;
}
