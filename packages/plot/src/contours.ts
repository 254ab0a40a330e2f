import type { Grid } from "./grid.js";

/**
 * The lines on which a grid has the value `level`, by marching squares, with x and y interleaved. A closed line
 * repeats its first point. A line ends at the grid's edge and at a cell with a missing corner.
 */
export function contourLines({ from, to, columns, rows, values }: Grid, level: number): number[][] {
  // An edge is numbered by its first corner: twice that for one along x, and one more for one along y.
  const next = new Map<number, number>();
  for (let j = 0; j < rows - 1; j++) {
    for (let k = j * columns; k < (j + 1) * columns - 1; k++) {
      const isAbove = values[k] >= level;
      if (
        values[k + 1] >= level === isAbove &&
        values[k + columns] >= level === isAbove &&
        values[k + columns + 1] >= level === isAbove
      )
        continue;
      const corners = [values[k], values[k + 1], values[k + columns + 1], values[k + columns]];
      if (!corners.every(Number.isFinite)) continue;
      const edges = [2 * k, 2 * k + 3, 2 * (k + columns), 2 * k + 1];
      const above = (corner: number): boolean => corners[corner % 4] >= level;
      // At a saddle, the mean says which corners are joined.
      const turn = corners[0] + corners[1] + corners[2] + corners[3] >= 4 * level ? 1 : 3;
      for (let side = 0; side < 4; side++) {
        if (!above(side) || above(side + 1)) continue;
        let exit = side + turn;
        while (above(exit) || !above(exit + 1)) exit += turn;
        next.set(edges[side], edges[exit % 4]);
      }
    }
  }

  const crossing = (edge: number): number[] => {
    const [k, upward] = [edge >> 1, edge & 1];
    const share = (level - values[k]) / (values[k + (upward ? columns : 1)] - values[k]);
    return [
      from[0] + (((k % columns) + (upward ? 0 : share)) * (to[0] - from[0])) / (columns - 1),
      from[1] + ((Math.floor(k / columns) + (upward ? share : 0)) * (to[1] - from[1])) / (rows - 1),
    ];
  };
  const entered = new Set(next.values());
  const openStarts = [...next.keys()].filter((edge) => !entered.has(edge));
  const lines: number[][] = [];
  for (const start of [...openStarts, ...next.keys()]) {
    if (!next.has(start)) continue;
    const line: number[] = [];
    for (let edge: number | undefined = start; edge !== undefined; ) {
      line.push(...crossing(edge));
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    lines.push(line);
  }
  return lines;
}
