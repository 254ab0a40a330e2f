import type { Engine } from "./engine.js";

/** The kernels in plain JavaScript, for where WebAssembly is not to be had. */
export function plainEngine(): Engine {
  return {
    name: "plain",
    heap: new Float64Array(0),
    top: 0,
    grow(doubles) {
      const larger = new Float64Array(Math.ceil(1.25 * doubles));
      larger.set(this.heap);
      this.heap = larger;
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
