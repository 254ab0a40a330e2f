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
      // Four entries of a column at a time, so that each entry of B is loaded once for four products.
      for (let i = 0; i < m; i += 4) {
        const last = Math.min(3, m - 1 - i);
        const [r1, r2, r3] = [Math.min(1, last) * aRow, Math.min(2, last) * aRow, last * aRow];
        for (let j = 0; j < n; j++) {
          let [s0, s1, s2, s3] = [0, 0, 0, 0];
          for (let p = 0, left = a + i * aRow, right = b + j * bColumn; p < k; p++, left += aColumn, right += bRow) {
            const factor = heap[right];
            s0 += heap[left] * factor;
            s1 += heap[left + r1] * factor;
            s2 += heap[left + r2] * factor;
            s3 += heap[left + r3] * factor;
          }
          const to = c + i + j * cColumn;
          heap[to] += alpha * s0;
          if (last > 0) heap[to + 1] += alpha * s1;
          if (last > 1) heap[to + 2] += alpha * s2;
          if (last > 2) heap[to + 3] += alpha * s3;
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
    addUpdate(count, update, targets, to, step) {
      const list = this.indices.subarray(2 * targets);
      for (let j = 0; j < count; j++)
        for (let i = 0; i < count; i++) this.heap[to + list[i] + list[j] * step] += this.heap[update++];
    },
    solveSmall(offset, n, sides, width) {
      const { heap } = this;
      const row = (i: number): number => offset + i * width;
      for (let j = 0; j < n; j++) {
        let best = j;
        for (let i = j + 1; i < n; i++) if (Math.abs(heap[row(i) + j]) > Math.abs(heap[row(best) + j])) best = i;
        if (!(Math.abs(heap[row(best) + j]) > 0)) return false;
        for (let k = j; best !== j && k < n + sides; k++) {
          const kept = heap[row(j) + k];
          heap[row(j) + k] = heap[row(best) + k];
          heap[row(best) + k] = kept;
        }
        for (let i = j + 1; i < n; i++)
          this.axpy(n + sides - j, -heap[row(i) + j] / heap[row(j) + j], row(j) + j, row(i) + j);
      }
      for (let j = n - 1; j >= 0; j--) {
        for (let k = n; k < n + sides; k++) heap[row(j) + k] /= heap[row(j) + j];
        for (let i = 0; i < j; i++) this.axpy(sides, -heap[row(i) + j], row(j) + n, row(i) + n);
      }
      return true;
    },
  };
}
