import { checkHomogeneous } from "@rbf/collocation";
import {
  constant,
  differentiate,
  spaceOrder,
  substituteVariables,
  variable,
  type Posed,
  type Request,
  type Warning,
} from "@rbf/core";
import { dominantEigenpairs, maxNorm, multiply, multiplyVector, norm, scaled, type LinearSolver } from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import { scaledSolver } from "../blocks/dense.js";
import type { OnBlock } from "../blocks/scope.js";
import { Imposed, named, Stations } from "../blocks/stations.js";
import { alongAxes, lineMatrix } from "../lines/line.js";
import { lagrangeLine, lobattoNodes } from "../lines/polynomials.js";
import type { Discretised } from "./collocation.js";

interface Modes {
  readonly eigenvalues: Float64Array;
  readonly vectors: readonly Float64Array[];
  readonly solver: LinearSolver;
  readonly warnings: readonly Warning[];
}

/** About the gap between the lowest eigenvalues: stiffness over mass, at the size of the block. */
function naturalScale({ problem, block, rules }: OnBlock, name: string): number {
  const sizeOf = (parts: Imposed[], pick: (imposed: Imposed) => Imposed["equation"]["residual"]): number =>
    Math.max(
      ...parts.flatMap((part) =>
        new Imposed({ ...part.equation, residual: pick(part) }, part.stations)
          .operator(named(name, 0))
          .map(({ orders, weights }) => maxNorm(weights) * 1.5 ** spaceOrder([orders[0], orders[1], 0, 0])),
      ),
      0,
    );
  const inner = [
    new Imposed(
      problem.equations[0],
      new Stations(block, [
        [-0.5, 0.1],
        [0.1, 0.5],
        [0.5, -0.4],
      ]),
    ),
  ];
  const rim = rules.flatMap(({ conditions }, face) => {
    const middle = [0, 1].map((axis) => (axis === face >> 1 ? 2 * (face % 2) - 1 : 0));
    return conditions.map((condition) => new Imposed(condition, new Stations(block, [middle], face)));
  });
  for (const parts of [inner, ...rim.map((part) => [part])]) {
    const mass = sizeOf(parts, ({ equation }) => differentiate(equation.residual, variable(name)));
    if (mass > 0) return sizeOf(parts, ({ equation }) => equation.residual) / mass;
  }
  return 1;
}

/** A spurious mode lives in the highest degrees. A true one has less than this share there. */
const mostTail = 0.2;

/** The wanted eigenpairs, or nothing if the grid resolves too few. Each mode's value of largest size at the nodes is 1. */
export function modesOf(posed: OnBlock, system: Discretised, request: Request): Modes | undefined {
  const { problem } = posed;
  const { name, count, near } = problem.eigen as NonNullable<Posed["eigen"]>;
  checkHomogeneous(problem);
  // The shift stands a little off, for `near` may itself be an eigenvalue.
  const shift = near - 0.731 * naturalScale(posed, name);
  const solver = scaledSolver(system.matrix((formula) => substituteVariables(formula, { [name]: constant(shift) })));
  const mass = system.matrix((formula) => differentiate(formula, variable(name)));
  if (mass.rows < 3 * count) return undefined;
  const apply = (x: Float64Array): Float64Array => scaled(solver.solve(multiplyVector(mass, x)), -1);
  const random = seededRandom(request.seed, 1);
  const pairs = dominantEigenpairs(apply, {
    count: count + 3,
    start: () => apply(Float64Array.from({ length: mass.rows }, () => random.normal())),
    tolerance: Math.max(1e-11, Math.min(1e-8, request.tol / 100)),
    tick: () => request.tick({ stage: "modes", nodes: mass.rows }),
  });

  const sizes = system.lines.map(({ size }) => size);
  const shape = system.lines.map(({ size, coefficients }) => coefficients?.rows ?? size);
  const toValues = system.lines.map((line, axis) => lineMatrix(line, lobattoNodes(shape[axis]), 0));
  const toSeries = toValues.map((matrix) => multiply(lagrangeLine(lobattoNodes(matrix.rows)).coefficients, matrix));
  const isResolved = (vector: Float64Array): boolean => {
    const series = alongAxes(toSeries, vector, sizes);
    const tail = series.filter((_, j) => j % shape[0] >= shape[0] - 2 || j >= shape[0] * (shape[1] - 2));
    return norm(tail) < mostTail * norm(series);
  };
  const found = pairs
    .map(({ real, imaginary, vector }) => ({
      value: shift + real / (real ** 2 + imaginary ** 2),
      imaginary: Math.abs(imaginary) / (real ** 2 + imaginary ** 2),
      vector: system.whole(vector),
    }))
    .filter(({ vector }) => isResolved(vector))
    .sort((a, b) => Math.hypot(a.value - near, a.imaginary) - Math.hypot(b.value - near, b.imaginary))
    .slice(0, count)
    .sort((a, b) => a.value - b.value);
  if (found.length < count) return undefined;

  const eigenvalues = Float64Array.from(found, ({ value }) => value);
  const complex = {
    code: "complex-eigenvalues",
    message: "Some of the eigenvalues are complex. Only their real parts are given.",
  };
  return {
    eigenvalues,
    solver,
    vectors: found.map(({ vector }) =>
      scaled(vector, 1 / alongAxes(toValues, vector, sizes).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))),
    ),
    warnings: found.some(({ imaginary }) => imaginary > 1e-3 * maxNorm(eigenvalues)) ? [complex] : [],
  };
}
