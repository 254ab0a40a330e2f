import { errorScales, rootMeanSquare, unknown, type Field } from "@rbf/core";
import { gaussLegendre } from "@rbf/numerics";
import { lattice, productOf } from "../lines/line.js";
import { latticeReaders } from "./field.js";
import type { OnBlock } from "./scope.js";
import { Stations } from "./stations.js";

/** The middle and the length of spans of time, which crowd where the field's own times do. */
function spansOf([start, end]: readonly [number, number], own: Float64Array = new Float64Array(0)): number[][] {
  const stride = Math.ceil(own.length / 12);
  const even = Array.from({ length: 9 }, (_, k) => start + ((end - start) * k) / 8);
  const edges = [...new Set([...even, ...own.filter((t, k) => k % stride === 0 && t > start && t < end)])].sort(
    (a, b) => a - b,
  );
  return edges.slice(1).map((to, k) => [0.47 * edges[k] + 0.53 * to, to - edges[k]]);
}

/** The measure of error that `solve` uses, on a product of Gauss points. There a product field is read axis by axis. */
export function distanceOn(
  { problem, block }: OnBlock,
  counts: readonly number[],
  field: Field,
  better: Field,
): number {
  const rules = counts.map((count) => gaussLegendre(count + 3));
  const axes = rules.map(({ points }) => points.map((share) => 2 * share - 1));
  const references = lattice(axes);
  const areas = lattice(rules.map(({ weights }) => weights)).map(
    (own, i) => productOf(own) * block.density(references[i]),
  );
  const spans = problem.time ? spansOf(problem.time, better.times) : [[0, 1]];

  const valuesOf = (given: Field): Float64Array => {
    const slowly = (): ((time: number) => Float64Array) => {
      const { points } = new Stations(block, references);
      const placed = (time: number): Float64Array =>
        Float64Array.from(
          references.flatMap((at, i) => [...points.subarray(i * at.length, (i + 1) * at.length), time]),
        );
      return (time) =>
        given.values([unknown(problem.unknowns[0])], { points: problem.time ? placed(time) : points })[0];
    };
    const read = latticeReaders.get(given)?.(axes) ?? slowly();
    const all = new Float64Array(spans.length * areas.length);
    spans.forEach(([time], k) => all.set(read(time), k * areas.length));
    return all;
  };
  const [misses, wanted] = [field, better].map(valuesOf);
  const weights = new Float64Array(wanted.length);
  for (let i = 0; i < weights.length; i++) {
    weights[i] = areas[i % areas.length] * spans[Math.floor(i / areas.length)][1];
    misses[i] -= wanted[i];
  }
  const error = rootMeanSquare(misses, weights);
  return error / errorScales(problem, [wanted], weights, [error])[0];
}
