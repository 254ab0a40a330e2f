/** What a surface is fitted to, in the frame's coordinates: values, and slopes along directions. */
export interface Samples {
  readonly dimension: number;
  readonly count: number;
  readonly points: Float64Array;
  /** Absent without Hermite data. A value has the direction zero. */
  readonly directions?: Float64Array;
  readonly columns: number;
  /** One column after the other. */
  readonly values: Float64Array;
  /** Each sample's multiple of the smoothing; 1 when absent. */
  readonly smoothing?: Float64Array;
}

/** The entries of some items, each `width` long. */
export function gather(data: Float64Array, width: number, members: ArrayLike<number>): Float64Array {
  const some = new Float64Array(members.length * width);
  for (let i = 0; i < members.length; i++) {
    for (let k = 0; k < width; k++) some[i * width + k] = data[members[i] * width + k];
  }
  return some;
}

export function subset(samples: Samples, members: ArrayLike<number>): Samples {
  const { dimension, columns, directions, smoothing } = samples;
  const count = members.length;
  const values = new Float64Array(count * columns);
  for (let c = 0; c < columns; c++) {
    for (let i = 0; i < count; i++) values[c * count + i] = samples.values[c * samples.count + members[i]];
  }
  return {
    dimension,
    count,
    points: gather(samples.points, dimension, members),
    directions: directions && gather(directions, dimension, members),
    columns,
    values,
    smoothing: smoothing && gather(smoothing, 1, members),
  };
}

export const columnOf = ({ values, count }: Samples, c: number): Float64Array =>
  values.subarray(c * count, (c + 1) * count);

export function isSlope({ directions, dimension }: Pick<Samples, "directions" | "dimension">, i: number): boolean {
  for (let axis = 0; directions && axis < dimension; axis++) if (directions[i * dimension + axis] !== 0) return true;
  return false;
}

export function allIndices(count: number): Int32Array {
  const indices = new Int32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

/** Those that pass a test. It is several times quicker than a typed array's own `filter`. */
export function those(indices: Int32Array, passes: (index: number, place: number) => boolean): Int32Array {
  const kept = new Int32Array(indices.length);
  let count = 0;
  for (let k = 0; k < indices.length; k++) if (passes(indices[k], k)) kept[count++] = indices[k];
  return count === indices.length ? kept : kept.slice(0, count);
}

/** The least and largest value of a column, each widened by its steepest slope. */
export function valueRange(samples: Samples, c: number): [number, number] {
  let [low, high, steepest] = [Infinity, -Infinity, 0];
  for (let i = 0; i < samples.count; i++) {
    const value = samples.values[c * samples.count + i];
    if (isSlope(samples, i)) {
      steepest = Math.max(steepest, Math.abs(value));
    } else {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low - steepest, high + steepest];
}

/** What errors in a column are measured against: its range, unless that is lost in its size. */
export function valueScale(samples: Samples, c: number): number {
  const [low, high] = valueRange(samples, c);
  return Math.max(high - low, 1e-4 * Math.abs(high)) || 1;
}

/** Up to `most` indices, spread through the list in steps of varying length, so as not to fall into step with a grid. */
export function spreadSample(count: number, most: number): Int32Array {
  if (count <= most) return allIndices(count);
  return allIndices(most).map(
    (k) => Math.floor((k * count) / most) + Math.floor(((k * 0.6180339887) % 1) * Math.floor(count / most)),
  );
}
