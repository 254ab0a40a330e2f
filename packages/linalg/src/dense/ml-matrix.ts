import { Matrix, type AbstractMatrix } from "ml-matrix";
import { denseMatrix, type DenseMatrix } from "./matrix.js";

export function fromMlMatrix(matrix: AbstractMatrix): DenseMatrix {
  return denseMatrix(matrix.rows, matrix.columns, (i, j) => matrix.get(i, j));
}

export function toMlMatrix({ rows, columns, data }: DenseMatrix): Matrix {
  const matrix = new Matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.set(i, j, data[i + j * rows]);
  return matrix;
}
