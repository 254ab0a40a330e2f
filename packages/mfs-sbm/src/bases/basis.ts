import type { Domain } from "@rbf/core";
import type { MultiIndex } from "@rbf/kernels";
import { denseMatrix, dot, type DenseMatrix } from "@rbf/linalg";

/** One component of a field, or one of its derivatives. */
export interface Part {
  readonly component: number;
  readonly derivative: MultiIndex;
}

/** Functions whose sums make a field. */
export interface Basis {
  readonly size: number;
  readonly dimension: number;
  /** For each part, a matrix with a row for each member and a column for each point. */
  tabulate(parts: readonly Part[], points: Float64Array): DenseMatrix[];
  /** The parts of one sum, where there is a quicker way than by tables. Undefined where there is none. */
  sum?(coefficients: Float64Array, parts: readonly Part[], points: Float64Array): Float64Array[] | undefined;
  /** Its sums cost less than a product with a stored table. */
  readonly collapses?: boolean;
}

/** A function of place, as one column for each part. */
export type Evaluate = (parts: readonly Part[], points: Float64Array) => Float64Array[];

/** The centre and the unit of length that kernels see, so that units and offsets never change an answer. */
export interface Frame {
  readonly dimension: number;
  readonly centre: Float64Array;
  /** No two points of the domain are further apart. */
  readonly length: number;
}

export function frameOf({ dimension, bounds, size }: Domain): Frame {
  return { dimension, centre: Float64Array.from(bounds.from, (low, k) => (low + bounds.to[k]) / 2), length: size };
}

export const along = (...axes: number[]): MultiIndex => [0, 1, 2].map((k) => axes.filter((axis) => axis === k).length);
export const valueParts = (components: number): Part[] =>
  Array.from({ length: components }, (_, component) => ({ component, derivative: along() }));
export const gradientParts = (dimension: number, component = 0): Part[] =>
  Array.from({ length: dimension }, (_, axis) => ({ component, derivative: along(axis) }));
export const orderOfPart = ({ derivative }: Part): number => derivative.reduce((sum, n) => sum + n, 0);
export const pointAt = (points: Float64Array, dimension: number, i: number): Float64Array =>
  points.subarray(i * dimension, (i + 1) * dimension);

/** Tabulates a few points at a time, so that the tables stay small. `use` gets the index of the first. */
export function inBatches(
  basis: Basis,
  parts: readonly Part[],
  points: Float64Array,
  use: (tables: DenseMatrix[], first: number) => void,
): void {
  const { dimension, size } = basis;
  const batch = basis.collapses ? Infinity : Math.ceil(2e5 / (size * parts.length + 1));
  for (let first = 0; first * dimension < points.length; first += batch)
    use(basis.tabulate(parts, points.subarray(first * dimension, (first + batch) * dimension)), first);
}

function contract({ rows, columns, data }: DenseMatrix, coefficients: Float64Array, out: Float64Array, at = 0): void {
  for (let i = 0; i < columns; i++) out[at + i] = dot(coefficients, data.subarray(i * rows, (i + 1) * rows));
}

export function sumOf(basis: Basis, coefficients: Float64Array): Evaluate {
  return (parts, points) => {
    const quick = basis.sum?.(coefficients, parts, points);
    if (quick) return quick;
    const columns = parts.map(() => new Float64Array(points.length / basis.dimension));
    inBatches(basis, parts, points, (tables, first) =>
      tables.forEach((table, k) => contract(table, coefficients, columns[k], first)),
    );
    return columns;
  };
}

export function added(...terms: readonly Evaluate[]): Evaluate {
  return (parts, points) =>
    terms
      .map((term) => term(parts, points))
      .reduce((sum, columns) => sum.map((column, k) => column.map((value, i) => value + columns[k][i])));
}

/** Sums at points that stay the same. From the second call on, it keeps the tables. */
export function samplerOf(
  basis: Basis,
  parts: readonly Part[],
  points: Float64Array,
): (coefficients: Float64Array) => Float64Array[] {
  let tables: DenseMatrix[] | undefined;
  let calls = 0;
  return (coefficients) => {
    if (calls++ === 0 || basis.collapses) return sumOf(basis, coefficients)(parts, points);
    tables ??= basis.tabulate(parts, points);
    return tables.map((table) => {
      const column = new Float64Array(table.columns);
      contract(table, coefficients, column);
      return column;
    });
  };
}

/** The members of several bases, one basis after the other. */
export function joined(...bases: readonly Basis[]): Basis {
  if (bases.length === 1) return bases[0];
  const starts = bases.map((_, k) => bases.slice(0, k).reduce((sum, { size }) => sum + size, 0));
  const size = bases.reduce((sum, basis) => sum + basis.size, 0);
  const { dimension } = bases[0];
  return {
    size,
    dimension,
    collapses: bases.some(({ collapses }) => collapses),
    tabulate(parts, points) {
      const tables = parts.map(() => denseMatrix(size, points.length / dimension));
      bases.forEach((basis, b) =>
        basis.tabulate(parts, points).forEach(({ rows, columns, data }, k) => {
          for (let i = 0; i < columns; i++)
            tables[k].data.set(data.subarray(i * rows, (i + 1) * rows), i * size + starts[b]);
        }),
      );
      return tables;
    },
    sum: (coefficients, parts, points) =>
      added(...bases.map((basis, b) => sumOf(basis, coefficients.subarray(starts[b], starts[b] + basis.size))))(
        parts,
        points,
      ),
  };
}

/** A few given functions as a basis. */
export function basisOf(dimension: number, members: readonly Evaluate[]): Basis {
  return {
    size: members.length,
    dimension,
    tabulate(parts, points) {
      const columns = members.map((member) => member(parts, points));
      return parts.map((_, k) => denseMatrix(members.length, points.length / dimension, (j, i) => columns[j][k][i]));
    },
  };
}
