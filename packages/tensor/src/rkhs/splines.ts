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
