import { addScaled, denseMatrix, multiply, multiplyVector, type DenseMatrix, type LinearSolver } from "@rbf/linalg";
import { scaledSolver } from "../blocks/dense.js";
import { Imposed, named, Stations, weightsAlong } from "../blocks/stations.js";
import type { Grid } from "../grids/grid.js";
import { gridSolver } from "../grids/separable.js";
import { entry, lattice, lineMatrix, type NodalLine } from "../lines/line.js";
import { chebyshevLine, lagrangeLine } from "../lines/polynomials.js";

/** A₂u″ + A₁u′ + A₀u = f(t), for the values at the nodes of a grid. */
export interface Pencil {
  /** Σ rates[r]·A_r, to multiply by and to solve with. */
  product(rates: readonly number[]): (x: Float64Array) => Float64Array;
  solver(rates: readonly number[], tick?: () => void): LinearSolver;
  load(time: number): Float64Array;
}

/** The equation at each inner node, with whatever derivatives the lines have. */
export function pointwise(grid: Grid): Pencil {
  return {
    product(rates) {
      const operator = grid.operator(0, [], rates);
      return (x) => grid.apply(operator, x);
    },
    solver: (rates, tick) => gridSolver(grid, grid.operator(0, [], rates), tick),
    load: (time) => grid.gather(({ imposed }) => imposed.source(named("t", time))).map((value) => -value),
  };
}

/**
 * The values, their integral and their second integral, each less its straight line through the two ends. That removes
 * the two constants of integration, and leaves one row for each inner node.
 */
function integrals({ nodes, size: n }: NodalLine): DenseMatrix[] {
  // ∫Tₖ = Tₖ₊₁/(2k + 2) − Tₖ₋₁/(2k − 2), but for the first two.
  const once = (count: number): DenseMatrix =>
    denseMatrix(count + 1, count, (i, k) =>
      i === k + 1 ? (k === 0 ? 1 : 1 / (2 * i)) : i === k - 1 && i > 0 ? -1 / (2 * i) : 0,
    );
  const unbent = denseMatrix(n - 2, n, (i, j) =>
    j === 0 ? (nodes[i + 1] - 1) / 2 : j === n - 1 ? -(nodes[i + 1] + 1) / 2 : Number(j === i + 1),
  );
  const first = multiply(once(n), lagrangeLine(nodes).coefficients);
  const atNodes = (series: DenseMatrix): DenseMatrix =>
    multiply(unbent, multiply(lineMatrix(chebyshevLine(series.rows), nodes, 0), series));
  return [unbent, atNodes(first), atNodes(multiply(once(n + 1), first))];
}

/** In 2D, the equation of each inner line integrated twice along it, by parts. */
export function integrated(grid: Grid): Pencil {
  const { posed, lines, size } = grid;
  const [along, across] = lines;
  const [n, m] = grid.shape;
  const stations = new Stations(posed.block, lattice([along.nodes, across.nodes.subarray(1, -1)]));
  const imposed = new Imposed(posed.problem.equations[0], stations);
  const leading = weightsAlong(imposed.operator(), 0, 2, stations.count);
  const [unbent, once, twice] = integrals(along);
  const onLine = (values: Float64Array, k: number): Float64Array =>
    values.slice((k - 1) * n, k * n).map((value, j) => value / leading[(k - 1) * n + j]);

  const matrixOf = (rates: readonly number[]): DenseMatrix => {
    const matrix = grid.matrix(
      grid.groups.map((group, g) => (g === 0 ? [] : group.imposed.operator(undefined, rates))),
    );
    for (const { orders, weights } of imposed.operator(undefined, rates)) {
      const other = across.derivative(orders[1]);
      for (let k = 1; k < m - 1; k++) {
        // ∬ a u″ = a u − 2∫ a′ u + ∬ a″ u, and ∬ a u′ = ∫ a u − ∬ a′ u.
        const a = onLine(weights, k);
        const slope = (order: number): Float64Array =>
          multiplyVector(
            along.derivative(order),
            a.map((v) => v - a[0]),
          );
        const parts: [DenseMatrix, number, Float64Array][] =
          orders[0] === 0
            ? [[twice, 1, a]]
            : orders[0] === 1
              ? [
                  [once, 1, a],
                  [twice, -1, slope(1)],
                ]
              : [
                  [unbent, 1, a],
                  [once, -2, slope(1)],
                  [twice, 1, slope(2)],
                ];
        const { data } = denseMatrix(n - 2, n, (i, j) =>
          parts.reduce((sum, [integral, sign, factor]) => sum + sign * entry(integral, i, j) * factor[j], 0),
        );
        for (let l = 0; l < m; l++) {
          const share = entry(other, k, l);
          for (let j = 0; share !== 0 && j < n; j++) {
            const at = 1 + k * n + (j + l * n) * size;
            for (let i = 0; i < n - 2; i++) matrix.data[at + i] += share * data[i + j * (n - 2)];
          }
        }
      }
    }
    return matrix;
  };
  return {
    product(rates) {
      const matrix = matrixOf(rates);
      return (x) => multiplyVector(matrix, x);
    },
    solver: (rates) => scaledSolver(matrixOf(rates)),
    load(time) {
      const supply = named("t", time);
      const all = grid.gather((group, g) => (g === 0 ? new Float64Array(0) : group.imposed.source(supply)));
      const source = imposed.source(supply);
      for (let k = 1; k < m - 1; k++)
        addScaled(all.subarray(1 + k * n, (k + 1) * n - 1), 1, multiplyVector(twice, onLine(source, k)));
      return all.map((value) => -value);
    },
  };
}

/** Whether the equation can be integrated along each line: it is finite at the ends too, and of order 2 throughout. */
export function isIntegrable({ posed: { problem, block }, lines }: Grid): boolean {
  const stations = new Stations(block, lattice([lines[0].nodes, lines[1].nodes.subarray(1, -1)]));
  const imposed = new Imposed(problem.equations[0], stations);
  const formulas = [problem.equations[0].residual, ...imposed.terms.map(({ coefficient }) => coefficient)];
  const columns = stations.evaluator(formulas)(named("t", problem.time?.[1] ?? 0));
  if (!columns.every((column) => column.every(Number.isFinite))) return false;
  const leading = weightsAlong(imposed.operator(), 0, 2, stations.count);
  return leading.every((weight) => weight / leading[0] > 1e-3 && weight / leading[0] < 1e3);
}
