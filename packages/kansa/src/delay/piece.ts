/** Writes a derivative of each multiquadric √((s − centre)² + c²) to `out`, times `factor`. */
export function multiquadrics(basis: Basis, s: number, order: number, factor: number, out: Float64Array): void {
  const { centres, squares } = basis;
  for (let j = 0; j < centres.length; j++) {
    const r = s - centres[j];
    const q = r * r + squares[j];
    let before = Math.sqrt(q);
    let value = order === 0 ? before : r / before;
    if (order >= 2) [before, value] = [value, squares[j] / (q * before)];
    for (let n = 2; n < order; n++) [before, value] = [value, ((1 - 2 * n) * r * value + n * (2 - n) * before) / q];
    out[j] = factor * value;
  }
}

/** Writes a derivative of the powers of 2s − 1 to `out`, from `offset` on, times `factor`. */
function powers(degree: number, s: number, order: number, factor: number, out: Float64Array, offset: number): void {
  for (let k = 0, power = factor; k <= degree; k++) {
    let value = k < order ? 0 : power;
    for (let n = 0; n < order; n++) value *= 2 * (k - n);
    out[offset + k] = value;
    if (k >= order) power *= 2 * s - 1;
  }
}

interface Basis {
  readonly centres: Float64Array;
  /** The squared width of each. */
  readonly squares: Float64Array;
}

/** How a piece lays out its multiquadrics. */
export interface Layout {
  readonly firstNodes: number;
  /** A centre's width, over its distance to the nearest other. */
  readonly flatness: number;
  /** Of the polynomial that is added; −1 for none. Without one the error does not fall as a piece is shortened. */
  readonly degree: number;
}

/** The nodes, and before them one ghost for each initial condition. The widths alternate by a tenth, as in the paper. */
function basisOn(nodes: readonly number[], ghosts: number, { firstNodes, flatness }: Layout): Basis {
  const gaps = nodes.map((s, j) => Math.min(s - (nodes[j - 1] ?? -Infinity), (nodes[j + 1] ?? Infinity) - s));
  const widths = gaps.map((gap, j) => (j === nodes.length - 1 ? gaps[0] : gap * (j % 2 === 0 ? 0.9 : 1.1)));
  const before = Array.from({ length: ghosts }, (_, k) => -(k + 1) / (firstNodes - 1));
  return {
    centres: Float64Array.from([...nodes, ...before]),
    squares: Float64Array.from([...widths, ...before.map(() => gaps[0])], (width) => (flatness * width) ** 2),
  };
}

/** The unknowns on one stretch of time, each as a polynomial and a sum of multiquadrics. */
export class Piece {
  /** Those of each unknown in turn. */
  coefficients: Float64Array;
  readonly offsets: readonly number[];
  readonly length: number;
  private readonly bases: readonly Basis[];
  private readonly degree: number;
  private readonly scratch: Float64Array;

  /** The nodes run from 0 to 1. `orders` are those of the equations in each unknown. */
  constructor(
    readonly from: number,
    readonly to: number,
    readonly nodes: readonly number[],
    orders: readonly number[],
    private readonly datums: readonly number[],
    layout: Layout,
  ) {
    this.length = to - from;
    this.bases = orders.map((order) => basisOn(nodes, order, layout));
    this.degree = Math.min(layout.degree, nodes.length - 2);
    const terms = this.degree + 1;
    let size = 0;
    this.offsets = this.bases.map(({ centres }) => (size += centres.length + terms) - centres.length - terms);
    this.coefficients = new Float64Array(size);
    this.scratch = new Float64Array(nodes.length + Math.max(...orders) + terms);
  }

  /** Rows that must vanish on the coefficients: the multiquadrics are orthogonal to the polynomials. */
  moments(): Float64Array[] {
    return this.bases.flatMap(({ centres }, unknown) =>
      Array.from({ length: this.degree + 1 }, (_, k) => {
        const row = new Float64Array(this.coefficients.length);
        row.set(
          centres.map((centre) => (2 * centre - 1) ** k),
          this.offsets[unknown],
        );
        return row;
      }),
    );
  }

  /** With `gradient`, it also adds there the derivative of the value by each coefficient. */
  value(unknown: number, order: number, t: number, gradient?: Float64Array): number {
    const { scratch, coefficients, length } = this;
    const basis = this.bases[unknown];
    const offset = this.offsets[unknown];
    const s = (t - this.from) / length;
    const factor = order === 0 ? 1 : order === 1 ? 1 / length : length ** -order;
    const count = basis.centres.length + this.degree + 1;
    multiquadrics(basis, s, order, factor, scratch);
    powers(this.degree, s, order, factor, scratch, basis.centres.length);
    let sum = 0;
    for (let j = 0; j < count; j++) sum += coefficients[offset + j] * scratch[j];
    if (gradient) for (let j = 0; j < count; j++) gradient[offset + j] += scratch[j];
    return order === 0 ? this.datums[unknown] + sum : sum;
  }
}

/** The last of the ascending pieces that starts by `t`, or else the first. */
export function pieceAt(pieces: readonly Piece[], t: number): Piece {
  let index = 0;
  for (let above = pieces.length; above - index > 1; ) {
    const middle = (index + above) >> 1;
    if (pieces[middle].from <= t) index = middle;
    else above = middle;
  }
  return pieces[index];
}
