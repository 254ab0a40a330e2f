// The span of the kernel of W₂ᵐ at the nodes is a space of splines of degree 2m − 1. We work with those, for the
// kernel's own Gram matrix is singular to double precision from a few dozen nodes on.
import { invalid } from "@rbf/core";
import { denseMatrix, lu, multiply, type DenseMatrix } from "@rbf/linalg";
import { scaledSolver } from "../blocks/dense.js";
import { entry, lineMatrix, type Line } from "../lines/line.js";
import { chebyshevLine } from "../lines/polynomials.js";
import { splineLine } from "./splines.js";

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

/**
 * The cardinal functions. A function's numbers are the data of the first `leading` conditions, its values at the nodes,
 * and the data of the other conditions. The data are met by the polynomial of lowest degree, and the rest by the kernel.
 */
export function kernelLine(kernel: LineKernel, leading = 0): Line {
  const { smoothness: m, nodes, conditions } = kernel;
  const [n, q] = [nodes.length, conditions.length];
  const splines = splineLine(Float64Array.of(-1, ...nodes, 1), 2 * m - 1);
  const ends = endConditions(kernel);
  const [values, closing] = [lineMatrix(splines, nodes, 0), multiply(ends, endJets(splines, m))];
  const solver = scaledSolver(
    denseMatrix(n + 2 * m, n + 2 * m, (i, j) => (i < n ? entry(values, i, j) : entry(closing, i - n, j))),
  );

  const ofPolynomials = multiply(ends, endJets(chebyshevLine(2 * m), m));
  const degrees = reduced(
    conditions.map((_, i) => Array.from({ length: 2 * m }, (__, j) => entry(ofPolynomials, i, j))),
  ).pivots;
  const lifting = q > 0 ? lu(denseMatrix(q, q, (i, j) => entry(ofPolynomials, i, degrees[j]))) : undefined;

  const coefficients = denseMatrix(n + 2 * m, n + q);
  for (let j = 0; j < n + q; j++) {
    const right = new Float64Array(n + 2 * m);
    if (j >= leading && j < leading + n) right[j - leading] = 1;
    else {
      const own = j < leading ? j : j - n;
      lifting?.solve(Float64Array.from(conditions, (_, i) => Number(i === own))).forEach((share, k) => {
        for (let i = 0; i < 2 * m; i++) right[n + i] += share * entry(ofPolynomials, i, degrees[k]);
      });
    }
    coefficients.data.set(solver.solve(right), j * coefficients.rows);
  }
  return { size: n + q, coefficients, at: splines.at };
}

/** The condition that holds one derivative at one end. */
export const endCondition = (m: number, side: number, order: number): number[] =>
  Array.from({ length: 2 * m }, (_, j) => Number(j === side * m + order));
