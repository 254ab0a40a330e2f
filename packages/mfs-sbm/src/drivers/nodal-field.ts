import type { Field, Spacing } from "@rbf/core";
import { addScaled, concatenate } from "@rbf/linalg";
import { polynomialWeights, spanOf } from "@rbf/numerics";
import { interpolated, nodalInterpolation } from "../bases/nodal.js";

/** The values at the nodes after each step. */
export interface Steps {
  readonly times: readonly number[];
  readonly values: readonly Float64Array[];
  /** The steps at whose end the data or their slopes jump, with the first and the last. */
  readonly joints: readonly number[];
}

/** The first and last of up to four steps about a time, within one smooth stretch. */
function stepsAround({ times, joints }: Steps, t: number): [number, number] {
  const low = spanOf(times, t);
  const next = Math.max(
    1,
    joints.findIndex((joint) => joint > low),
  );
  const first = Math.max(joints[next - 1], Math.min(low - 1, joints[next] - 3));
  return [first, Math.min(joints[next], first + 3)];
}

export function valuesAtTime(record: Steps, t: number): Float64Array {
  const [first, last] = stepsAround(record, t);
  return polynomialWeights(record.times.slice(first, last + 1), t, 0).reduce(
    (sum: Float64Array, share, j) => addScaled(sum, share, record.values[first + j]),
    new Float64Array(record.values[0].length),
  );
}

/** A field of one unknown from its values at nodes: local splines in space, and with several times, cubics in time. */
export function nodalField(
  nodes: Float64Array,
  dimension: number,
  degree: number,
  spacing: Spacing,
  record: Steps | Float64Array,
): Field {
  const weigh = nodalInterpolation(nodes, dimension, degree);
  const isSteady = !("times" in record);
  const width = isSteady ? dimension : dimension + 1;
  return {
    nodes,
    spacing,
    times: isSteady ? undefined : Float64Array.from(record.times),
    values(quantities, { points }) {
      // The same places come back at each time, and their weights are found once.
      const places: Float64Array[] = [];
      const seen = new Map<string, number>();
      const placeOf = new Int32Array(points.length / width).map((_, i) => {
        const place = points.subarray(i * width, i * width + dimension);
        const key = isSteady ? "" : place.join();
        if (isSteady || !seen.has(key)) seen.set(key, places.push(place) - 1);
        return seen.get(key) as number;
      });
      const weights = weigh(
        quantities.map(({ derivative }) => derivative.slice(0, 3)),
        concatenate(places),
      );
      return quantities.map(({ derivative }, k) => {
        if (isSteady) return Float64Array.from(placeOf, (place) => interpolated(weights, k, place, record));
        let [time, first] = [NaN, 0];
        let shares: Float64Array = new Float64Array(0);
        return Float64Array.from(placeOf, (place, i) => {
          if (points[i * width + dimension] !== time) {
            time = points[i * width + dimension];
            const around = stepsAround(record, time);
            [first, shares] = [
              around[0],
              polynomialWeights(record.times.slice(around[0], around[1] + 1), time, derivative[3]),
            ];
          }
          return shares.reduce(
            (sum, share, j) => sum + share * interpolated(weights, k, place, record.values[first + j]),
            0,
          );
        });
      });
    },
  };
}
