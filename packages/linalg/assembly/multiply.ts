// The matrix product after Goto and van de Geijn, "Anatomy of high-performance matrix multiplication":
// blocks of both factors are packed to fit the caches, and an 8 by 2 tile of the result stays in registers.
import { address, shareStart, workspaceOf } from "./address";
import { plusTimes } from "./arithmetic";

const ROWS = 96;
const DEPTH = 256;
const COLUMNS = 1024;

/** Copies `count` lines of `depth` entries into strips of `strip` lines, padded with zeros. Steps are in bytes. */
function pack(to: usize, from: usize, count: i32, depth: i32, lineStep: usize, depthStep: usize, strip: i32): void {
  for (let first = 0; first < count; first += strip) {
    const lines = min(strip, count - first);
    let source = from + (first as usize) * lineStep;
    if (lines === 8 && lineStep === 8) {
      for (let p = 0; p < depth; p++, source += depthStep, to += 64) {
        v128.store(to, v128.load(source));
        v128.store(to, v128.load(source, 16), 16);
        v128.store(to, v128.load(source, 32), 32);
        v128.store(to, v128.load(source, 48), 48);
      }
    } else if (lines === 2 && strip === 2) {
      for (let p = 0; p < depth; p++, source += depthStep, to += 16) {
        store<f64>(to, load<f64>(source));
        store<f64>(to, load<f64>(source + lineStep), 8);
      }
    } else {
      for (let p = 0; p < depth; p++, source += depthStep) {
        for (let i = 0; i < strip; i++, to += 8)
          store<f64>(to, i < lines ? load<f64>(source + (i as usize) * lineStep) : 0);
      }
    }
  }
}

/** Never fused, so that a tile at an edge rounds as a full one does. */
function addTo(at: usize, alpha: v128, sum: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.mul(alpha, sum)));
}

/** The loop is not unrolled: that spills registers and costs a third of the speed. */
function tile(depth: i32, a: usize, b: usize, alpha: f64, left: usize, right: usize): void {
  let l0 = f64x2.splat(0);
  let l1 = l0;
  let l2 = l0;
  let l3 = l0;
  let r0 = l0;
  let r1 = l0;
  let r2 = l0;
  let r3 = l0;
  const end = b + ((depth as usize) << 4);
  for (; b < end; a += 64, b += 16) {
    const bl = v128.load64_splat(b);
    const br = v128.load64_splat(b, 8);
    let column = v128.load(a);
    l0 = plusTimes(l0, column, bl);
    r0 = plusTimes(r0, column, br);
    column = v128.load(a, 16);
    l1 = plusTimes(l1, column, bl);
    r1 = plusTimes(r1, column, br);
    column = v128.load(a, 32);
    l2 = plusTimes(l2, column, bl);
    r2 = plusTimes(r2, column, br);
    column = v128.load(a, 48);
    l3 = plusTimes(l3, column, bl);
    r3 = plusTimes(r3, column, br);
  }
  const factor = f64x2.splat(alpha);
  addTo(left, factor, l0);
  addTo(left + 16, factor, l1);
  addTo(left + 32, factor, l2);
  addTo(left + 48, factor, l3);
  addTo(right, factor, r0);
  addTo(right + 16, factor, r1);
  addTo(right + 32, factor, r2);
  addTo(right + 48, factor, r3);
}

function edgeTile(
  depth: i32,
  a: usize,
  b: usize,
  alpha: f64,
  c: usize,
  step: usize,
  rows: i32,
  columns: i32,
  spare: usize,
): void {
  for (let i: usize = 0; i < 128; i += 16) v128.store(spare + i, f64x2.splat(0));
  tile(depth, a, b, alpha, spare, spare + 64);
  for (let j = 0; j < columns; j++, c += step, spare += 64) {
    for (let i: usize = 0; i < address(rows); i += 8) store<f64>(c + i, load<f64>(c + i) + load<f64>(spare + i));
  }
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
  for (let j = 0; j < columns; j += 2, packedB += address(2 * depth), c += 2 * step) {
    for (let i = 0; i < rows; i += 8) {
      const corner = c + address(i);
      const block = packedA + address(i * depth);
      if (i + 8 <= rows && j + 2 <= columns) tile(depth, block, packedB, alpha, corner, corner + step);
      else edgeTile(depth, block, packedB, alpha, corner, step, min(8, rows - i), min(2, columns - j), spare);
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
  const packedA = spare + 128;
  const packedB = packedA + address(ROWS * DEPTH);
  for (let j = 0; j < n; j += COLUMNS) {
    const columns = min(COLUMNS, n - j);
    for (let p = 0; p < k; p += DEPTH) {
      const depth = min(DEPTH, k - p);
      pack(packedB, address(b + p * bRow + j * bColumn), columns, depth, address(bColumn), address(bRow), 2);
      for (let i = 0; i < m; i += ROWS) {
        const rows = min(ROWS, m - i);
        pack(packedA, address(a + i * aRow + p * aColumn), rows, depth, address(aRow), address(aColumn), 8);
        const corner = address(c + i + j * cColumn);
        multiplyBlock(rows, columns, depth, alpha, packedA, packedB, corner, address(cColumn), spare);
      }
    }
  }
}
