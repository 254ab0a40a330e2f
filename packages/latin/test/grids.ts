/** The ends of `count` equal steps. */
export const evenly = (from: number, to: number, count: number): Float64Array =>
  new Float64Array(count + 1).map((_, i) => from + ((to - from) * i) / count);
