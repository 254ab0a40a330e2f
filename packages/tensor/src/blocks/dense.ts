import { denseMatrix, lu, type DenseMatrix, type LinearSolver } from "@rbf/linalg";
import { productOf } from "../lines/line.js";
import type { ReferenceTerm } from "./stations.js";

/** Some rows of a matrix. Along each axis, a station reads one row of that axis's matrices. */
interface RowSet {
  readonly terms: readonly ReferenceTerm[];
  /** Where the row of each station goes. */
  readonly rows: ArrayLike<number>;
  readonly along: readonly { readonly picks: ArrayLike<number>; matrix(order: number): DenseMatrix }[];
}

/** The full matrix, each of whose rows is a weighted sum of Kronecker products. Zero weights cost nothing. */
export function assemble(sets: readonly RowSet[], height: number, shape: readonly number[]): DenseMatrix {
  const matrix = denseMatrix(height, productOf(shape));
  const { data } = matrix;
  const [n0, n1 = 1, n2 = 1] = shape;
  const unit: DenseMatrix = { rows: 1, columns: 1, data: Float64Array.of(1) };
  for (const { terms, rows, along } of sets) {
    const [p0, p1, p2] = [0, 1, 2].map((axis) => along[axis]?.picks ?? new Int32Array(rows.length));
    for (const { orders, weights } of terms) {
      const [a, b, c] = [0, 1, 2].map((axis) => along[axis]?.matrix(orders[axis]) ?? unit);
      const factors = new Float64Array(rows.length);
      const active = new Int32Array(rows.length);
      for (let outer = 0; outer < n1 * n2; outer++) {
        const [atB, atC] = [(outer % n1) * b.rows, Math.floor(outer / n1) * c.rows];
        let count = 0;
        for (let i = 0; i < rows.length; i++) {
          factors[i] = weights[i] * b.data[p1[i] + atB] * c.data[p2[i] + atC];
          if (factors[i] !== 0) active[count++] = i;
        }
        for (let j = 0; j < n0; j++) {
          const column = (j + n0 * outer) * height;
          const atA = j * a.rows;
          for (let k = 0; k < count; k++) {
            const i = active[k];
            data[column + rows[i]] += factors[i] * a.data[p0[i] + atA];
          }
        }
      }
    }
  }
  return matrix;
}

/** LU factors after each row is scaled to a largest entry of 1. The matrix is overwritten. */
export function scaledSolver(matrix: DenseMatrix): LinearSolver {
  const { rows, data } = matrix;
  const largest = new Float64Array(rows);
  for (let at = 0; at < data.length; at += rows)
    for (let i = 0; i < rows; i++) largest[i] = Math.max(largest[i], Math.abs(data[at + i]));
  const scales = largest.map((size) => 1 / (size || 1));
  for (let at = 0; at < data.length; at += rows) for (let i = 0; i < rows; i++) data[at + i] *= scales[i];
  const factors = lu(matrix);
  return { solve: (b) => factors.solve(b.map((value, i) => value * scales[i])), condition: () => factors.condition() };
}
