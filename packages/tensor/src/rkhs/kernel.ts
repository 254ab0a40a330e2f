// The span of the kernel of W₂ᵐ at the nodes is a space of splines of degree 2m − 1. We work with those, for the
// kernel's own Gram matrix is singular to double precision from a few dozen nodes on.
import { invalid } from "@rbf/core";
import { denseMatrix, lu, multiply, multiplyVector, type DenseMatrix } from "@rbf/linalg";
import { scaledSolver } from "../blocks/dense.js";
import { entry, lineMatrix, type Line } from "../lines/line.js";
import { chebyshevLine } from "../lines/polynomials.js";
import { integratedSplineLine, splineLine } from "./splines.js";

/** A kernel on [−1, 1], with derivatives by that coordinate. */
export interface LineKernel {
  readonly smoothness: number;
  /** Ascending, without the ends. */
  readonly nodes: Float64Array;
  /** Each has 2m factors: of the derivatives from order 0 to m − 1 at the low end, then of those at the high end. */
  readonly conditions: readonly (readonly number[])[];
  /** The length, in this coordinate, that counts as 1 in the inner product. */
  readonly unit: number;
}

/** Gauss-Jordan elimination, taking columns from the left: the reduced rows and their pivot columns. */
function reduced(given: readonly (readonly number[])[]): { rows: number[][]; pivots: number[] } {
  const rows = given.map((row) => row.map((value) => value / (Math.max(...row.map(Math.abs)) || 1)));
  const pivots: number[] = [];
  for (let j = 0; j < rows[0]?.length && pivots.length < rows.length; j++) {
    const r = pivots.length;
    const sizes = rows.map((row, i) => (i < r ? 0 : Math.abs(row[j])));
    const best = sizes.indexOf(Math.max(...sizes));
    if (sizes[best] < 1e-11) continue;
    const pivot = rows[best].map((value) => value / rows[best][j]);
    [rows[best], rows[r]] = [rows[r], pivot];
    rows.forEach((row, i) => (rows[i] = i === r ? row : row.map((value, k) => value - row[j] * pivot[k])));
    pivots.push(j);
  }
  return { rows, pivots };
}

/** The derivatives from order 0 to 2m − 1 of a line's basis, at the low end and then at the high end. */
function endJets(line: Line, m: number): DenseMatrix {
  const orders = Array.from({ length: 2 * m }, (_, order) => lineMatrix(line, [-1, 1], order));
  return denseMatrix(4 * m, line.size, (i, j) => entry(orders[i % (2 * m)], Number(i >= 2 * m), j));
}

/** The stated conditions, then the natural ones that complete them to 2m, as rows on `endJets`. */
function endConditions({ smoothness: m, conditions, unit }: LineKernel): DenseMatrix {
  const { rows, pivots } = reduced(conditions);
  if (pivots.length < conditions.length) throw invalid("The boundary conditions repeat or contradict each other.");
  const stated = conditions.map((factors) =>
    [0, m].flatMap((at) => [...factors.slice(at, at + m), ...new Array<number>(m).fill(0)]),
  );
  // Integrating the inner product by parts leaves end terms, which vanish for every jet that the conditions allow.
  const natural = Array.from({ length: 2 * m }, (_, free) => free)
    .filter((free) => !pivots.includes(free))
    .map((free) => {
      const row = new Array<number>(4 * m).fill(0);
      [free, ...pivots].forEach((column, k) => {
        const [share, i] = [k === 0 ? 1 : -rows[k - 1][free], column % m];
        const flux = share * (-1) ** (m - 1 - i) * unit ** (2 * m - 1);
        if (column >= m) row[4 * m - 1 - i] += flux;
        else [row[i], row[2 * m - 1 - i]] = [share * unit ** (2 * i), -flux];
      });
      return row;
    });
  const all = [...stated, ...natural];
  return denseMatrix(2 * m, 4 * m, (i, j) => all[i][j]);
}

/** The splines that hold the kernel's span, and the 2m rows that pick it out of them. */
interface KernelSpace {
  readonly splines: Line;
  /** The matrix whose first rows are given, one for each node, and whose others are the conditions at the ends. */
  closed(rows: DenseMatrix): DenseMatrix;
  /** What those others must equal. The data are met by the polynomial of lowest degree, and the rest by the kernel. */
  closingValues(data: Float64Array): Float64Array;
}

/** `order` is that of the equation that the splines are to solve, if any. */
export function kernelSpace(kernel: LineKernel, order = 0): KernelSpace {
  const { smoothness: m, nodes, conditions } = kernel;
  const [n, q] = [nodes.length, conditions.length];
  const breaks = Float64Array.of(-1, ...nodes, 1);
  const splines = order > 0 ? integratedSplineLine(breaks, 2 * m - 1, order) : splineLine(breaks, 2 * m - 1);
  const ends = endConditions(kernel);
  const [closing, ofPolynomials] = [splines, chebyshevLine(2 * m)].map((line) => multiply(ends, endJets(line, m)));
  const { pivots: degrees } = reduced(
    conditions.map((_, i) => Array.from({ length: 2 * m }, (__, j) => entry(ofPolynomials, i, j))),
  );
  const lowest = (rows: number): DenseMatrix => denseMatrix(rows, q, (i, j) => entry(ofPolynomials, i, degrees[j]));
  return {
    splines,
    closed: (rows) =>
      denseMatrix(n + 2 * m, n + 2 * m, (i, j) => (i < n ? entry(rows, i, j) : entry(closing, i - n, j))),
    closingValues: (data) => multiplyVector(lowest(2 * m), lu(lowest(q)).solve(data)),
  };
}

/**
 * The cardinal functions. A function's numbers are the data of the first `leading` conditions, its values at the nodes,
 * and the data of the other conditions.
 */
export function kernelLine(kernel: LineKernel, leading = 0): Line {
  const { nodes, conditions } = kernel;
  const { splines, closed, closingValues } = kernelSpace(kernel);
  const n = nodes.length;
  const solver = scaledSolver(closed(lineMatrix(splines, nodes, 0)));
  const coefficients = denseMatrix(splines.size, n + conditions.length);
  for (let j = 0; j < coefficients.columns; j++) {
    const right = new Float64Array(splines.size);
    if (j >= leading && j < leading + n) right[j - leading] = 1;
    else right.set(closingValues(Float64Array.from(conditions, (_, i) => Number(i === (j < leading ? j : j - n)))), n);
    coefficients.data.set(solver.solve(right), j * splines.size);
  }
  return { size: coefficients.columns, coefficients, at: splines.at };
}

/** The condition that holds one derivative at one end. */
export const endCondition = (m: number, side: number, order: number): number[] =>
  Array.from({ length: 2 * m }, (_, j) => Number(j === side * m + order));
