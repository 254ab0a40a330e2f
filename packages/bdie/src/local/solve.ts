import { RbfError, type Posed } from "@rbf/core";
import {
  addScaled,
  dominantEigenpairs,
  maxNorm,
  multiplySparse,
  scaled,
  sparseLu,
  type LinearSolver,
  type SparseMatrix,
} from "@rbf/linalg";
import { seededRandom } from "@rbf/numerics";
import type { LocalSystem } from "./assemble.js";

export function factor({ space }: LocalSystem, matrix: SparseMatrix, tick: () => void): LinearSolver {
  return sparseLu(matrix, { places: { points: space.homes, dimension: 2 }, tick });
}

/** With fluxes alone: pins the last node, and gives its freedom to a uniform source that mops up the discrete imbalance. */
export function solveFloating(system: LocalSystem, tick: () => void): Float64Array {
  const { matrix, right, isEquation } = system;
  const pin = system.space.neighborhoods.cloud.nodes.count - 1;
  const values = matrix.values.slice();
  // A row's first entry is its own node's.
  values[matrix.rowStart[pin]] *= 2;
  const solver = factor(system, { ...matrix, values }, tick);
  const [solution, response] = [solver.solve(right), solver.solve(isEquation)];
  return addScaled(solution, -solution[pin] / response[pin], response);
}

/** The eigenpairs of (A + λ M) u = 0 nearest to the one asked for, in rising order, by shift and invert. */
export function solveModes(
  system: LocalSystem,
  { count, near }: NonNullable<Posed["eigen"]>,
  seed: number,
  tick: () => void,
): { eigenvalues: Float64Array; modes: Float64Array[]; skew: number } {
  const { matrix, weight, isEquation } = system;
  if (!weight) throw new RbfError("singular", "The eigenvalue's coefficient is zero everywhere.");
  const ones = multiplySparse(
    weight,
    isEquation.map(() => 1),
  );
  // The shift stays a little off the target, which may be an eigenvalue itself.
  const typical = 1 / (maxNorm(ones) * system.space.neighborhoods.cloud.shape.measure);
  const shift = near - 0.0137 * typical;
  const solver = factor(system, { ...matrix, values: addScaled(matrix.values.slice(), shift, weight.values) }, tick);
  const random = seededRandom(seed);
  const pairs = dominantEigenpairs((x) => solver.solve(multiplySparse(weight, x)), {
    count: count + 2,
    start: () => ones.map(() => random.uniform() - 0.5),
    tick,
  })
    .map(({ real, imaginary, vector }) => {
      const squared = real ** 2 + imaginary ** 2;
      return { value: shift - real / squared, imaginary: imaginary / squared, vector };
    })
    .sort((a, b) => Math.abs(a.value - near) - Math.abs(b.value - near))
    .slice(0, count)
    .sort((a, b) => a.value - b.value);
  const eigenvalues = Float64Array.from(pairs, ({ value }) => value);
  return {
    eigenvalues,
    modes: pairs.map(({ vector }) =>
      scaled(vector, 1 / vector.reduce((most, v) => (Math.abs(v) > Math.abs(most) ? v : most))),
    ),
    skew: Math.max(...pairs.map(({ imaginary }) => Math.abs(imaginary))) / Math.max(typical, maxNorm(eigenvalues)),
  };
}
