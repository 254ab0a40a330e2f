import { denseMatrix, lu } from "@rbf/linalg";

interface StencilShape {
  readonly neighbors: number;
  readonly degree: number;
  /** The c of √(r² + c²), in spacings. */
  readonly width: number;
}

/** A multiquadric several spacings wide is, over one spacing, a polynomial of this many terms to round-off. */
const terms = 13;

/**
 * The cardinal functions of multiquadrics with a polynomial on the nodes 0, 1, …, n − 1. Every stencil of an even
 * grid has the same ones, so they are tabulated once, as a Chebyshev series on each cell from −1 to n.
 */
export class Cardinals {
  readonly size: number;
  private readonly table: Float64Array;
  private readonly chebyshev = new Float64Array(terms);

  constructor({ neighbors: n, degree, width }: StencilShape) {
    const half = (n - 1) / 2;
    const basis = (y: number, j: number): number =>
      j < n ? Math.hypot(y - j, width) / width : (y / half - 1) ** (j - n);
    const count = n + degree + 1;
    const factors = lu(denseMatrix(count, count, (i, j) => (i < n ? basis(i, j) : j < n ? basis(j, i) : 0)));
    this.size = n;
    this.table = new Float64Array((n + 1) * n * terms);
    for (let cell = 0; cell <= n; cell++) {
      for (let point = 0; point < terms; point++) {
        const angle = (Math.PI * (point + 0.5)) / terms;
        const weights = factors.solve(
          Float64Array.from({ length: count }, (_, j) => basis(cell - 0.5 + Math.cos(angle) / 2, j)),
        );
        for (let k = 0; k < terms; k++) {
          const factor = ((k === 0 ? 1 : 2) * Math.cos(k * angle)) / terms;
          for (let j = 0; j < n; j++) this.table[(cell * n + j) * terms + k] += factor * weights[j];
        }
      }
    }
  }

  write(y: number, out: Float64Array): void {
    const { size, table, chebyshev } = this;
    const cell = Math.max(0, Math.min(size, Math.floor(y) + 1));
    const z = 2 * (y - cell) + 1;
    chebyshev[0] = 1;
    chebyshev[1] = z;
    for (let k = 2; k < terms; k++) chebyshev[k] = 2 * z * chebyshev[k - 1] - chebyshev[k - 2];
    for (let j = 0, at = cell * size * terms; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < terms; k++) sum += table[at++] * chebyshev[k];
      out[j] = sum;
    }
  }
}
