/** Row-major `matrix`, with `width` columns, applied to each point. */
export function mapPoints(matrix: readonly number[], width: number, points: Float64Array): Float64Array {
  const rows = matrix.length / width;
  const count = points.length / width;
  const mapped = new Float64Array(count * rows);
  for (let i = 0; i < count; i++) {
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let k = 0; k < width; k++) sum += matrix[row * width + k] * points[i * width + k];
      mapped[i * rows + row] = sum;
    }
  }
  return mapped;
}

export const diagonal = (entries: readonly number[]): number[] =>
  entries.flatMap((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

export interface Box {
  readonly low: number[];
  readonly high: number[];
}

export function boxOf(points: Float64Array, dimension: number): Box {
  const low = new Array<number>(dimension).fill(Infinity);
  const high = new Array<number>(dimension).fill(-Infinity);
  for (let i = 0; i < points.length; i += dimension) {
    for (let axis = 0; axis < dimension; axis++) {
      if (points[i + axis] < low[axis]) low[axis] = points[i + axis];
      if (points[i + axis] > high[axis]) high[axis] = points[i + axis];
    }
  }
  return { low, high };
}

export const sidesOf = ({ low, high }: Box): number[] => low.map((from, axis) => high[axis] - from);
export const centreOf = ({ low, high }: Box): number[] => low.map((from, axis) => (from + high[axis]) / 2);

/** The spacing that `count` points would have if they filled a box evenly. Sides thinner than it do not count. */
export function evenSpacing(sides: readonly number[], count: number): number {
  const sorted = sides.toSorted((a, b) => b - a);
  let spacing = sorted[0] / count;
  for (let k = 1; k < sorted.length && sorted[k] > spacing; k++) spacing *= (sorted[k] / spacing) ** (1 / (k + 1));
  return spacing || 1;
}

export function meanOf(points: Float64Array, dimension: number): number[] {
  const mean = new Array<number>(dimension).fill(0);
  for (let i = 0; i < points.length; i++) mean[i % dimension] += points[i];
  return mean.map((sum) => (sum * dimension) / points.length);
}

/** The points' principal directions as rows, widest first: Jacobi's rotations on their covariance. */
export function principalAxes(points: Float64Array, dimension: number): number[] {
  const mean = meanOf(points, dimension);
  const spread = new Array<number>(dimension * dimension).fill(0);
  for (let i = 0; i < points.length; i += dimension) {
    for (let a = 0; a < dimension; a++) {
      const offset = points[i + a] - mean[a];
      for (let b = 0; b < dimension; b++) spread[a * dimension + b] += offset * (points[i + b] - mean[b]);
    }
  }
  const axes = diagonal(mean.map(() => 1));
  for (let sweep = 0, isDone = false; sweep < 30 && !isDone; sweep++) {
    isDone = true;
    for (let a = 0; a < dimension; a++) {
      for (let b = a + 1; b < dimension; b++) {
        const [first, second, mixed] = [
          spread[a * (dimension + 1)],
          spread[b * (dimension + 1)],
          spread[a * dimension + b],
        ];
        if (Math.abs(mixed) <= 1e-15 * Math.abs(first + second)) continue;
        isDone = false;
        const angle = Math.atan2(2 * mixed, first - second) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const rotate = (data: number[], across: number, along: number): void => {
          for (let k = 0, p = a * across, q = b * across; k < dimension; k++, p += along, q += along) {
            [data[p], data[q]] = [cos * data[p] + sin * data[q], cos * data[q] - sin * data[p]];
          }
        };
        rotate(spread, dimension, 1);
        rotate(spread, 1, dimension);
        rotate(axes, dimension, 1);
      }
    }
  }
  return mean
    .map((_, a) => a)
    .sort((a, b) => spread[b * (dimension + 1)] - spread[a * (dimension + 1)])
    .flatMap((a) => axes.slice(a * dimension, (a + 1) * dimension));
}
