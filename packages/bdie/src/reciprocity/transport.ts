// What steady and unsteady transport and the vorticity of a flow share: Δu = b, with b = capacity·∂u/∂t + lower terms.
import { addScaled, denseMatrix, lu, multiply, multiplyVector, type DenseMatrix } from "@rbf/linalg";
import type { Reciprocity } from "./operators.js";

interface Terms {
  capacity(t: number): Float64Array;
  lower(t: number, u: Float64Array): Float64Array;
  /** A fresh matrix, which the caller may change. */
  lowerJacobian(t: number, u: Float64Array): DenseMatrix;
  /** One row for each vertex. */
  conditions(t: number, u: Float64Array, b: Float64Array): Float64Array;
  /** Those rows' derivatives by u, given that of b. */
  conditionJacobian(t: number, ofSource: DenseMatrix): DenseMatrix;
  /** u less a known harmonic part that the elements could not follow. */
  regular?(t: number, u: Float64Array): Float64Array;
  /** The terms are linear in u. */
  readonly isLinear: boolean;
  /** Only the source and the boundary data change with time. */
  readonly isFrozen: boolean;
}

export interface Transport extends Terms {
  residual(t: number, u: Float64Array, b: Float64Array): Float64Array;
  jacobian(t: number, ofSource: DenseMatrix): DenseMatrix;
}

const columnsOf = ({ rows, data }: DenseMatrix, from: number, to: number): DenseMatrix => ({
  rows,
  columns: to - from,
  data: data.subarray(from * rows, to * rows),
});

/** Adds diag(factors)·`from` to the last rows of `to`, with one factor for each row of `to`. */
export function addScaledRows(to: DenseMatrix, factors: Float64Array, from: DenseMatrix): DenseMatrix {
  const skipped = to.rows - from.rows;
  for (let j = 0; j < to.columns; j++) {
    for (let i = skipped; i < to.rows; i++)
      to.data[i + j * to.rows] += factors[i] * from.data[i - skipped + j * from.rows];
  }
  return to;
}

export function addDiagonal(matrix: DenseMatrix, factor: number, entries: Float64Array): DenseMatrix {
  entries.forEach((entry, i) => (matrix.data[i + i * matrix.rows] += factor * entry));
  return matrix;
}

/** The inner rows u = B u_rim + S b are solved for the inner b once, so that no Jacobian needs a full product. */
export function transportOf({ inner: { onBoundary, onSource } }: Reciprocity, terms: Terms): Transport {
  const { rows: inner, columns: count } = onSource;
  const rim = count - inner;
  const factors = lu(columnsOf(onSource, rim, count));
  const laplacian = factors.solveMany(
    denseMatrix(inner, count, (i, j) => (j < rim ? -onBoundary.data[i + j * inner] : Number(i === j - rim))),
  );
  const spill = factors.solveMany(columnsOf(onSource, 0, rim));
  return {
    ...terms,
    residual(t, u, b) {
      const rows = addScaled(
        multiplyVector(laplacian, terms.regular?.(t, u) ?? u),
        -1,
        multiplyVector(spill, b.subarray(0, rim)),
      );
      const all = new Float64Array(count);
      all.set(terms.conditions(t, u, b));
      all.set(addScaled(rows, -1, b.subarray(rim)), rim);
      return all;
    },
    jacobian(t, ofSource) {
      const top = terms.conditionJacobian(t, ofSource).data;
      const spilt = multiply(
        spill,
        denseMatrix(rim, count, (i, j) => ofSource.data[i + j * count]),
      ).data;
      const matrix = denseMatrix(count, count);
      for (let j = 0; j < count; j++) {
        matrix.data.set(top.subarray(j * rim, (j + 1) * rim), j * count);
        for (let i = 0, at = rim + j * count; i < inner; i++, at++) {
          matrix.data[at] = laplacian.data[i + j * inner] - spilt[i + j * inner] - ofSource.data[at];
        }
      }
      return matrix;
    },
  };
}

/** Remembers the latest result, for data that many calls in a row ask for at one time. */
export function latest<Result>(compute: (t: number) => Result): (t: number) => Result {
  let known: { t: number; result: Result } | undefined;
  return (t) => (known?.t === t ? known : (known = { t, result: compute(t) })).result;
}
