import { denseMatrix, type DenseMatrix } from "@rbf/linalg";
import { along, inBatches, type Basis, type Part } from "./bases/basis.js";

/** Linear equations for a field, each at one of some points. */
export interface Rows {
  readonly points: Float64Array;
  /** The point of each row, in ascending order. */
  readonly sites: Int32Array;
  readonly parts: readonly Part[];
  /** For each part, its coefficient in each row. */
  readonly coefficients: readonly Float64Array[];
}

/** The left sides, from the field's parts at the points. */
export function applyRows({ sites, coefficients }: Rows, columns: readonly Float64Array[]): Float64Array {
  const sides = new Float64Array(sites.length);
  columns.forEach((column, k) => {
    for (let row = 0; row < sides.length; row++) sides[row] += coefficients[k][row] * column[sites[row]];
  });
  return sides;
}

/** The rows applied to each member of a basis, above `spare` rows of zeros. */
export function rowMatrix(rows: Rows, basis: Basis, tick?: () => void, spare = 0): DenseMatrix {
  const { sites, parts, points, coefficients } = rows;
  const { size } = basis;
  const matrix = denseMatrix(sites.length + spare, size);
  const line = new Float64Array(size);
  let row = 0;
  inBatches(basis, parts, points, (tables, first) => {
    tick?.();
    for (; row < sites.length && sites[row] < first + tables[0].columns; row++) {
      line.fill(0);
      for (let k = 0; k < tables.length; k++) {
        const [factor, { data }, at] = [coefficients[k][row], tables[k], (sites[row] - first) * size];
        if (factor !== 0) for (let j = 0; j < size; j++) line[j] += factor * data[at + j];
      }
      for (let j = 0; j < size; j++) matrix.data[row + j * matrix.rows] = line[j];
    }
  });
  return matrix;
}

/** Δ − shift, or with a Poisson's ratio Navier's Δ + ∇ div / (1 − 2ν). */
export interface Operator {
  readonly shift: number;
  readonly poissonRatio?: number;
}

export const componentsOf = ({ poissonRatio }: Operator, dimension: number): number =>
  poissonRatio === undefined ? 1 : dimension;

/** The operator at each point, with a point's components together. */
export function operatorRows(operator: Operator, dimension: number, points: Float64Array): Rows {
  const { shift, poissonRatio } = operator;
  const components = componentsOf(operator, dimension);
  const sites = new Int32Array((points.length / dimension) * components).map((_, row) => Math.floor(row / components));
  const terms = new Map<string, { part: Part; column: Float64Array }>();
  const add = (equation: number, component: number, axes: number[], factor: number): void => {
    const part = { component, derivative: along(...axes) };
    const key = JSON.stringify(part);
    const term = terms.get(key) ?? { part, column: new Float64Array(sites.length) };
    for (let row = equation; row < sites.length; row += components) term.column[row] += factor;
    terms.set(key, term);
  };
  for (let i = 0; i < components; i++) {
    if (shift !== 0) add(i, i, [], -shift);
    for (let k = 0; k < dimension; k++) {
      add(i, i, [k, k], 1);
      if (poissonRatio !== undefined) add(i, k, [i, k], 1 / (1 - 2 * poissonRatio));
    }
  }
  const all = [...terms.values()];
  return { points, sites, parts: all.map(({ part }) => part), coefficients: all.map(({ column }) => column) };
}
