// The matrix product after Goto and van de Geijn, "Anatomy of high-performance matrix multiplication":
// blocks of both factors are packed to fit the caches, and a 4 by 4 tile of the result stays in registers.
import { address, shareStart, workspaceOf } from "./address";
import { plusTimes } from "./arithmetic";

const ROWS = 192;
const DEPTH = 256;
const COLUMNS = 944;

/** Copies `count` lines of `depth` entries into strips of 4 lines, in which the last may be repeated. Steps are in bytes. */
function pack(to: usize, from: usize, count: i32, depth: i32, lineStep: usize, depthStep: usize): void {
  for (; count > 0; count -= 4, from += 4 * lineStep) {
    const end = to + address(4 * depth);
    if (count >= 4 && lineStep === 8) {
      for (let at = from; to < end; at += depthStep, to += 32) {
        v128.store(to, v128.load(at));
        v128.store(to, v128.load(at, 16), 16);
      }
    }
    const second = min(1, count - 1) * lineStep;
    const third = min(2, count - 1) * lineStep;
    const fourth = min(3, count - 1) * lineStep;
    for (let at = from; to < end; at += depthStep, to += 32) {
      v128.store(to, v128.load64_lane(at + second, v128.load64_zero(at), 1));
      v128.store(to, v128.load64_lane(at + fourth, v128.load64_zero(at + third), 1), 16);
    }
  }
}

/** Never fused, so that a tile at an edge rounds as a full one does. */
function addTo(at: usize, alpha: v128, sum: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.mul(alpha, sum)));
}

/** Adds the product of a packed block of A and one of B to the block of C at `c`. */
export function multiplyBlock(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  packedA: usize,
  packedB: usize,
  c: usize,
  step: usize,
  spare: usize,
): void {
  const strip = address(4 * depth);
  for (; columns > 0; columns -= 4, packedB += strip, c += 4 * step) {
    for (let i = 0, a = packedA; i < rows; i += 4) {
      let u0 = f64x2.splat(0);
      let u1 = u0;
      let u2 = u0;
      let u3 = u0;
      let l0 = u0;
      let l1 = u0;
      let l2 = u0;
      let l3 = u0;
      // The loop is not unrolled: that spills registers and halves the speed.
      let b = packedB;
      const end = a + strip;
      do {
        const upper = v128.load(a);
        const lower = v128.load(a, 16);
        let factor = v128.load64_splat(b);
        u0 = plusTimes(u0, upper, factor);
        l0 = plusTimes(l0, lower, factor);
        factor = v128.load64_splat(b, 8);
        u1 = plusTimes(u1, upper, factor);
        l1 = plusTimes(l1, lower, factor);
        factor = v128.load64_splat(b, 16);
        u2 = plusTimes(u2, upper, factor);
        l2 = plusTimes(l2, lower, factor);
        factor = v128.load64_splat(b, 24);
        u3 = plusTimes(u3, upper, factor);
        l3 = plusTimes(l3, lower, factor);
        a += 32;
        b += 32;
      } while (a < end);
      const isEdge = i + 4 > rows || columns < 4;
      const to = isEdge ? spare : c + address(i);
      const next = isEdge ? 32 : step;
      const scale = f64x2.splat(alpha);
      addTo(to, scale, u0);
      addTo(to + 16, scale, l0);
      addTo(to + next, scale, u1);
      addTo(to + next + 16, scale, l1);
      addTo(to + 2 * next, scale, u2);
      addTo(to + 2 * next + 16, scale, l2);
      addTo(to + 3 * next, scale, u3);
      addTo(to + 3 * next + 16, scale, l3);
      for (let k = 0; isEdge && k < 16; k++) {
        const at = c + address(i + (k & 3)) + (k >> 2) * step;
        if (i + (k & 3) < rows && k >> 2 < columns) store<f64>(at, load<f64>(at) + load<f64>(spare + address(k)));
        store<f64>(spare + address(k), 0);
      }
    }
  }
}

/** C += alpha A B, where A(i, p) is at a + i aRow + p aColumn, B likewise, and C is column-major. */
export function multiply(
  task: i32,
  tasks: i32,
  thread: i32,
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: i32,
  aRow: i32,
  aColumn: i32,
  b: i32,
  bRow: i32,
  bColumn: i32,
  c: i32,
  cColumn: i32,
): void {
  const first = shareStart(max(m, n), task, tasks);
  const share = shareStart(max(m, n), task + 1, tasks) - first;
  if (m > n) {
    a += first * aRow;
    c += first;
    m = share;
  } else {
    b += first * bColumn;
    c += first * cColumn;
    n = share;
  }
  const spare = address(workspaceOf(thread));
  for (let i = 0; i < 16; i++) store<f64>(spare + address(i), 0);
  const packedA = spare + 128;
  const packedB = packedA + address(ROWS * DEPTH);
  for (let j = 0; j < n; j += COLUMNS) {
    const columns = min(COLUMNS, n - j);
    for (let p = 0; p < k; p += DEPTH) {
      const depth = min(DEPTH, k - p);
      pack(packedB, address(b + p * bRow + j * bColumn), columns, depth, address(bColumn), address(bRow));
      for (let i = 0; i < m; i += ROWS) {
        const rows = min(ROWS, m - i);
        pack(packedA, address(a + i * aRow + p * aColumn), rows, depth, address(aRow), address(aColumn));
        const corner = address(c + i + j * cColumn);
        multiplyBlock(rows, columns, depth, alpha, packedA, packedB, corner, address(cColumn), spare);
      }
    }
  }
}
