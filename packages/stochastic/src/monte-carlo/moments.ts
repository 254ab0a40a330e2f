// Streaming statistics of vectors, by the updates of Welford and of Chan, Golub and LeVeque.

export interface Moments {
  readonly count: number;
  readonly mean: Float64Array;
  /** The sums of the products of departures from the mean: the whole matrix, or its diagonal alone. */
  readonly products: Float64Array;
  /** The sum of the squares of the samples' error estimates. */
  readonly errors: number;
}

function addProducts(products: Float64Array, step: Float64Array, weight: number): void {
  const { length } = step;
  if (products.length === length) for (let i = 0; i < length; i++) products[i] += weight * step[i] * step[i];
  else
    for (let i = 0; i < length; i++)
      for (let j = 0; j < length; j++) products[i * length + j] += weight * step[i] * step[j];
}

export function momentsOf(
  samples: Iterable<{ readonly values: Float64Array; readonly error: number }>,
  joint: boolean,
): Moments {
  let [count, errors] = [0, 0];
  let [mean, step, products] = [0, 0, 0].map((length) => new Float64Array(length));
  for (const { values, error } of samples) {
    const { length } = values;
    if (count++ === 0)
      [mean, step, products] = [length, length, joint ? length * length : length].map((size) => new Float64Array(size));
    for (let i = 0; i < length; i++) {
      step[i] = values[i] - mean[i];
      mean[i] += step[i] / count;
    }
    addProducts(products, step, (count - 1) / count);
    errors += error * error;
  }
  return { count, mean, products, errors };
}

/** The moments of two sets of samples together. Round-off depends on the order, so merge batches in theirs. */
export function mergeMoments(first: Moments | undefined, second: Moments): Moments {
  if (!first) return second;
  const count = first.count + second.count;
  const step = second.mean.map((value, i) => value - first.mean[i]);
  const products = first.products.map((value, i) => value + second.products[i]);
  addProducts(products, step, (first.count * second.count) / count);
  const mean = first.mean.map((value, i) => value + (step[i] * second.count) / count);
  return { count, mean, products, errors: first.errors + second.errors };
}
