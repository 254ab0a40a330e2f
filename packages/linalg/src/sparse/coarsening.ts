// Classical coarsening and interpolation (Ruge and Stüben, "Algebraic multigrid").
import { sparseMatrix, transposePattern, type SparseMatrix, type SparsePattern } from "./matrix.js";

/** Signed: only an entry against the diagonal's sign can be strong. The wide stencils' other entries would mislead. */
const strongShare = 0.25;
/** Smaller shares of an interpolation are dropped, which keeps the coarse rows short. */
const keptShare = 0.25;
const [UNDECIDED, FINE, COARSE] = [0, 1, 2];

export function diagonalOf({ rows, rowStart, columnIndex, values }: SparseMatrix): Float64Array {
  const diagonal = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let at = rowStart[i];
    while (at < rowStart[i + 1] && columnIndex[at] !== i) at++;
    if (at < rowStart[i + 1]) diagonal[i] = values[at];
  }
  return diagonal;
}

/** The strong entries of each row, over minus the diagonal. An unknown whose row fixes it alone is no one's. */
function strongEntries(matrix: SparseMatrix, diagonal: Float64Array, kinds: Uint8Array): SparseMatrix {
  const { rows, rowStart, columnIndex, values } = matrix;
  const free = new Int16Array(rows);
  for (let i = 0; i < rows; i++) free[i] = rowStart[i + 1] - rowStart[i] > 1 ? kinds[i] : -1;
  return sparseMatrix(rows, rows, (i, add) => {
    const factor = -1 / diagonal[i];
    let most = 0;
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++)
      if (factor * values[at] > most && kinds[columnIndex[at]] === kinds[i]) most = factor * values[at];
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      const share = factor * values[at];
      if (share > strongShare * most && free[columnIndex[at]] === kinds[i]) add(columnIndex[at], share);
    }
  });
}

/** Takes next the unknown on which the most others depend, with those that are already fine counting twice. */
function split(strong: SparsePattern): Uint8Array {
  const { rows } = strong;
  const dependents = transposePattern(strong);
  const states = new Uint8Array(rows);
  const weights = new Int32Array(rows);
  // An unknown is listed again whenever its weight changes, and its stale entries are passed over.
  const buckets: number[][] = [];
  let top = 0;
  const weigh = (i: number, weight: number): void => {
    while (buckets.length <= weight) buckets.push([]);
    buckets[(weights[i] = weight)].push(i);
    top = Math.max(top, weight);
  };
  const shift = (i: number, by: number): void => {
    for (let at = strong.rowStart[i]; at < strong.rowStart[i + 1]; at++) {
      const j = strong.columnIndex[at];
      if (states[j] === UNDECIDED) weigh(j, weights[j] + by);
    }
  };
  for (let i = 0; i < rows; i++) weigh(i, dependents.rowStart[i + 1] - dependents.rowStart[i]);
  while (top > 0) {
    const i = buckets[top].pop();
    if (i === undefined) top--;
    if (i === undefined || states[i] !== UNDECIDED || weights[i] !== top) continue;
    states[i] = COARSE;
    for (let at = dependents.rowStart[i]; at < dependents.rowStart[i + 1]; at++) {
      const j = dependents.columnIndex[at];
      if (states[j] !== UNDECIDED) continue;
      states[j] = FINE;
      shift(j, 1);
    }
    shift(i, -1);
  }
  return states;
}

/**
 * The interpolation from the coarse unknowns, which it numbers in `order`, and those unknowns. A fine unknown is the
 * mean of its strong neighbours; a fine one among them passes its share on to its own coarse ones.
 */
export function coarsen(
  matrix: SparseMatrix,
  diagonal: Float64Array,
  kinds: Uint8Array,
  order: Int32Array,
): { interpolation: SparseMatrix; coarse: Int32Array } {
  const strong = strongEntries(matrix, diagonal, kinds);
  const { rows, rowStart, columnIndex, values } = strong;
  const states = split(strong);
  const coarse = order.filter((i) => states[i] === COARSE);
  const numbers = new Int32Array(rows).fill(-1);
  coarse.forEach((i, number) => (numbers[i] = number));

  const sums = new Float64Array(coarse.length);
  const sources: number[] = [];
  const gather = (number: number, share: number): void => {
    if (sums[number] === 0) sources.push(number);
    sums[number] += share;
  };
  const interpolation = sparseMatrix(
    rows,
    coarse.length,
    (i, add) => {
      if (numbers[i] >= 0) return add(numbers[i], 1);
      let [all, most, kept, leak] = [0, 0, 0, 0];
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
        const j = columnIndex[at];
        all += values[at];
        if (numbers[j] >= 0) {
          gather(numbers[j], values[at]);
          continue;
        }
        let total = 0;
        for (let k = rowStart[j]; k < rowStart[j + 1]; k++) if (numbers[columnIndex[k]] >= 0) total += values[k];
        for (let k = rowStart[j]; k < rowStart[j + 1]; k++)
          if (numbers[columnIndex[k]] >= 0) gather(numbers[columnIndex[k]], (values[at] * values[k]) / total);
      }
      // What the row loses to a reaction, or to neighbours that are fixed, the interpolation loses too.
      for (let at = matrix.rowStart[i]; at < matrix.rowStart[i + 1]; at++) {
        const j = matrix.columnIndex[at];
        if (kinds[j] === kinds[i] && matrix.rowStart[j + 1] - matrix.rowStart[j] > 1)
          leak += matrix.values[at] / diagonal[i];
      }
      for (const number of sources) most = Math.max(most, sums[number]);
      for (const number of sources) if (sums[number] >= keptShare * most) kept += sums[number];
      const factor = all / (all + Math.max(0, leak)) / kept;
      for (const number of sources) {
        if (sums[number] >= keptShare * most) add(number, factor * sums[number]);
        sums[number] = 0;
      }
      sources.length = 0;
    },
    3 * rows,
  );
  return { interpolation, coarse };
}
