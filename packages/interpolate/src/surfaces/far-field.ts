// Quick sums of many splines in a plane. In each square cell, the centres of the nine cells round it are summed
// directly. The sum of the rest is smooth there, and is kept as a Chebyshev series.
import { kernelTerms } from "@rbf/kernels";
import { denseMatrix, multiply, radialSums, type RadialTerms } from "@rbf/linalg";
import { boxOf, sidesOf } from "../data/axes.js";
import { allIndices, gather, subset, type Samples } from "../data/samples.js";
import type { Expansion } from "./expansion.js";

/** Terms fall by 3 + √8 each, so that the last is near rounding. */
const terms = 16;
const centresPerCell = 64;
/** With fewer centres, the nine near cells hold too many of them for the series to pay. */
const leastCentres = 2000;

export type Sums = (points: Float64Array) => Float64Array;

interface Cell {
  readonly near: RadialTerms;
  readonly weights: Float64Array;
  /** For each column, the coefficients with x's degree running fastest. */
  readonly series: Float64Array[];
}

function chebyshev(t: number, out: Float64Array): void {
  out[0] = 1;
  out[1] = t;
  for (let k = 2; k < terms; k++) out[k] = 2 * t * out[k - 1] - out[k - 2];
}

/** Undefined where it would not pay. Cells are made as they are needed, and a value never depends on the other points. */
export function farFieldSums({ kernel, epsilon, weights, series }: Expansion, samples: Samples): Sums | undefined {
  const { count, columns, points: centres } = samples;
  if (
    samples.dimension !== 2 ||
    count < leastCentres ||
    kernel.hasShape ||
    !kernel.form ||
    samples.directions ||
    series
  )
    return undefined;
  const box = boxOf(centres, 2);
  const sides = sidesOf(box);
  const side = (Math.max(...sides) / Math.round(Math.sqrt(count / centresPerCell))) * (1 + 1e-9);
  const [across, up] = sides.map((length) => Math.floor(length / side) + 1);
  const along = (points: Float64Array, i: number, axis: number): number =>
    (points[2 * i + axis] - box.low[axis]) / side;
  const angle = (k: number): number => (Math.PI * (k + 0.5)) / terms;
  const transform = denseMatrix(terms, terms, (degree, k) => ((degree ? 2 : 1) * Math.cos(degree * angle(k))) / terms);

  const cells: Cell[] = [];
  function makeCell(corner: readonly number[]): Cell {
    const isNear = (i: number): boolean =>
      corner.every((at, axis) => Math.abs(along(centres, i, axis) - at - 0.5) < 1.5);
    const [near, far] = [true, false].map((wanted) =>
      subset(
        { ...samples, values: weights },
        allIndices(count).filter((i) => isNear(i) === wanted),
      ),
    );
    const nodes = new Float64Array(2 * terms * terms).map((_, at) => {
      const [axis, node] = [at % 2, at >> 1];
      return (
        box.low[axis] +
        side * (corner[axis] + (1 + Math.cos(angle(axis ? Math.floor(node / terms) : node % terms))) / 2)
      );
    });
    const sums = radialSums(kernelTerms(kernel, epsilon, far.points, 2), far.values, nodes);
    const seriesOf = (c: number): Float64Array => {
      const values = denseMatrix(terms, terms, (i, j) => sums[(i + j * terms) * columns + c] ?? 0);
      return multiply(multiply(transform, values), transform, { b: true }).data;
    };
    return {
      near: kernelTerms(kernel, epsilon, near.points, 2),
      weights: near.values,
      series: Array.from({ length: columns }, (_, c) => seriesOf(c)),
    };
  }

  const [tx, ty] = [new Float64Array(terms), new Float64Array(terms)];
  function sumsIn(index: number, points: Float64Array): Float64Array {
    const corner = [index % across, Math.floor(index / across)];
    const cell = (cells[index] ??= makeCell(corner));
    const sums = new Float64Array((points.length / 2) * columns);
    sums.set(radialSums(cell.near, cell.weights, points));
    for (let i = 0; 2 * i < points.length; i++) {
      chebyshev(2 * (along(points, i, 0) - corner[0]) - 1, tx);
      chebyshev(2 * (along(points, i, 1) - corner[1]) - 1, ty);
      for (let c = 0; c < columns; c++) {
        const coefficients = cell.series[c];
        for (let j = 0; j < terms; j++) {
          let row = 0;
          for (let k = 0; k < terms; k++) row += coefficients[j * terms + k] * tx[k];
          sums[i * columns + c] += row * ty[j];
        }
      }
    }
    return sums;
  }

  return (points) => {
    const groups = new Map<number, number[]>();
    for (let i = 0; 2 * i < points.length; i++) {
      const [x, y] = [Math.floor(along(points, i, 0)), Math.floor(along(points, i, 1))];
      const index = x >= 0 && x < across && y >= 0 && y < up ? x + across * y : -1;
      if (!groups.get(index)?.push(i)) groups.set(index, [i]);
    }
    const result = new Float64Array((points.length / 2) * columns);
    for (const [index, members] of groups) {
      const some = gather(points, 2, members);
      const sums =
        index < 0 ? radialSums(kernelTerms(kernel, epsilon, centres, 2), weights, some) : sumsIn(index, some);
      for (let at = 0; at < sums.length; at++)
        result[members[Math.floor(at / columns)] * columns + (at % columns)] = sums[at];
    }
    return result;
  };
}
