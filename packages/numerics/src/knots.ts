// Polynomial interpolation among ascending knots, such as the levels of a march in time.

/** The weights of values at `knots` that give their polynomial, or one of its derivatives, at x. */
export function polynomialWeights(knots: ArrayLike<number>, x: number, derivative = 0): Float64Array {
  const jet = new Float64Array(derivative + 1);
  return Float64Array.from(knots, (own, j) => {
    jet.fill(0)[0] = 1;
    for (let l = 0; l < knots.length; l++) {
      if (l === j) continue;
      for (let k = derivative; k >= 0; k--)
        jet[k] = (jet[k] * (x - knots[l]) + (k > 0 ? k * jet[k - 1] : 0)) / (own - knots[l]);
    }
    return jet[derivative];
  });
}

/** The i for which x lies in (knots[i], knots[i + 1]]; beyond the ends, the nearest such span. */
export function spanOf(knots: ArrayLike<number>, x: number): number {
  let [low, high] = [0, knots.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] >= x) high = middle;
    else low = middle;
  }
  return low;
}

/** The weights at x of up to `count` knots about it, from `first` on. They never reach across a knot in `breaks`. */
export function nearbyWeights(
  knots: Float64Array,
  x: number,
  { count, derivative = 0, breaks }: { count: number; derivative?: number; breaks?: ReadonlySet<number> },
): { first: number; weights: Float64Array } {
  let first = spanOf(knots, x);
  let last = Math.min(first + 1, knots.length - 1);
  for (let round = 0; round < count; round++) {
    if (last - first + 1 < count && first > 0 && !breaks?.has(knots[first])) first--;
    if (last - first + 1 < count && last < knots.length - 1 && !breaks?.has(knots[last])) last++;
  }
  return { first, weights: polynomialWeights(knots.subarray(first, last + 1), x, derivative) };
}
