import { invalid } from "@rbf/core";
import { sparseMatrix, type DenseMatrix, type SparseMatrix } from "@rbf/linalg";

/** Rows of numbers, or a matrix of `@rbf/linalg`. */
export type MatrixInput = readonly ArrayLike<number>[] | DenseMatrix | SparseMatrix;

/** Minimise ½ xᵀ·hessian·x − loadᵀx. */
export interface QuadraticProgram {
  readonly hessian: MatrixInput;
  readonly load: ArrayLike<number>;
  /** matrix·x = values */
  readonly equalities?: { readonly matrix: MatrixInput; readonly values: ArrayLike<number> };
  /** matrix·x ≤ values */
  readonly inequalities?: { readonly matrix: MatrixInput; readonly values: ArrayLike<number> };
  /** One bound for all entries, or one for each. An infinite one is none. */
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
}

export type ConstraintKind = "equalities" | "inequalities" | "lower" | "upper";

/** Σ weights·x[columns] is `value`, or at most that. */
export interface Constraint {
  readonly kind: ConstraintKind;
  readonly index: number;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
  readonly value: number;
}

export const nameOf = ({ kind, index }: Constraint): string => `${kind}[${index}]`;

export function sideOf({ columns, weights }: Constraint, x: Float64Array): number {
  return weights.reduce((sum, weight, at) => sum + weight * x[columns[at]], 0);
}

/** vector += factor·normal, in place. */
export function addNormal(vector: Float64Array, factor: number, { columns, weights }: Constraint): Float64Array {
  weights.forEach((weight, at) => (vector[columns[at]] += factor * weight));
  return vector;
}

export function readMatrix(given: MatrixInput, rows: number, columns: number, path: string[]): SparseMatrix {
  const fits =
    "rows" in given
      ? given.rows === rows && given.columns === columns
      : given.length === rows && given.every(({ length }) => length === columns);
  if (!fits) throw invalid(`This must have ${rows} rows of ${columns} numbers.`, { path });
  const matrix =
    "rowStart" in given
      ? given
      : sparseMatrix(rows, columns, (i, add) => {
          for (let j = 0; j < columns; j++) {
            const value = "data" in given ? given.data[i + j * rows] : given[i][j];
            if (value !== 0) add(j, value);
          }
        });
  if (!matrix.values.every(Number.isFinite)) throw invalid("An entry is not a finite number.", { path });
  return matrix;
}

export function readVector(given: ArrayLike<number>, path: string[]): Float64Array {
  const vector = Float64Array.from(given);
  const bad = vector.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw invalid("This is not a finite number.", { path: [...path, bad] });
  return vector;
}

export function readConstraints(program: QuadraticProgram, n: number): Constraint[] {
  const general = (["equalities", "inequalities"] as const).flatMap((kind) => {
    const given = program[kind];
    if (!given) return [];
    const values = readVector(given.values, [kind, "values"]);
    const matrix = readMatrix(given.matrix, values.length, n, [kind, "matrix"]);
    return Array.from(values, (value, index) => {
      const [from, to] = matrix.rowStart.subarray(index);
      return {
        kind,
        index,
        value,
        columns: matrix.columnIndex.subarray(from, to),
        weights: matrix.values.subarray(from, to),
      };
    });
  });
  const bounds = (["lower", "upper"] as const).flatMap((kind) => {
    const [given, sign] = [program[kind], kind === "lower" ? -1 : 1];
    if (given === undefined) return [];
    const values = typeof given === "number" ? Array<number>(n).fill(given) : Array.from(given);
    if (values.length !== n || values.some((value) => !(sign * value > -Infinity)))
      throw invalid(`This must be one number, or ${n} of them.`, { path: [kind] });
    return values.flatMap((value, index) =>
      Number.isFinite(value)
        ? { kind, index, value: sign * value, columns: Int32Array.of(index), weights: Float64Array.of(sign) }
        : [],
    );
  });
  return [...general, ...bounds];
}
