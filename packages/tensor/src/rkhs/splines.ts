import { spanOf } from "@rbf/numerics";
import type { Line } from "../lines/line.js";

/** The B-splines of one degree on ascending breaks from −1 to 1, by the recurrence of Cox and de Boor. */
export function splineLine(breaks: Float64Array, degree: number): Line {
  const last = breaks.length - 1;
  const knots = Float64Array.from(
    { length: last + 1 + 2 * degree },
    (_, i) => breaks[Math.min(last, Math.max(0, i - degree))],
  );
  return {
    size: last + degree,
    at(s, order) {
      const first = spanOf(breaks, s);
      const span = first + degree;
      const rows: Float64Array[] = [];
      for (let m = 0; m <= order; m++) {
        const row = new Float64Array(degree + 1);
        row[0] = Number(m <= degree);
        // The last m steps of the recurrence are those of the derivative.
        for (let p = 1; p <= degree; p++) {
          const isSlope = p > degree - m;
          let carried = 0;
          for (let j = 0; j < p; j++) {
            const low = knots[span - p + j + 1];
            const high = knots[span + j + 1];
            const share = row[j] / (high - low);
            row[j] = carried + share * (isSlope ? -p : high - s);
            carried = share * (isSlope ? p : s - low);
          }
          row[p] = carried;
        }
        rows.push(row);
      }
      return { first, rows };
    },
  };
}

/**
 * The same splines, given by their derivatives below order `times` at −1 and by the B-splines of the derivative of that
 * order. An equation of that order then takes sums where it would take differences, and keeps its digits.
 */
export function integratedSplineLine(breaks: Float64Array, degree: number, times: number): Line {
  const last = breaks.length - 1;
  const levels = Array.from({ length: times + 1 }, (_, level) => splineLine(breaks, degree - level));
  const { size } = levels[0];
  const rowAt = (s: number, order: number): Float64Array => {
    const from = Math.min(order, times);
    const { first, rows } = levels[from].at(s, order - from);
    const row = new Float64Array(size);
    row.set(rows[order - from], from + first);
    // Each coefficient of a spline is the one before it, plus a width times one coefficient of its derivative.
    for (let level = from; level < times; level++) {
      const p = degree - level;
      for (let i = size - level - 1, sum = 0; i >= 0; i--) {
        sum += row[level + i];
        row[level + i] = i === 0 ? sum : (sum * (breaks[Math.min(last, i)] - breaks[Math.max(0, i - p)])) / p;
      }
    }
    return row;
  };
  return { size, at: (s, order) => ({ first: 0, rows: Array.from({ length: order + 1 }, (_, k) => rowAt(s, k)) }) };
}
