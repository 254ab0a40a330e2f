// Double sine series on a square twice as wide as the domain. Each term is an eigenfunction of the Laplacian.
import type { Domain } from "@rbf/core";
import { denseMatrix, dot, multiply, type DenseMatrix } from "@rbf/linalg";
import { frameOf, pointAt, type Basis, type Part } from "./basis.js";

export interface Square {
  readonly centre: ArrayLike<number>;
  /** Half its width: the unit in which it is [−1, 1]². */
  readonly unit: number;
}

export function squareAround(domain: Domain): Square {
  const { from, to } = domain.bounds;
  return { centre: frameOf(domain).centre, unit: Math.max(to[0] - from[0], to[1] - from[1]) };
}

export const eigenvalueOf = (n: number): number => ((n * Math.PI) / 2) ** 2;

/** A derivative of sin(nπ(x + 1)/2) along one axis, with a row for each n and a column for each point. */
export function sineTable(
  { centre, unit }: Square,
  terms: number,
  points: Float64Array,
  axis: number,
  order = 0,
): DenseMatrix {
  const table = denseMatrix(terms, points.length / 2);
  const factors = Float64Array.from({ length: terms }, (_, n) => (((n + 1) * Math.PI) / 2 / unit) ** order);
  for (let i = 0; i < table.columns; i++) {
    const angle = (Math.PI / 2) * ((points[2 * i + axis] - centre[axis]) / unit + 1);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    let [re, im] = [[1, 0, -1, 0][order % 4], [0, 1, 0, -1][order % 4]];
    for (let n = 0; n < terms; n++) {
      const next = re * cos - im * sin;
      im = re * sin + im * cos;
      re = next;
      table.data[n + i * terms] = factors[n] * im;
    }
  }
  return table;
}

/** A source about each centre, as the product of one series in x and one in y. Each has a column for each centre. */
type Bumps = readonly [DenseMatrix, DenseMatrix];

/** Smoothed delta functions, whose term n has the weight `weightOf(n, centre)`. */
export function bumpsAt(
  square: Square,
  terms: number,
  centres: Float64Array,
  weightOf: (n: number, centre: number) => number,
): Bumps {
  const [x, y] = [0, 1].map((axis) => {
    const table = sineTable(square, terms, centres, axis);
    return {
      ...table,
      data: table.data.map((value, at) => value * weightOf((at % terms) + 1, Math.floor(at / terms))),
    };
  });
  return [x, y];
}

/** The solutions of (Δ − shift)u = bump. Any sum of them collapses into one double series. */
export function responseBasis(square: Square, [x, y]: Bumps, shift: number): Basis {
  const { rows: terms, columns: size } = x;
  const gains = denseMatrix(
    terms,
    terms,
    (n, m) => -1 / ((eigenvalueOf(n + 1) + eigenvalueOf(m + 1)) / square.unit ** 2 + shift),
  );
  const seriesAt = (parts: readonly Part[], points: Float64Array): ((source: DenseMatrix) => Float64Array[]) => {
    const tables = parts.map(({ derivative }) =>
      [0, 1].map((axis) => sineTable(square, terms, points, axis, derivative[axis])),
    );
    return (source) => {
      const series = { ...source, data: source.data.map((value, at) => value * gains.data[at]) };
      return tables.map(([across, up]) => {
        const { data, columns } = multiply(series, up);
        return new Float64Array(columns).map((_, i) => dot(pointAt(data, terms, i), pointAt(across.data, terms, i)));
      });
    };
  };
  return {
    size,
    dimension: 2,
    collapses: true,
    tabulate(parts, points) {
      const evaluate = seriesAt(parts, points);
      const members = Array.from({ length: size }, (_, j) =>
        evaluate(denseMatrix(terms, terms, (n, m) => x.data[n + j * terms] * y.data[m + j * terms])),
      );
      return parts.map((_, k) => denseMatrix(size, points.length / 2, (j, i) => members[j][k][i]));
    },
    sum(coefficients, parts, points) {
      const weighted = denseMatrix(terms, size, (n, j) => x.data[n + j * terms] * coefficients[j]);
      return seriesAt(parts, points)(multiply(weighted, y, { b: true }));
    },
  };
}
