// Three routes to the minimum under equalities: H x + Aᵀλ = b and A x = f.
import { invalid, isRbfError } from "@rbf/core";
import {
  addScaled,
  cholesky,
  denseMatrix,
  dot,
  lu,
  maxNorm,
  multiply,
  multiplySparse,
  multiplyVector,
  norm,
  scaled,
  sparseLu,
  sparseMatrix,
  toDense,
  transpose,
} from "@rbf/linalg";
import type { DenseMatrix, LinearSolver, SparseMatrix } from "@rbf/linalg";
import { addRow } from "../spaces/space.js";
import { addNormal, sideOf, type Constraint } from "./statement.js";

export const routes = ["coupled", "dual", "primal"] as const;
export type Route = (typeof routes)[number];

export interface Stationary {
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
}
export type EqualitySolver = (load: Float64Array, values: Float64Array) => Stationary;

/** Gram-Schmidt, twice over: extends an orthonormal basis unless the vector lies in it to within `share`. */
export function extend(basis: Float64Array[], vector: Float64Array, share = 1e-9): boolean {
  const rest = vector.slice();
  for (let pass = 0; pass < 2; pass++) for (const unit of basis) addScaled(rest, -dot(unit, rest), unit);
  const length = norm(rest);
  return length > share * norm(vector) && basis.push(scaled(rest, 1 / length)) > 0;
}

const columnsOf = (n: number, columns: readonly Float64Array[]): DenseMatrix =>
  denseMatrix(n, columns.length, (i, j) => columns[j][i]);

/** Z, whose columns complete an orthonormal basis, and ZᵀHZ. */
function nullSpace(hessian: SparseMatrix, range: readonly Float64Array[]): { z: DenseMatrix; reduced: DenseMatrix } {
  const [n, basis] = [hessian.rows, [...range]];
  // Some axis always has this much left, since their squares sum to the dimensions that are missing.
  for (let i = 0; i < n && basis.length < n; i++)
    extend(basis, new Float64Array(n).fill(1, i, i + 1), 0.5 / Math.sqrt(n));
  const free = basis.slice(range.length);
  const z = columnsOf(n, free);
  return {
    z,
    reduced: multiply(
      z,
      columnsOf(
        n,
        free.map((column) => multiplySparse(hessian, column)),
      ),
      { a: true },
    ),
  };
}

const isLarge = ({ rows, values }: SparseMatrix): boolean => rows > 200 && values.length < 0.05 * rows * rows;

function coupled(hessian: SparseMatrix, normals: readonly Float64Array[]): EqualitySolver {
  const n = hessian.rows;
  const size = maxNorm(hessian.values) || 1;
  const scales = Float64Array.from(normals, (normal) => size / maxNorm(normal));
  const { data } = toDense(hessian);
  const entry = (i: number, j: number): number =>
    i > j ? entry(j, i) : j < n ? data[i + j * n] : i < n ? scales[j - n] * normals[j - n][i] : 0;
  const factors = lu(denseMatrix(n + normals.length, n + normals.length, entry));
  return (load, values) => {
    const both = factors.solve(Float64Array.from([...load, ...scaled(values, scales)]));
    return { x: both.slice(0, n), multipliers: scaled(both.subarray(n), scales) };
  };
}

function dual(hessian: SparseMatrix, normals: readonly Float64Array[]): EqualitySolver {
  const factors: LinearSolver = isLarge(hessian) ? sparseLu(hessian) : lu(toDense(hessian));
  if (normals.length === 0) return (load, values) => ({ x: factors.solve(load), multipliers: values });
  const responses = normals.map((normal) => factors.solve(normal));
  const schur = lu(denseMatrix(normals.length, normals.length, (i, j) => dot(normals[i], responses[j])));
  return (load, values) => {
    const x = factors.solve(load);
    const multipliers = schur.solve(values.map((value, k) => dot(normals[k], x) - value));
    multipliers.forEach((multiplier, k) => addScaled(x, -multiplier, responses[k]));
    return { x, multipliers };
  };
}

function primal(
  hessian: SparseMatrix,
  normals: readonly Float64Array[],
  range: readonly Float64Array[],
): EqualitySolver {
  const q = columnsOf(hessian.rows, range);
  const r = denseMatrix(normals.length, normals.length, (i, j) => dot(range[i], normals[j]));
  const { z, reduced } = nullSpace(hessian, range);
  const [upper, lower, inner] = [r, transpose(r), reduced].map((matrix) =>
    matrix.rows > 0 ? lu(matrix) : { solve: (b: Float64Array) => b },
  );
  return (load, values) => {
    const x = multiplyVector(q, lower.solve(values));
    const unbalanced = (): Float64Array => addScaled(load.slice(), -1, multiplySparse(hessian, x));
    addScaled(x, 1, multiplyVector(z, inner.solve(multiplyVector(transpose(z), unbalanced()))));
    return { x, multipliers: upper.solve(multiplyVector(transpose(q), unbalanced())) };
  };
}

/** Holds some constraints as equalities, or gives nothing where they are dependent. Bounds just remove their entries. */
export function equalitySolver(
  hessian: SparseMatrix,
  held: readonly Constraint[],
  route: Route,
): EqualitySolver | undefined {
  const n = hessian.rows;
  const isBound = ({ kind }: Constraint): boolean => kind === "lower" || kind === "upper";
  const [bounds, general] = [true, false].map((wanted) => [...held.keys()].filter((k) => isBound(held[k]) === wanted));
  const pinned = new Set(bounds.map((k) => held[k].index));
  const free = Array.from({ length: n }, (_, i) => i).filter((i) => !pinned.has(i));
  const placeOf = new Int32Array(n).fill(-1);
  free.forEach((i, place) => (placeOf[i] = place));
  const freePart = (vector: Float64Array): Float64Array => Float64Array.from(free, (i) => vector[i]);
  const normals = general.map((k) => freePart(addNormal(new Float64Array(n), 1, held[k])));
  const range: Float64Array[] = [];
  if (pinned.size < bounds.length || !normals.every((normal) => extend(range, normal))) return undefined;

  const reduced = sparseMatrix(free.length, free.length, (place, add) =>
    addRow(hessian, free[place], 1, (j, value) => placeOf[j] >= 0 && add(placeOf[j], value)),
  );
  // Without equalities the coupled system is H itself.
  const chosen = route === "primal" ? primal : route === "dual" || normals.length === 0 ? dual : coupled;
  const solve: EqualitySolver =
    free.length > 0 ? chosen(reduced, normals, range) : (x, multipliers) => ({ x, multipliers });
  return (load, values) => {
    const [x, multipliers] = [new Float64Array(n), new Float64Array(held.length)];
    const unbalanced = (): Float64Array => addScaled(load.slice(), -1, multiplySparse(hessian, x));
    for (const k of bounds) x[held[k].index] = values[k] / held[k].weights[0];
    const inner = solve(
      freePart(unbalanced()),
      Float64Array.from(general, (k) => values[k] - sideOf(held[k], x)),
    );
    free.forEach((i, place) => (x[i] = inner.x[place]));
    const forces = unbalanced();
    general.forEach((k, at) => addNormal(forces, -(multipliers[k] = inner.multipliers[at]), held[k]));
    for (const k of bounds) multipliers[k] = forces[held[k].index] / held[k].weights[0];
    return { x, multipliers };
  };
}

/** Whether a symmetric matrix stays positive definite when its diagonal is raised by this share of itself. */
function isPositive({ rows, data }: DenseMatrix, share: number, floor: number): boolean {
  try {
    if (rows > 0)
      cholesky(
        denseMatrix(rows, rows, (i, j) => (i === j ? data[i + j * rows] * (1 + share) + floor : data[i + j * rows])),
      );
    return true;
  } catch (error) {
    if (isRbfError(error)) return false;
    throw error;
  }
}

/** Whether each diagonal entry outweighs its row, with some margin within reach of every row. That proves H positive. */
function isDominant(hessian: SparseMatrix): boolean {
  const reached = new Set<number>();
  for (let i = 0; i < hessian.rows; i++) {
    let [own, others] = [0, 0];
    addRow(hessian, i, 1, (j, value) => (j === i ? (own = value) : (others += Math.abs(value))));
    if (!(own > 0) || others > own * (1 + 1e-14)) return false;
    if (others < own * (1 - 1e-6)) reached.add(i);
  }
  for (const i of reached) addRow(hessian, i, 1, (j, value) => value !== 0 && reached.add(j));
  return reached.size === hessian.rows;
}

/** Throws unless H is symmetric and curves upwards wherever the equalities, with this orthonormal `range`, let x move. */
export function checkConvex(hessian: SparseMatrix, range: readonly Float64Array[], route: Route): void {
  const path = ["hessian"];
  const size = maxNorm(hessian.values);
  const entries = new Map<number, number>();
  for (let i = 0; i < hessian.rows; i++) addRow(hessian, i, 1, (j, value) => entries.set(i * hessian.rows + j, value));
  for (const [at, value] of entries) {
    const [i, j] = [Math.floor(at / hessian.rows), at % hessian.rows];
    if (Math.abs(value - (entries.get(j * hessian.rows + i) ?? 0)) > 1e-12 * size)
      throw invalid(`It is not symmetric: see row ${i}, column ${j}.`, { path });
  }
  if (isDominant(hessian) || isPositive(toDense(hessian), -1e-12, 0)) return;
  const { reduced } = nullSpace(hessian, range);
  if (!isPositive(reduced, 0, 1e-12 * size || 1))
    throw invalid(
      "The programme is not convex: the objective curves downwards in a direction that the equalities leave free.",
      { path },
    );
  if (!isPositive(reduced, 0, -1e-12 * size))
    throw invalid(
      "The programme is not strictly convex: the objective is flat or linear in a direction that the equalities leave free.",
      { path, remedy: "Add a small multiple of the identity." },
    );
  if (route === "dual")
    throw invalid("The dual route needs a positive definite matrix.", {
      path,
      remedy: "Take the coupled or the primal route.",
    });
}
