// The build for relaxed SIMD fuses each of these into one instruction.

/** a + b c */
export function plusTimes(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(b, c, a) : f64x2.add(a, f64x2.mul(b, c));
}

/** a − b c */
export function lessTimes(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_nmadd(b, c, a) : f64x2.sub(a, f64x2.mul(b, c));
}

/** Engines that came before the standard take the fused operands in another order. */
export function isArithmeticSound(a: f64, b: f64, c: f64): bool {
  const x = f64x2.splat(a);
  const y = f64x2.splat(b);
  const z = f64x2.splat(c);
  return (
    f64x2.extract_lane(plusTimes(x, y, z), 0) === a + b * c && f64x2.extract_lane(lessTimes(x, y, z), 0) === a - b * c
  );
}
