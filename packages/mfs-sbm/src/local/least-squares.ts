import type { NodeSet } from "@rbf/geometry";
import { addScaled, multiplySparse, scaled, sparseLu, sparseMatrix, type SparseMatrix } from "@rbf/linalg";
import type { Tick } from "../forms/form.js";
import type { LocalSystem } from "./system.js";

function transposeOf({ rows, columns, rowStart, columnIndex, values }: SparseMatrix): SparseMatrix {
  const start = new Int32Array(columns + 1);
  for (let at = 0; at < rowStart[rows]; at++) start[columnIndex[at] + 1]++;
  for (let j = 0; j < columns; j++) start[j + 1] += start[j];
  const [next, index, entries] = [start.slice(), new Int32Array(rowStart[rows]), new Float64Array(rowStart[rows])];
  for (let i = 0; i < rows; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      index[next[columnIndex[at]]] = i;
      entries[next[columnIndex[at]]++] = values[at];
    }
  }
  return { rows: columns, columns: rows, rowStart: start, columnIndex: index, values: entries };
}

/**
 * Least squares in which the rows after the `stated` conditions count `weight` times, by the normal equations.
 * A step of refinement on the rows themselves wins back digits.
 */
export function weightedFit(
  { matrix }: LocalSystem,
  stated: number,
  weight: number,
  { points }: NodeSet,
  tick: Tick,
): (sides: Float64Array) => Float64Array {
  const { columns, rowStart, columnIndex, values } = matrix;
  const transposed = transposeOf(matrix);
  const squares = new Float64Array(matrix.rows).fill(weight ** 2).fill(1, 0, stated);
  const [sums, seenIn] = [new Float64Array(columns), new Int32Array(columns).fill(-1)];
  const normal = sparseMatrix(columns, columns, (j, add) => {
    if (j % 256 === 0) tick("normal equations");
    const touched: number[] = [];
    for (let entry = transposed.rowStart[j]; entry < transposed.rowStart[j + 1]; entry++) {
      const row = transposed.columnIndex[entry];
      const factor = squares[row] * transposed.values[entry];
      for (let at = rowStart[row], end = rowStart[row + 1]; at < end; at++) {
        const k = columnIndex[at];
        if (seenIn[k] !== j) {
          seenIn[k] = j;
          sums[k] = 0;
          touched.push(k);
        }
        sums[k] += factor * values[at];
      }
    }
    for (const k of touched) add(k, sums[k]);
  });
  const factors = sparseLu(normal, { places: { points, dimension: 2 }, tick: () => tick("factors") });
  const solve = (sides: Float64Array): Float64Array =>
    factors.solve(multiplySparse(transposed, scaled(sides, squares)), 1e-8);
  return (sides) => {
    const x = solve(sides);
    return addScaled(x, 1, solve(addScaled(sides.slice(), -1, multiplySparse(matrix, x))));
  };
}
