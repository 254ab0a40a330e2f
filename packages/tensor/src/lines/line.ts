import { denseMatrix, identityMatrix, multiply, type DenseMatrix } from "@rbf/linalg";

/** The basis functions that do not vanish at a point, from `first` on. Row k holds their k-th derivatives. */
export interface Jet {
  readonly first: number;
  readonly rows: readonly Float64Array[];
}

/** A space of functions on [−1, 1], each given by `size` numbers. */
export interface Line {
  readonly size: number;
  /** Turns those numbers into coefficients of the basis, where they are not that already. */
  readonly coefficients?: DenseMatrix;
  at(s: number, order: number): Jet;
}

/** A line whose numbers are values at nodes, the two ends among them. */
export interface NodalLine extends Line {
  readonly nodes: Float64Array;
  /** From values to a derivative at the nodes. */
  derivative(order: number): DenseMatrix;
}

/** The matrix from a line's numbers to one derivative at some points. */
export function lineMatrix(line: Line, points: ArrayLike<number>, order: number): DenseMatrix {
  const basis = denseMatrix(points.length, line.coefficients?.rows ?? line.size);
  for (let i = 0; i < points.length; i++) {
    const { first, rows } = line.at(points[i], order);
    rows[order].forEach((value, k) => (basis.data[i + (first + k) * basis.rows] = value));
  }
  return line.coefficients ? multiply(basis, line.coefficients) : basis;
}

export function nodal(line: Line, nodes: Float64Array): NodalLine {
  const known: DenseMatrix[] = [identityMatrix(nodes.length)];
  return { ...line, nodes, derivative: (order) => (known[order] ??= lineMatrix(line, nodes, order)) };
}

export const entry = ({ rows, data }: DenseMatrix, i: number, j: number): number => data[i + j * rows];
export const productOf = (counts: readonly number[]): number => counts.reduce((product, n) => product * n, 1);

/** Applies one matrix along each axis of an array whose first axis runs fastest. A missing matrix leaves its axis alone. */
export function alongAxes(
  matrices: readonly (DenseMatrix | undefined)[],
  values: Float64Array,
  shape: readonly number[],
): Float64Array {
  let [data, before] = [values, 1];
  shape.forEach((count, axis) => {
    const matrix = matrices[axis];
    const slabs = data.length / (before * count);
    if (matrix && before === 1) data = multiply(matrix, { rows: count, columns: slabs, data }).data;
    else if (matrix) {
      const result = new Float64Array(before * matrix.rows * slabs);
      for (let k = 0; k < slabs; k++) {
        const slab = {
          rows: before,
          columns: count,
          data: data.subarray(k * before * count, (k + 1) * before * count),
        };
        result.set(multiply(slab, matrix, { b: true }).data, k * before * matrix.rows);
      }
      data = result;
    }
    before *= matrix?.rows ?? count;
  });
  return data;
}

/** Every choice of one entry from each list, with the first running fastest. */
export function lattice(axes: readonly ArrayLike<number>[]): number[][] {
  return axes.reduce<number[][]>(
    (points, axis) => Array.from(axis).flatMap((s) => points.map((point) => [...point, s])),
    [[]],
  );
}
