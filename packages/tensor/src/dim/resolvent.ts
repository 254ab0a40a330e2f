import { addScaled, denseMatrix, dot, eigensystem, norm, scaled, type Operator } from "@rbf/linalg";

/**
 * Solves (I + zZ) y = b for any complex z. One Krylov space of Z serves them all, so the hundreds of complex solves
 * of an inversion cost one real factorisation and a Hessenberg system each.
 */
export class Resolvent {
  readonly basis: Float64Array[] = [];
  private readonly columns: number[][] = [];
  private readonly length: number;

  constructor(
    private readonly apply: Operator,
    b: Float64Array,
  ) {
    this.length = norm(b);
    if (this.length > 0) this.basis.push(scaled(b, 1 / this.length));
  }

  get size(): number {
    return this.columns.length;
  }

  /** Whether the space holds every solution. */
  get isComplete(): boolean {
    return this.basis.length === this.size;
  }

  grow(size: number, tick?: () => void): void {
    const { basis, columns } = this;
    while (columns.length < size && !this.isComplete) {
      tick?.();
      const w = this.apply(basis[columns.length]);
      const [before, shares] = [norm(w), basis.map(() => 0)];
      for (let pass = 0; pass < 2; pass++) {
        basis.forEach((v, i) => {
          const share = dot(v, w);
          addScaled(w, -share, v);
          shares[i] += share;
        });
      }
      const left = norm(w);
      const goesOn = left > 1e-13 * before && basis.length < w.length;
      if (goesOn) basis.push(scaled(w, 1 / left));
      columns.push([...shares, goesOn ? left : 0]);
    }
  }

  /** The eigenvalues of Z that have converged so far. */
  settled(): { real: number; imaginary: number }[] {
    const m = this.size;
    if (m === 0) return [];
    const { real, imaginary, vectors } = eigensystem(denseMatrix(m, m, (i, j) => this.columns[j][i] ?? 0));
    const lastShare = (k: number): number => {
      const vector = vectors.data.subarray(k * m, (k + 1) * m);
      return Math.abs(vector[m - 1]) / norm(vector);
    };
    const largest = Math.max(...real.map(Math.abs));
    return real
      .map((own, k) => ({ real: own, imaginary: imaginary[k] }))
      .filter((value, k) => {
        const size = Math.hypot(value.real, value.imaginary);
        return size > 0.05 * largest && this.columns[m - 1][m] * lastShare(k) < 1e-6 * size;
      });
  }

  /** The coordinates of y in the basis, and the length of its residual. */
  solve(zReal: number, zImaginary: number): { real: Float64Array; imaginary: Float64Array; residual: number } {
    const { columns, size: m } = this;
    const [real, imaginary] = [new Float64Array(m), new Float64Array(m)];
    if (m === 0) return { real, imaginary, residual: 0 };
    // Hyman's recurrence on (H + I/z) y = b/z: from the last entry up, with the rows' sums carried along.
    const modulus = zReal ** 2 + zImaginary ** 2;
    const [a, b] = [zReal / modulus, -zImaginary / modulus];
    const [sumReal, sumImaginary] = [new Float64Array(m), new Float64Array(m)];
    real[m - 1] = 1;
    for (let j = m - 1; j >= 0; j--) {
      if (Math.abs(real[j]) + Math.abs(imaginary[j]) > 1e100)
        for (const values of [real, imaginary, sumReal, sumImaginary]) for (let i = 0; i < m; i++) values[i] *= 1e-100;
      const column = columns[j];
      const p = real[j];
      const q = imaginary[j];
      for (let i = 0; i <= j; i++) {
        sumReal[i] += column[i] * p;
        sumImaginary[i] += column[i] * q;
      }
      sumReal[j] += a * p - b * q;
      sumImaginary[j] += a * q + b * p;
      if (j === 0) break;
      real[j - 1] = -sumReal[j] / columns[j - 1][j];
      imaginary[j - 1] = -sumImaginary[j] / columns[j - 1][j];
    }
    const factor = this.length / (sumReal[0] ** 2 + sumImaginary[0] ** 2);
    const c = factor * (a * sumReal[0] + b * sumImaginary[0]);
    const d = factor * (b * sumReal[0] - a * sumImaginary[0]);
    for (let i = 0; i < m; i++) {
      const p = real[i];
      real[i] = c * p - d * imaginary[i];
      imaginary[i] = c * imaginary[i] + d * p;
    }
    const residual = Math.sqrt(modulus) * columns[m - 1][m] * Math.hypot(real[m - 1], imaginary[m - 1]);
    return { real, imaginary, residual };
  }
}
