import { RbfError } from "@rbf/core";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Operator } from "./sparse/gmres.js";
import { addScaled, dot, norm, scaled } from "./vector.js";

/** Of a complex pair, one has the real part of the eigenvector and the other its imaginary part. */
export interface Eigenpair {
  readonly real: number;
  readonly imaginary: number;
  readonly vector: Float64Array;
}

export interface ArnoldiOptions {
  readonly count: number;
  /** Gives a new random vector each time. */
  readonly start: () => Float64Array;
  /** The residual of a pair, relative to its eigenvalue. 1e-9 by default. */
  readonly tolerance?: number;
  readonly tick?: (products: number) => void;
}

const modulus = ({ real, imaginary }: Omit<Eigenpair, "vector">): number => Math.hypot(real, imaginary);

/** Gram-Schmidt twice over. It extends the basis, unless nothing is left of w, and returns w's coordinates. */
function extend(basis: Float64Array[], w: Float64Array): number[] {
  const size = norm(w);
  const shares = basis.map(() => 0);
  for (let pass = 0; pass < 2; pass++) {
    basis.forEach((v, i) => {
      const share = dot(v, w);
      addScaled(w, -share, v);
      shares[i] += share;
    });
  }
  const length = norm(w);
  if (!(length > 1e-13 * size)) return shares;
  basis.push(scaled(w, 1 / length));
  return [...shares, length];
}

/** The dominant Ritz pairs of the projected matrix, if they have all converged. */
function ritzPairs(
  basis: readonly Float64Array[],
  columns: readonly number[][],
  count: number,
  tolerance: number,
): Eigenpair[] | undefined {
  const m = columns.length;
  const projected = new Matrix(Array.from({ length: m }, (_, i) => columns.map((column) => column[i] ?? 0)));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projected);
  const wanted = realEigenvalues
    .map((real, k) => ({
      real,
      imaginary: imaginaryEigenvalues[k],
      y: Float64Array.from(eigenvectorMatrix.getColumn(k)),
    }))
    .sort((a, b) => modulus(b) - modulus(a))
    .slice(0, count);
  const converged = wanted.every((pair) => {
    const beyond = basis
      .slice(m)
      .map((_, i) => columns.reduce((sum, column, j) => sum + (column[m + i] ?? 0) * pair.y[j], 0));
    return Math.hypot(...beyond) <= tolerance * modulus(pair) * norm(pair.y);
  });
  if (!converged) return undefined;
  return wanted.map(({ real, imaginary, y }) => {
    const vector = new Float64Array(basis[0].length);
    y.forEach((share, j) => addScaled(vector, share / norm(y), basis[j]));
    return { real, imaginary, vector };
  });
}

function blockArnoldi(
  apply: Operator,
  block: number,
  { count, start, tolerance = 1e-9, tick }: ArnoldiOptions,
): Eigenpair[] {
  const basis: Float64Array[] = [];
  const columns: number[][] = [];
  // One product first clears the start of the operator's null space, which holds the infinite eigenvalues of a pencil.
  for (let k = 0; k < block; k++) extend(basis, apply(start()));
  const most = 12 * count + 60 * block;
  for (let check = 2 * count + 8 * block; columns.length < most; check = Math.ceil(1.3 * check)) {
    while (columns.length < Math.min(check, most, basis.length)) {
      tick?.(columns.length);
      columns.push(extend(basis, apply(basis[columns.length])));
    }
    const pairs = columns.length > 0 ? ritzPairs(basis, columns, count, tolerance) : [];
    if (pairs) return pairs;
  }
  throw new RbfError("not-converged", `Arnoldi's iteration did not find ${count} eigenvalues in ${most} steps.`);
}

/**
 * The eigenvalues of largest modulus, each as often as it occurs. A Krylov space from b vectors holds at most b copies
 * of an eigenvalue, so the block grows until no cluster fills it. With (A − σM)⁻¹M this is shift-and-invert.
 */
export function dominantEigenpairs(apply: Operator, options: ArnoldiOptions): Eigenpair[] {
  for (let block = Math.min(3, options.count); ; block = Math.min(2 * block, options.count)) {
    const pairs = blockArnoldi(apply, block, options);
    const copies = pairs.map((a) => pairs.filter((b) => Math.abs(a.real - b.real) <= 1e-4 * modulus(a)).length);
    if (Math.max(0, ...copies) < block || block === options.count) return pairs;
  }
}
