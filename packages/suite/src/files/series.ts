import { invalid, type StatedFunction } from "@rbf/core";
import type { Table } from "./table.js";

export type Between = "linear" | "step" | "smooth";

/** The slopes at the knots of the not-a-knot cubic spline, by the Thomas algorithm. */
function splineSlopes(times: readonly number[], values: readonly number[]): number[] {
  const h = times.slice(1).map((t, i) => t - times[i]);
  const chord = h.map((step, i) => (values[i + 1] - values[i]) / step);
  const last = h.length;
  if (last === 1) return [chord[0], chord[0]];
  /** The row of an end knot, whose nearest spans are a and b: its diagonal, its neighbour and its right side. */
  const end = (a: number, b: number): number[] => {
    if (last === 2) return [1, 1, 2 * chord[a]];
    const both = h[a] + h[b];
    return [h[b], both, ((h[a] + 2 * both) * h[b] * chord[a] + h[a] ** 2 * chord[b]) / both];
  };
  const rows = times.map((_, i) => {
    if (i > 0 && i < last)
      return [h[i], 2 * (h[i - 1] + h[i]), h[i - 1], 3 * (h[i] * chord[i - 1] + h[i - 1] * chord[i])];
    const [diagonal, neighbour, right] = i === 0 ? end(0, 1) : end(last - 1, last - 2);
    return i === 0 ? [0, diagonal, neighbour, right] : [neighbour, diagonal, 0, right];
  });
  for (let i = 1; i <= last; i++) {
    const factor = rows[i][0] / rows[i - 1][1];
    rows[i][1] -= factor * rows[i - 1][2];
    rows[i][3] -= factor * rows[i - 1][3];
  }
  const slopes = new Array<number>(last + 1);
  for (let i = last; i >= 0; i--) slopes[i] = (rows[i][3] - rows[i][2] * (slopes[i + 1] ?? 0)) / rows[i][1];
  return slopes;
}

/** For each span, the coefficients of a polynomial in the time since its start. */
function spans(times: readonly number[], values: readonly number[], between: Between): number[][] {
  if (between === "step") return values.map((value) => [value]);
  const slopes = between === "smooth" && splineSlopes(times, values);
  return values.slice(0, -1).map((value, i) => {
    const h = times[i + 1] - times[i];
    const chord = (values[i + 1] - value) / h;
    if (!slopes) return [value, chord];
    const bend = (slopes[i] + slopes[i + 1] - 2 * chord) / h;
    return [value, slopes[i], (chord - slopes[i]) / h - bend, bend / h];
  });
}

/** A logged series as a function of t. Rows without a value are passed over. The record must cover `span`. */
export function timeSeries(table: Table, column: string, between: Between, span: readonly number[]): StatedFunction {
  const [allTimes, allValues] = [table.numbers("t"), table.numbers(column, { gaps: true })];
  const order = [...allTimes.keys()].filter((i) => !isNaN(allValues[i])).sort((a, b) => allTimes[a] - allTimes[b]);
  const rows = order.filter((row, k) => {
    const before = order[k - 1];
    if (k === 0 || allTimes[row] > allTimes[before]) return true;
    if (allValues[row] === allValues[before]) return false;
    throw invalid(
      `${table.source}:${table.lines[row]}: t = ${allTimes[row]} has another value on line ${table.lines[before]}.`,
      {
        remedy: "Keep one row for each time; for jumps, use between: step.",
      },
    );
  });
  if (rows.length < 2) throw invalid(`${table.source}: A series needs at least two rows with a value of ${column}.`);
  const [times, values] = [rows.map((i) => allTimes[i]), rows.map((i) => allValues[i])];
  const [first, last] = [times[0], times[times.length - 1]];
  const slack = 1e-9 * (last - first);
  const outside = (t: number): never => {
    throw invalid(`${table.source} records ${column} from t = ${first} to ${last}, but t = ${t} is needed.`, {
      remedy: "Shorten the time, or extend the record.",
    });
  };
  for (const t of span) if (t < first - slack || t > last + slack) outside(t);

  const polynomials = spans(times, values, between);
  // The last span runs on, for a step may look a little past the end time.
  const derivative = ([order]: readonly number[], t: number): number => {
    if (t < first - slack) outside(t);
    let [low, high] = [0, polynomials.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= t) low = middle;
      else high = middle;
    }
    let sum = 0;
    for (let power = polynomials[low].length - 1; power >= order; power--) {
      let term = polynomials[low][power];
      for (let k = 0; k < order; k++) term *= power - k;
      sum = sum * (t - times[low]) + term;
    }
    return sum;
  };
  const value = [0];
  return {
    of: ["t"],
    value: (t) => derivative(value, t),
    derivative,
    ...(between === "smooth"
      ? { smooth: true }
      : { breakpoints: times.filter((_, i) => between === "linear" || values[i] !== values[i - 1]) }),
  };
}
