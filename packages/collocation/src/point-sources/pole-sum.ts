import { node, variable, type Axis, type Expression } from "@rbf/core";
import type { Pole } from "./pole.js";
import { startedProfile } from "./profiles.js";

let sumsMade = 0;

/** The value, the rate, the gradient from index 2 and the Hessian from index 5, of a sum of poles. */
function jetOf(poles: readonly Pole[], dimension: number, atPole: number): (place: Float64Array) => Float64Array {
  const [jet, g, part] = [new Float64Array(14), new Float64Array(4), new Float64Array(4)];
  const [d, along, level] = [new Float64Array(3), new Float64Array(3), new Float64Array(3)];
  const last = new Float64Array(4).fill(NaN);
  return (place) => {
    if (place.every((value, i) => value === last[i])) return jet;
    last.set(place);
    jet.fill(0);
    const now = place[dimension] ?? 0;
    for (const { point, metric, tilt = level, steady, storage, starts, gradual } of poles) {
      let [square, exponent] = [0, 0];
      for (let i = 0; i < dimension; i++) d[i] = place[i] - point[i];
      for (let i = 0; i < dimension; i++) {
        along[i] = 0;
        for (let j = 0; j < dimension; j++) along[i] += metric[i * dimension + j] * d[j];
        square += along[i] * d[i];
        exponent += tilt[i] * d[i];
      }
      const r = Math.sqrt(square);
      const rest = gradual(now);
      if (r === 0) {
        const strength = starts.reduce((sum, start) => sum + (start.time < now ? start.size : 0), rest[0]);
        if (strength !== 0 && atPole !== 0) jet.fill(NaN).fill(strength * atPole, 0, 1);
        continue;
      }
      g.fill(0);
      if (rest[0] !== 0 || rest[1] !== 0) {
        steady(r, part);
        for (let i = 0; i < 3; i++) g[i] = rest[0] * part[i];
        g[3] = rest[1] * part[0];
      }
      for (const { time, size } of starts) {
        if (time >= now) continue;
        startedProfile(dimension, storage, now - time, r, part);
        for (let i = 0; i < 4; i++) g[i] += size * part[i];
      }
      const factor = exponent === 0 ? 1 : Math.exp(exponent);
      const [value, slope] = [factor * g[0], (factor * g[1]) / r];
      const bend = (factor * g[2] - slope) / square;
      jet[0] += value;
      jet[1] += factor * g[3];
      for (let i = 0; i < dimension; i++) {
        jet[2 + i] += slope * along[i] + value * tilt[i];
        for (let j = i; j < dimension; j++) {
          jet[5 + 3 * i + j] +=
            bend * along[i] * along[j] +
            slope * (metric[i * dimension + j] + tilt[i] * along[j] + tilt[j] * along[i]) +
            value * tilt[i] * tilt[j];
        }
      }
    }
    return jet;
  };
}

/**
 * The sum as one function of the coordinates, so that formulas stay small however many wells there are. At a source
 * itself it is `atPole` times the strength. Derivatives above order 2 are differences over `steps`.
 */
export function poleSum(
  poles: readonly Pole[],
  coordinates: readonly Axis[],
  steps: readonly number[],
  atPole: number,
): Expression {
  const dimension = coordinates.filter((axis) => axis !== "t").length;
  const jetAt = jetOf(poles, dimension, atPole);
  const evaluate = (place: Float64Array, orders: readonly number[]): number => {
    let [total, first, last] = [0, -1, -1];
    for (let axis = 0; axis < orders.length; axis++) {
      if (orders[axis] === 0) continue;
      total += orders[axis];
      last = axis;
      if (first < 0) first = axis;
    }
    if (total < 2) return jetAt(place)[total === 0 ? 0 : last === dimension ? 1 : 2 + last];
    if (total === 2 && last < dimension) return jetAt(place)[5 + 3 * first + last];
    const lower = orders.map((order, axis) => order - Number(axis === last));
    const [after, before] = [1, -1].map((side) =>
      evaluate(
        place.map((value, axis) => (axis === last ? value + side * steps[axis] : value)),
        lower,
      ),
    );
    return (after - before) / (2 * steps[last]);
  };
  const source = { name: "point sources", evaluate, smooth: true };
  return node({ kind: "opaque", source, id: sumsMade++, orders: coordinates.map(() => 0) }, coordinates.map(variable));
}
