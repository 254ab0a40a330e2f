/** Values at evenly spaced points from corner to corner, row by row from the least y. NaN where there is none. */
export interface Grid {
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly columns: number;
  readonly rows: number;
  readonly values: ArrayLike<number>;
}

/** The points of a grid in the order of its values, with x and y interleaved. */
export function gridPoints({ from, to, columns, rows }: Omit<Grid, "values">): Float64Array {
  return Float64Array.from({ length: 2 * columns * rows }, (_, k) => {
    const share = k % 2 === 0 ? ((k >> 1) % columns) / (columns - 1) : Math.floor((k >> 1) / columns) / (rows - 1);
    return from[k % 2] + share * (to[k % 2] - from[k % 2]);
  });
}

/** The grid with its values carried some cells into the gaps, so that colours and contours reach an outline. */
export function extended(grid: Grid, cells: number): Grid {
  const { columns, rows } = grid;
  let values = Float64Array.from(grid.values, (value) => (Number.isFinite(value) ? value : NaN));
  const at = (i: number, j: number): number =>
    i < 0 || j < 0 || i >= columns || j >= rows ? NaN : values[j * columns + i];
  const directions = [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ];
  for (let pass = 0; pass < cells; pass++) {
    values = values.map((value, k) => {
      if (!Number.isNaN(value)) return value;
      const [i, j] = [k % columns, Math.floor(k / columns)];
      let [sum, count] = [0, 0];
      for (const [di, dj] of directions) {
        const [near, far] = [at(i + di, j + dj), at(i + 2 * di, j + 2 * dj)];
        if (Number.isNaN(near)) continue;
        sum += pass > 0 || Number.isNaN(far) ? near : 2 * near - far;
        count++;
      }
      return sum / count;
    });
  }
  return { ...grid, values };
}
