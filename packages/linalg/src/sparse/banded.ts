import { RbfError } from "@rbf/core";
import { checkLength, type LinearSolver } from "../linear-solver.js";
import type { SparseMatrix } from "./matrix.js";

/** LU with row pivoting for a matrix whose entries lie near the diagonal, as they do on a line of ordered nodes. */
export function bandedLu({ rows: n, rowStart, columnIndex, values }: SparseMatrix): LinearSolver {
  let [below, above] = [0, 0];
  for (let i = 0; i < n; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      below = Math.max(below, i - columnIndex[at]);
      above = Math.max(above, columnIndex[at] - i);
    }
  }
  // Entry (i, j) is band[i * stride + j + below], and pivoting widens the upper band by the lower.
  const reach = below + above;
  const stride = below + reach;
  const band = new Float64Array(n * (stride + 1));
  const [scales, pivots] = [new Float64Array(n), new Int32Array(n)];
  for (let i = 0; i < n; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) scales[i] = Math.max(scales[i], Math.abs(values[at]));
    scales[i] = 1 / scales[i];
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++)
      band[i * stride + columnIndex[at] + below] = values[at] * scales[i];
  }
  for (let k = 0; k < n; k++) {
    const lastRow = Math.min(n - 1, k + below);
    const lastColumn = Math.min(n - 1, k + reach);
    const own = k * stride + below;
    let best = k;
    for (let i = k + 1; i <= lastRow; i++)
      if (Math.abs(band[i * stride + below + k]) > Math.abs(band[best * stride + below + k])) best = i;
    pivots[k] = best;
    for (let j = k; best !== k && j <= lastColumn; j++) {
      const kept = band[own + j];
      band[own + j] = band[best * stride + below + j];
      band[best * stride + below + j] = kept;
    }
    if (!(Math.abs(band[own + k]) > 1e-15))
      throw new RbfError("singular", `The banded matrix is singular at row ${k + 1}.`);
    band[own + k] = 1 / band[own + k];
    for (let i = k + 1; i <= lastRow; i++) {
      const row = i * stride + below;
      const factor = (band[row + k] *= band[own + k]);
      for (let j = k + 1; factor !== 0 && j <= lastColumn; j++) band[row + j] -= factor * band[own + j];
    }
  }
  return {
    solve(b) {
      checkLength(b, n);
      const x = new Float64Array(n);
      for (let i = 0; i < n; i++) x[i] = b[i] * scales[i];
      for (let k = 0; k < n; k++) {
        const value = x[pivots[k]];
        x[pivots[k]] = x[k];
        x[k] = value;
        for (let i = Math.min(n - 1, k + below); i > k; i--) x[i] -= band[i * stride + below + k] * value;
      }
      for (let k = n - 1; k >= 0; k--) {
        const own = k * stride + below;
        let sum = x[k];
        for (let j = Math.min(n - 1, k + reach); j > k; j--) sum -= band[own + j] * x[j];
        x[k] = sum * band[own + k];
      }
      return x;
    },
    condition: () => NaN,
  };
}
