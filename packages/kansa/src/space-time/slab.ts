// One least-squares solve for the whole history over a span of time.
import {
  evaluateAt,
  formatPoint,
  invalid,
  noDerivative,
  orderInTime,
  ruleFor,
  sourceOf,
  spaceOrder,
  termsOf,
  apply,
  constant,
  type Derivative,
  type Domain,
  type Equation,
  type Expression,
  type Field,
  type Path,
  type Posed,
  type Sites,
} from "@rbf/core";
import { concatenate, denseMatrix, dot, leastSquares, type LeastSquares, type LeastSquaresOptions } from "@rbf/linalg";
import { spanOf } from "@rbf/numerics";
import type { SpaceTimeBasis } from "./bases.js";

/** Where each kind of row is imposed. Points have the problem's coordinates, with t counted from the slab's start. */
export interface SpaceTimeSites {
  readonly interior: Float64Array;
  readonly wall: { readonly points: Float64Array; readonly normals: Float64Array; readonly pieces: Int32Array };
  /** At t = 0. A steady problem has none. */
  readonly base?: Float64Array;
  /** The length and the time over which the solution varies. Each row is divided by its size at these. */
  readonly scales?: { readonly length: number; readonly time: number };
}

export interface Slab {
  readonly start: number;
  readonly basis: SpaceTimeBasis;
  readonly coefficients: Float64Array;
}

/** Rows that say: the sum of coefficient times derivative is `side`. */
interface Rows {
  /** With t counted from the slab's start. */
  readonly points: Float64Array;
  readonly terms: readonly { readonly derivative: Derivative; readonly coefficients: Float64Array }[];
  readonly side: Float64Array;
}

/** The sites with t counted from 0, where they were counted from `start`. */
const shifted = (problem: Posed, points: Float64Array, start: number): Float64Array =>
  problem.time ? points.map((value, i) => ((i + 1) % problem.coordinates.length ? value : value + start)) : points;

/** Slabs in the order of time, as one function. */
export function slabField({ coordinates, time }: Posed, slabs: readonly Slab[]): Field {
  const width = coordinates.length;
  const starts = [...slabs.map(({ start }) => start), Infinity];
  const row = new Float64Array(slabs.reduce((most, { basis }) => Math.max(most, basis.count), 0));
  return {
    values: (quantities, { points }) =>
      quantities.map(({ derivative }) =>
        new Float64Array(points.length / width).map((_, i) => {
          const t = time ? points[(i + 1) * width - 1] : 0;
          const { start, basis, coefficients } = slabs[spanOf(starts, t)];
          basis.evaluate(points.subarray(i * width), t - start, derivative, row);
          return dot(coefficients, row);
        }),
      ),
  };
}

const derivativeAt = (problem: Posed, slab: Slab, derivative: Derivative, points: Float64Array): Float64Array =>
  slabField(problem, [slab]).values([{ name: problem.unknowns[0], derivative }], { points })[0];

export const valuesOf = (problem: Posed, slab: Slab, local: Float64Array, derivative = noDerivative): Float64Array =>
  derivativeAt(problem, slab, derivative, shifted(problem, local, slab.start));

/** The equation, the conditions and the start values, which come from the slab `before` if there is one. */
export function rowsOf(problem: Posed, sites: SpaceTimeSites, start: number, before?: Slab): Rows[] {
  const { coordinates, boundary, equations, initial, unknowns } = problem;
  const { dimension, pieces } = problem.domain as Domain;
  const { interior, wall, base, scales = { length: 1, time: 1 } } = sites;
  const width = coordinates.length;
  const evaluate = (formulas: Expression[], at: Sites, path: Path): Float64Array[] => {
    const points = shifted(problem, at.points, start);
    const columns = evaluateAt(formulas, coordinates, { ...at, points });
    for (const column of columns) {
      const i = column.findIndex((value) => !Number.isFinite(value));
      if (i < 0) continue;
      throw invalid(`This is ${column[i]} at ${formatPoint(points.subarray(i * width, (i + 1) * width))}.`, { path });
    }
    return columns;
  };
  const weighed = ({ points, terms, side }: Rows): Rows => {
    const units = terms.map(({ derivative }) => scales.length ** spaceOrder(derivative) * scales.time ** derivative[3]);
    const sizes = side.map((_, i) => Math.max(...terms.map((term, k) => Math.abs(term.coefficients[i]) / units[k])));
    const divided = (column: Float64Array): Float64Array => column.map((value, i) => value / (sizes[i] || 1));
    return {
      points,
      terms: terms.map((term) => ({ ...term, coefficients: divided(term.coefficients) })),
      side: divided(side),
    };
  };
  const imposed = ({ residual, path }: Equation, at: Sites): Rows => {
    const terms = termsOf(residual);
    const formulas = [apply("-", constant(0), sourceOf(residual)), ...terms.map((term) => term.coefficient)];
    const [side, ...columns] = evaluate(formulas, at, path);
    const { points } = at;
    return {
      points,
      side,
      terms: terms.map(({ unknown: { derivative } }, k) => ({ derivative, coefficients: columns[k] })),
    };
  };

  const rules = pieces.map((piece) => ruleFor(boundary, piece));
  const conditions = boundary.flatMap((rule) => {
    const own = (values: Float64Array, stride: number): Float64Array =>
      values.filter((_, at) => rules[wall.pieces[Math.floor(at / stride)]] === rule);
    const at = { points: own(wall.points, width), normals: own(wall.normals, dimension) };
    return rule.conditions.map((condition) => imposed(condition, at));
  });
  const starts = initial
    .filter(({ order }) => order < orderInTime(equations, unknowns[0], start))
    .map(({ order, value, path }): Rows => {
      if (!base) throw invalid("A transient problem needs sites on the base.");
      const derivative: Derivative = [0, 0, 0, order];
      const side = before
        ? derivativeAt(problem, before, derivative, shifted(problem, base, start))
        : evaluate([value], { points: base }, path)[0];
      return { points: base, side, terms: [{ derivative, coefficients: side.map(() => 1) }] };
    });
  return [imposed(equations[0], { points: interior }), ...conditions, ...starts].map(weighed);
}

export function factorRows(
  { coordinates, time }: Posed,
  groups: readonly Rows[],
  basis: SpaceTimeBasis,
  options: LeastSquaresOptions,
): LeastSquares {
  const width = coordinates.length;
  const matrix = denseMatrix(sidesOf(groups).length, basis.count);
  const [member, sum] = [new Float64Array(basis.count), new Float64Array(basis.count)];
  let row = 0;
  for (const { points, terms, side } of groups) {
    for (let i = 0; i < side.length; i++, row++) {
      if (row % 256 === 0) options.tick?.(0);
      sum.fill(0);
      for (const { derivative, coefficients } of terms) {
        basis.evaluate(points.subarray(i * width), time ? points[(i + 1) * width - 1] : 0, derivative, member);
        for (let j = 0; j < sum.length; j++) sum[j] += coefficients[i] * member[j];
      }
      for (let j = 0; j < sum.length; j++) matrix.data[row + j * matrix.rows] = sum[j];
    }
  }
  return leastSquares(matrix, options);
}

export const sidesOf = (groups: readonly Rows[]): Float64Array => concatenate(groups.map(({ side }) => side));

/** The root mean square of what a slab leaves over in some rows, in the unit of the unknown. */
export function residualOf(problem: Posed, slab: Slab, groups: readonly Rows[]): number {
  let [sum, count] = [0, 0];
  for (const { points, terms, side } of groups) {
    const columns = terms.map(({ derivative }) => valuesOf(problem, slab, points, derivative));
    side.forEach(
      (wanted, i) => (sum += terms.reduce((r, term, k) => r + term.coefficients[i] * columns[k][i], -wanted) ** 2),
    );
    count += side.length;
  }
  return Math.sqrt(sum / count);
}

/** Solves a linear problem in one slab, with the caller's own basis and sites, by pivoted least squares. */
export function collocateSpaceTime(
  problem: Posed,
  basis: SpaceTimeBasis,
  sites: SpaceTimeSites,
): { field: Field; rank: number } {
  if (problem.features.has("nonlinear") || problem.unknowns.length > 1 || !problem.domain)
    throw invalid("Space-time collocation needs one linear equation on a domain.");
  const start = problem.time?.[0] ?? 0;
  const rows = rowsOf(problem, sites, start);
  const solver = factorRows(problem, rows, basis, { rankTolerance: 1e-15 });
  return {
    field: slabField(problem, [{ start, basis, coefficients: solver.solve(sidesOf(rows)) }]),
    rank: solver.rank,
  };
}
