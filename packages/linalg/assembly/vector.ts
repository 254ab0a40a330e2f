import { address } from "./address";
import { plusTimes } from "./arithmetic";

/** y += alpha x */
export function axpy(n: i32, alpha: f64, x: i32, y: i32): void {
  const factor = f64x2.splat(alpha);
  let from = address(x);
  let to = address(y);
  for (; n >= 4; n -= 4, from += 32, to += 32) {
    v128.store(to, plusTimes(v128.load(to), factor, v128.load(from)));
    v128.store(to, plusTimes(v128.load(to, 16), factor, v128.load(from, 16)), 16);
  }
  for (; n > 0; n--, from += 8, to += 8) store<f64>(to, load<f64>(to) + alpha * load<f64>(from));
}

export function dot(n: i32, x: i32, y: i32): f64 {
  let a = address(x);
  let b = address(y);
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  for (; n >= 6; n -= 6, a += 48, b += 48) {
    first = plusTimes(first, v128.load(a), v128.load(b));
    second = plusTimes(second, v128.load(a, 16), v128.load(b, 16));
    third = plusTimes(third, v128.load(a, 32), v128.load(b, 32));
  }
  first = f64x2.add(f64x2.add(first, second), third);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; n > 0; n--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** x *= factor */
export function scale(n: i32, factor: f64, x: i32): void {
  const both = f64x2.splat(factor);
  let at = address(x);
  for (; n >= 2; n -= 2, at += 16) v128.store(at, f64x2.mul(v128.load(at), both));
  if (n > 0) store<f64>(at, load<f64>(at) * factor);
}

/** The place of the first entry of the largest magnitude; 0 where none is a number. */
export function largestAt(n: i32, x: i32): i32 {
  const start = address(x);
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    even = f64x2.pmax(even, f64x2.abs(v128.load(start + address(i))));
    odd = f64x2.pmax(odd, f64x2.abs(v128.load(start + address(i), 16)));
  }
  for (; i < n; i++) even = f64x2.pmax(even, f64x2.abs(v128.load64_splat(start + address(i))));
  even = f64x2.pmax(even, odd);
  const largest = f64x2.extract_lane(f64x2.pmax(even, f64x2.splat(f64x2.extract_lane(even, 1))), 0);
  for (i = 0; i < n; i++) if (abs(load<f64>(start + address(i))) === largest) return i;
  return 0;
}

export function swap(a: usize, b: usize): void {
  const kept = load<f64>(a);
  store<f64>(a, load<f64>(b));
  store<f64>(b, kept);
}
