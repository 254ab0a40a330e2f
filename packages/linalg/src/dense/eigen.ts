import { EigenvalueDecomposition } from "ml-matrix";
import { checkSquare, type DenseMatrix } from "./matrix.js";
import { fromMlMatrix, toMlMatrix } from "./ml-matrix.js";

/** Of a complex pair, one column is the real part of the eigenvector and the other its imaginary part. */
export interface Eigensystem {
  readonly real: readonly number[];
  readonly imaginary: readonly number[];
  readonly vectors: DenseMatrix;
}

/** All eigenvalues and eigenvectors of a small matrix, in no particular order. */
export function eigensystem(matrix: DenseMatrix): Eigensystem {
  checkSquare(matrix);
  const found = new EigenvalueDecomposition(toMlMatrix(matrix));
  return {
    real: found.realEigenvalues,
    imaginary: found.imaginaryEigenvalues,
    vectors: fromMlMatrix(found.eigenvectorMatrix),
  };
}
