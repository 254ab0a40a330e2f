// A ring of sources about a node, written by Graf's addition theorem as the series Σ aₖ zⁿ r²ᵏ / Π 4j(n + j).
// The Laplacian shifts the sequence a by one place, so each equation becomes a recurrence.

/** A product of factors Δ − μ that takes a source to zero: Δᴹf = Σ coefficients[m] Δᵐf, where M is their count. */
export type Annihilator = readonly number[];

/** zⁿ, in its real and imaginary parts, times a series in r². */
interface Mode {
  readonly n: number;
  /** Of r⁰, r², r⁴ and so on. */
  readonly series: Float64Array;
}

const mostTerms = 40;

function modeOf(n: number, sequence: readonly number[]): Mode {
  let factor = 1;
  const series = sequence.map((a, k) => a * (k === 0 ? 1 : (factor /= 4 * k * (n + k))));
  const floor = 1e-17 * Math.max(...series.map(Math.abs));
  while (series.length > 1 && Math.abs(series[series.length - 1]) <= floor) series.pop();
  return { n, series: Float64Array.from(series) };
}

export interface Expansion {
  /** Solutions of (Δ − shift)u = 0. */
  readonly homogeneous: readonly Mode[];
  /** Functions that the annihilator takes to zero, and for each a particular solution. */
  readonly sources: readonly Mode[];
  readonly particulars: readonly Mode[];
}

/** The terms up to a degree, on a stencil of this radius scaled to 1. */
export function expansionOf(shift: number, annihilator: Annihilator, degree: number, radius: number): Expansion {
  const mu = shift * radius ** 2;
  const depth = annihilator.length;
  const recurrence = annihilator.map((c, m) => c * radius ** (2 * (depth - m)));
  const isPolynomial = mu === 0 && recurrence.every((c) => c === 0);
  const length = isPolynomial ? depth + 1 : mostTerms;
  const upTo = (most: number, sequence: number[]): Mode[] =>
    Array.from({ length: Math.max(0, most + 1) }, (_, n) => modeOf(n, sequence));
  const levels = recurrence.map((_, level) => {
    const [source, particular]: number[][] = [[], [0]];
    for (let k = 0; k < length; k++) {
      source[k] =
        k < depth ? Number(k === level) : recurrence.reduce((sum, c, m) => sum + c * source[k - depth + m], 0);
      particular[k + 1] = mu * particular[k] + source[k];
    }
    const most = degree - 2 - 2 * level;
    return { sources: upTo(most, source), particulars: upTo(most, particular) };
  });
  return {
    homogeneous: upTo(
      degree,
      Array.from({ length }, (_, k) => mu ** k),
    ),
    sources: levels.flatMap(({ sources }) => sources),
    particulars: levels.flatMap(({ particulars }) => particulars),
  };
}

/** The powers of z = x + iy at the points of a stencil. */
export class Powers {
  private readonly real: Float64Array[];
  private readonly imaginary: Float64Array[];
  readonly squares: Float64Array;

  constructor(size: number, degree: number) {
    [this.real, this.imaginary] = [1, 0].map((first) =>
      Array.from({ length: degree + 1 }, () => new Float64Array(size).fill(first)),
    );
    this.squares = new Float64Array(size);
  }

  set(j: number, x: number, y: number): void {
    const { real, imaginary } = this;
    this.squares[j] = x * x + y * y;
    for (let n = 1; n < real.length; n++) {
      real[n][j] = real[n - 1][j] * x - imaginary[n - 1][j] * y;
      imaginary[n][j] = real[n - 1][j] * y + imaginary[n - 1][j] * x;
    }
  }

  /** Writes the real functions of some modes, one column after the other, and returns how many there are. */
  tabulate(modes: readonly Mode[], out: Float64Array, first = 0): number {
    const { squares } = this;
    const size = squares.length;
    let column = first;
    for (const { n, series } of modes) {
      const [real, imaginary] = [this.real[n], this.imaginary[n]];
      for (let j = 0; j < size; j++) {
        let sum = 0;
        for (let k = series.length - 1; k >= 0; k--) sum = sum * squares[j] + series[k];
        out[column * size + j] = sum * real[j];
        if (n > 0) out[(column + 1) * size + j] = sum * imaginary[j];
      }
      column += n > 0 ? 2 : 1;
    }
    return column - first;
  }
}
