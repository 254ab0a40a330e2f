/**
 * Weights on a stencil that give chosen coefficients of the least-squares fit by some columns. It orthogonalises the
 * columns in place, and leaves out those that the points cannot tell from earlier ones.
 */
export function fitWeights(
  columns: Float64Array,
  size: number,
  count: number,
  emphasis: Float64Array,
): (wanted: Float64Array) => Float64Array {
  const upper = new Float64Array(count * count);
  const product = (a: number, b: number): number => {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += columns[a * size + j] * columns[b * size + j];
    return sum;
  };
  for (let c = 0; c < count; c++) {
    for (let j = 0; j < size; j++) columns[c * size + j] *= emphasis[j];
    const before = product(c, c);
    for (let pass = 0; pass < 2 && (pass === 0 || product(c, c) < 1e-3 * before); pass++) {
      for (let b = 0; b < c; b++) {
        const share = product(b, c);
        upper[b + c * count] += share;
        for (let j = 0; j < size; j++) columns[c * size + j] -= share * columns[b * size + j];
      }
    }
    const left = product(c, c);
    const inverse = left > 1e-12 * before ? 1 / Math.sqrt(left) : 0;
    upper[c + c * count] = inverse;
    for (let j = 0; j < size; j++) columns[c * size + j] *= inverse;
  }
  return (wanted) => {
    const [shares, weights] = [new Float64Array(count), new Float64Array(size)];
    for (let c = 0; c < count; c++) {
      let sum = c < wanted.length ? wanted[c] : 0;
      for (let b = 0; b < c; b++) sum -= upper[b + c * count] * shares[b];
      const share = (shares[c] = sum * upper[c + c * count]);
      for (let j = 0; j < size; j++) weights[j] += share * columns[c * size + j] * emphasis[j];
    }
    return weights;
  };
}
