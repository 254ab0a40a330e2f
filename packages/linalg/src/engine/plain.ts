import { substitute, swapEntries } from "../dense/triangular.js";
import type { Engine } from "./engine.js";

/** The kernels in plain JavaScript, for where WebAssembly is not to be had. */
export function plainEngine(): Engine {
  return {
    name: "plain",
    heap: new Float64Array(0),
    indices: new Int32Array(0),
    top: 0,
    grow(doubles) {
      const larger = new Float64Array(Math.ceil(1.25 * doubles));
      const indices = new Int32Array(larger.buffer);
      indices.set(this.indices);
      [this.heap, this.indices] = [larger, indices];
    },
    axpy(n, alpha, x, y) {
      const { heap } = this;
      for (let i = 0; i < n; i++) heap[y + i] += alpha * heap[x + i];
    },
    dot(n, x, y) {
      const { heap } = this;
      let sum = 0;
      for (let i = 0; i < n; i++) sum += heap[x + i] * heap[y + i];
      return sum;
    },
    multiply(m, n, k, alpha, a, aRow, aColumn, b, bRow, bColumn, c, cColumn) {
      const { heap } = this;
      for (let j = 0; j < n; j++, b += bColumn, c += cColumn) {
        for (let p = 0; p < k; p++) {
          const factor = alpha * heap[b + p * bRow];
          for (let i = 0, at = a + p * aColumn; i < m; i++, at += aRow) heap[c + i] += factor * heap[at];
        }
      }
    },
    solveTriangular(n, t, sides, b, step) {
      for (let j = 0; j < sides; j++) substitute(n, this.heap, t, this.heap, b + j * step);
    },
    swapRows(a, step, columns, pivots, from, to) {
      const list = this.indices.subarray(2 * pivots);
      for (let j = 0; j < columns; j++) swapEntries(this.heap, a + j * step, list, from, to);
    },
    factorLeaf(a, rows, candidates, pivots, floor, from, to) {
      const { heap } = this;
      for (let j = from; j < to; j++) {
        const column = a + j * rows;
        let best = j;
        for (let i = j + 1; i < candidates; i++)
          if (Math.abs(heap[column + i]) > Math.abs(heap[column + best])) best = i;
        this.indices[2 * pivots + j] = best;
        this.swapRows(a + from * rows, rows, to - from, pivots, j, j + 1);
        const size = Math.abs(heap[column + j]);
        if (!(size > 0 || floor > 0) || !Number.isFinite(size)) return j;
        if (size < floor) heap[column + j] = floor;
        for (let i = j + 1; i < rows; i++) heap[column + i] /= heap[column + j];
        for (let k = j + 1; k < to; k++)
          this.axpy(rows - j - 1, -heap[a + j + k * rows], column + j + 1, a + j + 1 + k * rows);
      }
      return -1;
    },
  };
}
