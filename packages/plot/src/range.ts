export type Range = readonly [number, number];

/** The least and greatest finite values. Values that are one to round-off get a range around them. */
export function rangeOf(...columns: readonly ArrayLike<number>[]): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) {
      if (!Number.isFinite(column[i])) continue;
      low = Math.min(low, column[i]);
      high = Math.max(high, column[i]);
    }
  }
  if (low > high) return [0, 1];
  if (high - low > 1e-11 * Math.abs(high)) return [low, high];
  const margin = 0.05 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}
