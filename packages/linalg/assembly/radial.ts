// Radial functions of many distances at once. Each step is a short loop over one block, which keeps the processor
// busier than one long loop does. Blocks are read and written in pairs, so arrays need one spare entry.
import { address, shareStart, workspaceOf } from "./address";
import { plusTimes } from "./arithmetic";
import { dot } from "./vector";

const BLOCK = 256;
// The factors, numbered as in src/dense/radial-sums.ts.
const ROOT = 1;
const LOG = 2;
const DECAY = 3;

/** Kept in memory, since V8 builds a literal vector anew each time round a loop. */
const logTerms = memory.data<f64>([
  0.3333333333333335,
  0.19999999999949752,
  0.14285714312987743,
  0.1111110556739754,
  0.09091444562630861,
  0.07665860800278021,
  0.07308224842521703,
  1,
  Math.LN2 / 2,
  4503599627371519,
  4503599627370496,
]);
/** The bits of 1 less those of √½, the mantissa's mask, and the bits of √½. */
// eslint-disable-next-line no-loss-of-precision -- these are 64-bit integers
const logBits = memory.data<u64>([0x00095f619980c433, 0x000fffffffffffff, 0x3fe6a09e667f3bcd]);

/** out = shift + scale |centre − point|² */
function squaredDistances(
  out: usize,
  bytes: usize,
  dimension: i32,
  centres: usize,
  step: usize,
  point: usize,
  scale: f64,
  shift: f64,
): void {
  const factor = f64x2.splat(scale);
  const offset = f64x2.splat(shift);
  for (let axis = 0; axis < dimension; axis += 2, centres += 2 * step, point += 16) {
    const x = v128.load64_splat(point);
    const y = v128.load64_splat(point, 8);
    const second = centres + step;
    if (axis + 1 === dimension) {
      for (let at: usize = 0; at < bytes; at += 16) {
        const dx = f64x2.sub(v128.load(centres + at), x);
        v128.store(out + at, plusTimes(axis === 0 ? offset : v128.load(out + at), factor, f64x2.mul(dx, dx)));
      }
    } else {
      for (let at: usize = 0; at < bytes; at += 16) {
        const dx = f64x2.sub(v128.load(centres + at), x);
        const dy = f64x2.sub(v128.load(second + at), y);
        const sum = plusTimes(f64x2.mul(dx, dx), dy, dy);
        v128.store(out + at, plusTimes(axis === 0 ? offset : v128.load(out + at), factor, sum));
      }
    }
  }
}

/** With s = 2ᵉ m and m within √2 of 1, log √s = e log √2 + atanh t for t = (m − 1) / (m + 1). It is finite at 0. */
function halfLogs(from: usize, to: usize, spare: usize, bytes: usize): void {
  const one = v128.load64_splat(logTerms, 56);
  const logRootTwo = v128.load64_splat(logTerms, 64);
  const biased = v128.load64_splat(logTerms, 72);
  const large = v128.load64_splat(logTerms, 80);
  const lift = v128.load64_splat(logBits);
  const mask = v128.load64_splat(logBits, 8);
  const rootHalf = v128.load64_splat(logBits, 16);
  for (let at: usize = 0; at < bytes; at += 16) {
    const bits = i64x2.add(v128.load(from + at), lift);
    const m = i64x2.add(v128.and(bits, mask), rootHalf);
    v128.store(spare + at, f64x2.div(f64x2.sub(m, one), f64x2.add(m, one)));
    v128.store(to + at, f64x2.mul(f64x2.sub(v128.or(i64x2.shr_u(bits, 52), large), biased), logRootTwo));
  }
  const c0 = v128.load64_splat(logTerms);
  const c1 = v128.load64_splat(logTerms, 8);
  const c2 = v128.load64_splat(logTerms, 16);
  const c3 = v128.load64_splat(logTerms, 24);
  const c4 = v128.load64_splat(logTerms, 32);
  const c5 = v128.load64_splat(logTerms, 40);
  const c6 = v128.load64_splat(logTerms, 48);
  for (let at: usize = 0; at < bytes; at += 16) {
    const t = v128.load(spare + at);
    const z = f64x2.mul(t, t);
    const w = f64x2.mul(z, z);
    const low = plusTimes(plusTimes(c0, c1, z), plusTimes(c2, c3, z), w);
    const series = plusTimes(low, plusTimes(plusTimes(c4, c5, z), c6, w), f64x2.mul(w, w));
    v128.store(to + at, plusTimes(f64x2.add(v128.load(to + at), t), f64x2.mul(t, z), series));
  }
}

/** exp(−s) = 2ᵏ exp(r), with |r| at most log √2 and 13 terms of the series. */
function decays(from: usize, to: usize, spare: usize, bytes: usize): void {
  const rounder = f64x2.splat(6755399441056767);
  for (let at: usize = 0; at < bytes; at += 16) {
    // At this limit k is −1023, whose bits are those of zero.
    const x = f64x2.neg(f64x2.pmin(v128.load(from + at), f64x2.splat(709)));
    const shifted = plusTimes(rounder, x, f64x2.splat(Math.LOG2E));
    const k = f64x2.sub(shifted, rounder);
    const high = plusTimes(x, k, f64x2.splat(-0.6931471803691238));
    v128.store(spare + at, plusTimes(high, k, f64x2.splat(-1.9082149292705877e-10)));
    v128.store(to + at, i64x2.shl(shifted, 52));
  }
  for (let at: usize = 0; at < bytes; at += 16) {
    const r = v128.load(spare + at);
    let sum = f64x2.splat(1.0 / 6227020800);
    for (let term: usize = 0; term < 104; term += 8) sum = plusTimes(v128.load64_splat(decayTerms + term), sum, r);
    v128.store(to + at, f64x2.mul(v128.load(to + at), sum));
  }
}

const decayTerms = memory.data<f64>([
  1.0 / 479001600,
  1.0 / 39916800,
  1.0 / 3628800,
  1.0 / 362880,
  1.0 / 40320,
  1.0 / 5040,
  1.0 / 720,
  1.0 / 120,
  1.0 / 24,
  1.0 / 6,
  0.5,
  1,
  1,
]);

/** √s sᵖᵒʷᵉʳ in one pass, for a power up to 3: the products hide behind the roots. */
function oddPowers(power: i32, s: usize, to: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(s + at);
    const square = f64x2.mul(x, x);
    v128.store(to + at, f64x2.mul(f64x2.sqrt(x), power === 2 ? square : power === 1 ? x : f64x2.mul(square, x)));
  }
}

/** Writes sᵖᵒʷᵉʳ times the factor to `to`, for a block of s that is followed by a spare one. */
function applyForm(factor: i32, power: i32, s: usize, to: usize, bytes: usize): void {
  const spare = s + address(BLOCK);
  if (factor === ROOT && power >= 1 && power <= 3) return oddPowers(power, s, to, bytes);
  if (factor === LOG) halfLogs(s, to, spare, bytes);
  else if (factor === DECAY) decays(s, to, spare, bytes);
  else if (factor === ROOT)
    for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, f64x2.sqrt(v128.load(s + at)));
  else for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, f64x2.splat(1));
  for (; power > 0; power--) {
    for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, f64x2.mul(v128.load(to + at), v128.load(s + at)));
  }
  for (; power < 0; power++) {
    for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, f64x2.div(v128.load(to + at), v128.load(s + at)));
  }
}

/** The values at one point of the terms about n centres, whose coordinates are `step` apart. It may write one more. */
export function radialAt(
  thread: i32,
  factor: i32,
  power: i32,
  shift: f64,
  scale: f64,
  dimension: i32,
  n: i32,
  centres: i32,
  step: i32,
  point: i32,
  out: i32,
): void {
  const s = address(workspaceOf(thread) + BLOCK);
  for (let first = 0; first < n; first += BLOCK) {
    const bytes = address(min(BLOCK, n - first));
    squaredDistances(s, bytes, dimension, address(centres + first), address(step), address(point), scale, shift);
    applyForm(factor, power, s, address(out + first), bytes);
  }
}

/**
 * The centres have one array for each coordinate, and the points have their coordinates together. With no columns of
 * weights, `out` gets the n values of each point, padded to an even number; otherwise each point's sums are added to it.
 */
export function radial(
  task: i32,
  tasks: i32,
  thread: i32,
  factor: i32,
  power: i32,
  shift: f64,
  scale: f64,
  dimension: i32,
  n: i32,
  centres: i32,
  columns: i32,
  weights: i32,
  count: i32,
  points: i32,
  out: i32,
): void {
  const block = workspaceOf(thread);
  for (let i = shareStart(count, task, tasks), end = shareStart(count, task + 1, tasks); i < end; i++) {
    const point = points + i * dimension;
    for (let first = 0; first < n; first += BLOCK) {
      const length = min(BLOCK, n - first);
      const to = columns === 0 ? out + i * (n + (n & 1)) + first : block;
      radialAt(thread, factor, power, shift, scale, dimension, length, centres + first, n, point, to);
      for (let column = 0; column < columns; column++) {
        const sum = address(out + i * columns + column);
        store<f64>(sum, load<f64>(sum) + dot(length, block, weights + column * n + first));
      }
    }
  }
}
