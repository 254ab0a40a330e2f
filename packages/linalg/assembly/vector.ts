import { address } from "./address";

/** y += alpha x */
export function axpy(n: i32, alpha: f64, x: i32, y: i32): void {
  const factor = f64x2.splat(alpha);
  let from = address(x);
  let to = address(y);
  for (; n >= 4; n -= 4, from += 32, to += 32) {
    v128.store(to, f64x2.add(v128.load(to), f64x2.mul(factor, v128.load(from))));
    v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(factor, v128.load(from, 16))), 16);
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
    first = f64x2.add(first, f64x2.mul(v128.load(a), v128.load(b)));
    second = f64x2.add(second, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
    third = f64x2.add(third, f64x2.mul(v128.load(a, 32), v128.load(b, 32)));
  }
  first = f64x2.add(f64x2.add(first, second), third);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; n > 0; n--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}
