/** A triangular matrix in an array, with entry (i, j) at offset + i·row + j·column. */
export interface Triangle {
  readonly offset: number;
  readonly row: number;
  readonly column: number;
  readonly lower: boolean;
  /** The diagonal is taken to be ones. */
  readonly unit: boolean;
}

/** The triangles of a column-major matrix whose columns are `step` apart. */
export const unitLower = (offset: number, step: number): Triangle => ({
  offset,
  row: 1,
  column: step,
  lower: true,
  unit: true,
});
export const upper = (offset: number, step: number): Triangle => ({
  offset,
  row: 1,
  column: step,
  lower: false,
  unit: false,
});
export const transposed = (t: Triangle): Triangle => ({ ...t, row: t.column, column: t.row, lower: !t.lower });

/** Recursion stops at this size, and halves fall on multiples of it so that the product's tiles are full. */
export const leafSize = 8;
export const half = (n: number): number => leafSize * Math.ceil(n / (2 * leafSize));

/** Solves T x = b for one vector in place, running along whichever way T is contiguous. */
export function substitute(
  n: number,
  data: Float64Array,
  { offset, row, column, lower, unit }: Triangle,
  x: Float64Array,
  at = 0,
): void {
  for (let k = 0; k < n; k++) {
    const i = lower ? k : n - 1 - k;
    let value = x[at + i];
    if (column === 1) {
      const line = offset + i * row;
      for (let j = lower ? 0 : i + 1, end = lower ? i : n; j < end; j++) value -= data[line + j] * x[at + j];
    }
    if (!unit) value /= data[offset + i * (row + column)];
    x[at + i] = value;
    if (column !== 1) {
      const line = offset + i * column;
      for (let j = lower ? i + 1 : 0, end = lower ? n : i; j < end; j++) x[at + j] -= data[line + j] * value;
    }
  }
}

/** Applies the swaps `from` to `to` to one vector. */
export function swapEntries(x: Float64Array, at: number, pivots: Int32Array, from = 0, to = pivots.length): void {
  for (let i = from; i < to; i++) {
    const kept = x[at + i];
    x[at + i] = x[at + pivots[i]];
    x[at + pivots[i]] = kept;
  }
}

export function unswapEntries(x: Float64Array, at: number, pivots: Int32Array): void {
  for (let i = pivots.length - 1; i >= 0; i--) swapEntries(x, at, pivots, i, i + 1);
}
