// Products of row-major matrices that fit the first-level cache, and so need no packing. Addresses are in bytes.
import { lessTimes } from "./arithmetic";

/**
 * Four rows of C −= A B, with A(i, p) at a + i aRow + p aDepth. The rows of B and C are `step` apart, and `bytes` is
 * rounded up to four columns.
 */
export function subtractProducts(
  c: usize,
  bytes: usize,
  depth: i32,
  a: usize,
  aRow: usize,
  aDepth: usize,
  b: usize,
  step: usize,
): void {
  const span = (depth as usize) * step;
  for (const end = c + bytes; c < end; c += 32, b += 32) {
    let l0 = v128.load(c);
    let r0 = v128.load(c, 16);
    let l1 = v128.load(c + step);
    let r1 = v128.load(c + step, 16);
    let l2 = v128.load(c + 2 * step);
    let r2 = v128.load(c + 2 * step, 16);
    let l3 = v128.load(c + 3 * step);
    let r3 = v128.load(c + 3 * step, 16);
    for (let from = b, last = b + span, at = a; from < last; from += step, at += aDepth) {
      const left = v128.load(from);
      const right = v128.load(from, 16);
      let factor = v128.load64_splat(at);
      l0 = lessTimes(l0, factor, left);
      r0 = lessTimes(r0, factor, right);
      factor = v128.load64_splat(at + aRow);
      l1 = lessTimes(l1, factor, left);
      r1 = lessTimes(r1, factor, right);
      factor = v128.load64_splat(at + 2 * aRow);
      l2 = lessTimes(l2, factor, left);
      r2 = lessTimes(r2, factor, right);
      factor = v128.load64_splat(at + 3 * aRow);
      l3 = lessTimes(l3, factor, left);
      r3 = lessTimes(r3, factor, right);
    }
    v128.store(c, l0);
    v128.store(c, r0, 16);
    v128.store(c + step, l1);
    v128.store(c + step, r1, 16);
    v128.store(c + 2 * step, l2);
    v128.store(c + 2 * step, r2, 16);
    v128.store(c + 3 * step, l3);
    v128.store(c + 3 * step, r3, 16);
  }
}

/** One row of the same. */
export function subtractRow(c: usize, bytes: usize, depth: i32, a: usize, aDepth: usize, b: usize, step: usize): void {
  const span = (depth as usize) * step;
  for (const end = c + bytes; c < end; c += 32, b += 32) {
    let left = v128.load(c);
    let right = v128.load(c, 16);
    for (let from = b, last = b + span, at = a; from < last; from += step, at += aDepth) {
      const factor = v128.load64_splat(at);
      left = lessTimes(left, factor, v128.load(from));
      right = lessTimes(right, factor, v128.load(from, 16));
    }
    v128.store(c, left);
    v128.store(c, right, 16);
  }
}
