import { RbfError } from "@rbf/core";
import { engine, withScratch, type Engine } from "../engine/engine.js";
import { checkLength, estimateNorm } from "../linear-solver.js";
import { solveTriangles, type DenseFactors } from "./lu.js";
import { checkSquare, oneNorm, type DenseMatrix } from "./matrix.js";
import { half, leafSize, substitute, transposed, upper } from "./triangular.js";

export interface CholeskyFactors extends DenseFactors {
  /** U⁻ᵀ B, where A = UᵀU: the squared norm of a column is bᵀA⁻¹b. */
  solveHalf(b: DenseMatrix): DenseMatrix;
  /** The diagonal of A⁻¹, for about the work of the factorisation. */
  inverseDiagonal(): Float64Array;
}

/** The upper triangle of C −= AᵀA, for a `depth` by n matrix A. Both have columns `step` apart. */
function subtractGram(on: Engine, n: number, depth: number, a: number, c: number, step: number): void {
  if (n <= 8 * leafSize) return on.multiply(n, n, depth, -1, a, step, 1, a, 1, step, c, step);
  const left = half(n);
  subtractGram(on, left, depth, a, c, step);
  on.multiply(left, n - left, depth, -1, a, step, 1, a + left * step, 1, step, c + left * step, step);
  subtractGram(on, n - left, depth, a + left * step, c + left * (step + 1), step);
}

const indefinite = (): RbfError => new RbfError("singular", "The matrix is not positive definite.");

function factor(on: Engine, n: number, a: number, step: number): void {
  if (n <= leafSize) {
    const triangle = transposed(upper(a, step));
    for (let j = 0; j < n; j++) {
      const column = a + j * step;
      substitute(j, on.heap, triangle, on.heap, column);
      const pivot = on.heap[column + j] - on.dot(j, column, column);
      if (!(pivot > 0)) throw indefinite();
      on.heap[column + j] = Math.sqrt(pivot);
    }
    return;
  }
  const top = half(n);
  factor(on, top, a, step);
  on.solveTriangular(top, transposed(upper(a, step)), n - top, a + top * step, step);
  subtractGram(on, n - top, top, a + top * step, a + top * (step + 1), step);
  factor(on, n - top, a + top * (step + 1), step);
}

function factorsOf({ rows: n, data }: DenseMatrix): Float64Array {
  const { lapack } = engine();
  if (lapack) {
    const factors = data.slice();
    if (lapack.cholesky(n, factors) >= 0) throw indefinite();
    return factors;
  }
  return withScratch(n * n, (on, offset) => {
    on.heap.set(data, offset);
    factor(on, n, offset, n);
    return on.heap.slice(offset, offset + n * n);
  });
}

/** The squared norms of the columns of U⁻ᵀ, a block at a time. A column is zero above its diagonal entry. */
function inverseDiagonal(factors: Float64Array, n: number): Float64Array {
  const width = Math.min(n, 16 * leafSize);
  return withScratch(n * (n + width), (on, offset) => {
    const diagonal = new Float64Array(n);
    const block = offset + n * n;
    on.heap.set(factors, offset);
    for (let first = 0; first < n; first += width) {
      const [rows, count] = [n - first, Math.min(width, n - first)];
      on.heap.fill(0, block, block + rows * count);
      for (let j = 0; j < count; j++) on.heap[block + j * (rows + 1)] = 1;
      on.solveTriangular(rows, transposed(upper(offset + first * (n + 1), n)), count, block, rows);
      for (let j = 0; j < count; j++) diagonal[first + j] = on.dot(rows, block + j * rows, block + j * rows);
    }
    return diagonal;
  });
}

/** Cholesky factors of a symmetric positive definite matrix. */
export function cholesky(matrix: DenseMatrix): CholeskyFactors {
  checkSquare(matrix);
  const n = matrix.rows;
  const size = oneNorm(matrix);
  const factors = factorsOf(matrix);
  const triangles = [transposed(upper(0, n)), upper(0, n)];
  const solve = (b: Float64Array): Float64Array => {
    checkLength(b, n);
    const x = b.slice();
    for (const t of triangles) substitute(n, factors, t, x);
    return x;
  };
  const solveWith = (count: number) => (b: DenseMatrix) => {
    checkSquare({ rows: n, columns: b.rows });
    return solveTriangles(factors, triangles.slice(0, count), b);
  };
  return {
    solve,
    solveHalf: solveWith(1),
    solveMany: solveWith(2),
    inverseDiagonal: () => inverseDiagonal(factors, n),
    condition: () => size * estimateNorm(n, solve, solve),
  };
}
