import { addScaled, cholesky, denseMatrix, multiply, type DenseMatrix } from "@rbf/linalg";
import { allIndices } from "../data/samples.js";

/** Samples that fix the polynomial, one for each independent member of it, and the basis that is 1 at one of them. */
export interface Anchors {
  readonly anchors: Int32Array;
  readonly others: Int32Array;
  /** The Lagrange polynomials at the other samples, a column for each anchor. */
  readonly lagrange: DenseMatrix;
  /** Their coefficients. */
  readonly coefficients: DenseMatrix;
}

/** Polynomials are of size 1, and one with less than this left over is a combination of the others. */
const leastPivot = 1e-10;

/** Elimination on the columns of P with the largest entry as the pivot, which spreads the anchors out. */
export function chooseAnchors(polynomials: DenseMatrix): Anchors {
  const { rows, columns } = polynomials;
  // Each column of P has a column of the identity below it, which records the combinations.
  const work = Array.from({ length: columns }, (_, j) => {
    const column = new Float64Array(rows + columns);
    column.set(polynomials.data.subarray(j * rows, (j + 1) * rows));
    return column.fill(1, rows + j, rows + j + 1);
  });
  const anchors: number[] = [];
  const independent = work.filter((column) => {
    let best = 0;
    for (let i = 1; i < rows; i++) if (Math.abs(column[i]) > Math.abs(column[best])) best = i;
    const pivot = column[best];
    if (!(Math.abs(pivot) > leastPivot)) return false;
    for (let i = 0; i < column.length; i++) column[i] /= pivot;
    for (const other of work) if (other !== column) addScaled(other, -other[best], column);
    return anchors.push(best);
  });
  const isAnchor = new Set(anchors);
  const others = allIndices(rows).filter((i) => !isAnchor.has(i));
  return {
    anchors: Int32Array.from(anchors),
    others,
    lagrange: denseMatrix(others.length, anchors.length, (i, j) => independent[j][others[i]]),
    coefficients: denseMatrix(columns, anchors.length, (i, j) => independent[j][rows + i]),
  };
}

export const rowsOf = ({ rows, columns, data }: DenseMatrix, some: Int32Array): DenseMatrix =>
  denseMatrix(some.length, columns, (i, j) => data[some[i] + j * rows]);

/** Least squares for each column of values. In the anchors' basis the normal equations are well conditioned. */
export function fitPolynomial(polynomials: DenseMatrix, values: DenseMatrix): DenseMatrix {
  const { anchors, others, lagrange, coefficients } = chooseAnchors(polynomials);
  const normal = addTimes(
    denseMatrix(anchors.length, anchors.length, (i, j) => +(i === j)),
    1,
    lagrange,
    lagrange,
    true,
  );
  const sides = addTimes(rowsOf(values, anchors), 1, lagrange, rowsOf(values, others), true);
  return multiply(coefficients, cholesky(normal).solveMany(sides));
}

/** C + factor A B in place, with A transposed on request. It returns C. */
export function addTimes(
  c: DenseMatrix,
  factor: number,
  a: DenseMatrix,
  b: DenseMatrix,
  transposed = false,
): DenseMatrix {
  if (a.data.length > 0 && b.data.length > 0) addScaled(c.data, factor, multiply(a, b, { a: transposed }).data);
  return c;
}
