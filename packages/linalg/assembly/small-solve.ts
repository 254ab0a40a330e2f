// Gaussian elimination on a row-major [A | B] that fits the first-level cache, four pivots to a pass.
import { address } from "./address";
import { lessTimes } from "./arithmetic";

/** row -= factor · pivotRow, over the bytes [from, to). */
function eliminate(row: usize, pivotRow: usize, factor: f64, from: usize, to: usize): void {
  const l = f64x2.splat(factor);
  for (let at = from; at < to; at += 16) {
    v128.store(row + at, f64x2.sub(v128.load(row + at), f64x2.mul(l, v128.load(pivotRow + at))));
  }
}

/** Pivots on up to four columns from `first`, leaving the multipliers in them. False if a pivot is zero. */
function factorPanel(base: usize, n: i32, step: usize, first: i32, count: i32): bool {
  const end = base + (n as usize) * step;
  const panel = address(first);
  for (let j = 0; j < count; j++) {
    const column = panel + address(j);
    const top = base + ((first + j) as usize) * step;
    let best = top;
    let largest: f64 = 0;
    for (let row = top; row < end; row += step) {
      const size = abs(load<f64>(row + column));
      if (size > largest) {
        largest = size;
        best = row;
      }
    }
    if (!(largest > 0)) return false;
    if (best !== top) {
      for (let at = panel; at < step; at += 16) {
        const kept = v128.load(top + at);
        v128.store(top + at, v128.load(best + at));
        v128.store(best + at, kept);
      }
    }
    // The pivot row within the panel, with zeros up to the pivot, so that whole vectors can be updated.
    const low = f64x2(0, j < 1 ? load<f64>(top + panel, 8) : 0);
    const high = f64x2(j < 2 ? load<f64>(top + panel, 16) : 0, j < 3 ? load<f64>(top + panel, 24) : 0);
    const reciprocal = 1 / load<f64>(top + column);
    for (let row = top + step; row < end; row += step) {
      const factor = load<f64>(row + column) * reciprocal;
      const l = f64x2.splat(factor);
      const at = row + panel;
      v128.store(at, f64x2.sub(v128.load(at), f64x2.mul(l, low)));
      v128.store(at, f64x2.sub(v128.load(at, 16), f64x2.mul(l, high)), 16);
      store<f64>(row + column, factor);
    }
  }
  return true;
}

/** Applies four pivot rows, from `top`, to two rows at once. The two may be the same row. */
function updatePair(row: usize, other: usize, top: usize, step: usize, panel: usize): void {
  const a0 = v128.load64_splat(row + panel);
  const a1 = v128.load64_splat(row + panel, 8);
  const a2 = v128.load64_splat(row + panel, 16);
  const a3 = v128.load64_splat(row + panel, 24);
  const b0 = v128.load64_splat(other + panel);
  const b1 = v128.load64_splat(other + panel, 8);
  const b2 = v128.load64_splat(other + panel, 16);
  const b3 = v128.load64_splat(other + panel, 24);
  const second = top + step;
  const third = second + step;
  const fourth = third + step;
  for (let at = panel + 32; at < step; at += 16) {
    const p0 = v128.load(top + at);
    const p1 = v128.load(second + at);
    const p2 = v128.load(third + at);
    const p3 = v128.load(fourth + at);
    const upper = lessTimes(lessTimes(lessTimes(lessTimes(v128.load(row + at), a0, p0), a1, p1), a2, p2), a3, p3);
    const lower = lessTimes(lessTimes(lessTimes(lessTimes(v128.load(other + at), b0, p0), b1, p1), b2, p2), b3, p3);
    v128.store(row + at, upper);
    v128.store(other + at, lower);
  }
}

/** Overwrites B with the solution of A X = B. `width` is a multiple of 4 above n + sides. False if A is singular. */
export function solveSmall(offset: i32, n: i32, sides: i32, width: i32): bool {
  const base = address(offset);
  const step = address(width);
  const end = base + (n as usize) * step;
  for (let first = 0; first < n; first += 4) {
    const count = min(4, n - first);
    if (!factorPanel(base, n, step, first, count)) return false;
    const panel = address(first);
    const top = base + (first as usize) * step;
    for (let i = 1; i < count; i++) {
      const row = top + (i as usize) * step;
      for (let j = 0; j < i; j++)
        eliminate(row, top + (j as usize) * step, load<f64>(row + panel + address(j)), panel + 32, step);
    }
    for (let row = top + 4 * step; row < end; row += 2 * step)
      updatePair(row, row + step < end ? row + step : row, top, step, panel);
  }
  for (let at = address(n); at < address(n + sides); at += 16) {
    for (let i = n - 1; i >= 0; i--) {
      const solved = base + (i as usize) * step;
      const column = address(i);
      const x = f64x2.div(v128.load(solved + at), v128.load64_splat(solved + column));
      v128.store(solved + at, x);
      for (let row = base; row < solved; row += step) {
        v128.store(row + at, f64x2.sub(v128.load(row + at), f64x2.mul(v128.load64_splat(row + column), x)));
      }
    }
  }
  return true;
}
