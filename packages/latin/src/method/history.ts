// The time levels of a rung, and the field that they hold.
import { conditionsOf, type Expression, type Field, type Posed } from "@rbf/core";
import { breakpointsOf, distinctWithin, nearbyWeights, pulsesOf } from "@rbf/numerics";
import type { Operators } from "../spaces/space.js";

/** The first so much of the span has steps so many times shorter, since data are often rough at the start. */
const [opening, shortening] = [1 / 32, 16];

export const formulasOf = (problem: Posed): Expression[] =>
  [...problem.equations, ...conditionsOf(problem)].map(({ stated }) => stated);

/** Levels with `16 * growth` steps to the span, and more at its start. They land where the data jump, bend or peak. */
export function timeLevels(
  problem: Posed,
  growth: number,
  isEven: boolean,
): { times: Float64Array; breakpoints: number[] } {
  const span = problem.time as readonly [number, number];
  const [start, end] = span;
  const breakpoints = isEven ? [] : breakpointsOf(formulasOf(problem), span);
  const opened = start + opening * (end - start);
  const tips = isEven ? [] : [opened, ...pulsesOf(formulasOf(problem), span)];
  const edges = [start, ...distinctWithin([...breakpoints, ...tips], span), end];
  const times = edges.slice(1).flatMap((to, k) => {
    const from = edges[k];
    const wanted = (16 * (from < opened && !isEven ? shortening : 1) * (to - from)) / (end - start);
    const count = Math.max(1, Math.round(growth * Math.ceil(wanted - 1e-6)));
    return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / count);
  });
  return { times: Float64Array.from([...times, end]), breakpoints };
}

/** Parabolas through the levels, but a straight line in the first step, where the data may jump. */
export function historyField(
  operators: Operators,
  values: readonly Float64Array[],
  levels?: { times: Float64Array; breakpoints: readonly number[] },
): Field {
  const { dimension, nodes, mass } = operators;
  const width = dimension + (levels ? 1 : 0);
  const breaks = new Set(levels && [levels.times[1], ...levels.breakpoints]);
  return {
    nodes: nodes.subarray(0, dimension * mass.filter((share) => share > 0).length),
    times: levels?.times,
    values(quantities, { points }) {
      const [rowOfPlace, places] = [new Map<number | string, number>(), [] as number[]];
      const rows = new Int32Array(points.length / width).map((_, i) => {
        const key = dimension === 1 ? points[i * width] : `${points[i * width]} ${points[i * width + 1]}`;
        if (!rowOfPlace.has(key))
          rowOfPlace.set(key, places.push(...points.subarray(i * width, i * width + dimension)) / dimension - 1);
        return rowOfPlace.get(key) as number;
      });
      return quantities.map(({ derivative }) => {
        const {
          rowStart,
          columnIndex,
          values: weights,
        } = operators.interpolation(Float64Array.from(places), derivative);
        let [now, near]: [number, ReturnType<typeof nearbyWeights>] = [NaN, { first: 0, weights: Float64Array.of(1) }];
        return Float64Array.from(rows, (row, i) => {
          const time = points[(i + 1) * width - 1];
          if (levels && time !== now)
            near = nearbyWeights(levels.times, (now = time), { count: 3, derivative: derivative[3], breaks });
          let sum = 0;
          for (let k = 0; k < near.weights.length; k++)
            for (let at = rowStart[row]; at < rowStart[row + 1]; at++)
              sum += near.weights[k] * weights[at] * values[near.first + k][columnIndex[at]];
          return sum;
        });
      });
    },
  };
}
