import { evaluateAt, rootMeanSquare, sourceOf, weightedMean, withTime, type Posed } from "@rbf/core";
import { spanOf } from "./knots.js";

const samples = 2000;

/**
 * Whether ascending nodes on a line miss most of the initial values or of a source, as they do a narrow pulse. Two
 * solves on such nodes can agree and both be wrong.
 */
export function missesData({ coordinates, equations, initial, time }: Posed, nodes: Float64Array): boolean {
  const [start, end] = time ?? [0, 0];
  const fine = new Float64Array(samples).map(
    (_, i) => nodes[0] + ((nodes[nodes.length - 1] - nodes[0]) * (i + 0.5)) / samples,
  );
  const ones = fine.map(() => 1);
  const data = [
    ...initial.map(({ value }) => ({ formula: value, t: start })),
    ...equations.flatMap(({ residual }) =>
      [0.13, 0.57, 0.91].map((share) => ({ formula: sourceOf(residual), t: start + share * (end - start) })),
    ),
  ];
  return data.some(({ formula, t }) => {
    const [seen, truth] = [nodes, fine].map(
      (xs) => evaluateAt([formula], coordinates, withTime({ points: xs }, 1, time && t))[0],
    );
    const misses = fine.map((x, k) => {
      const i = spanOf(nodes, x);
      return seen[i] + ((seen[i + 1] - seen[i]) * (x - nodes[i])) / (nodes[i + 1] - nodes[i]) - truth[k];
    });
    const mean = weightedMean(truth, ones);
    return rootMeanSquare(misses, ones) > 0.7 * rootMeanSquare(truth, ones, mean) + 1e-9 * Math.abs(mean);
  });
}
