import { allocate, type Engine } from "../engine/engine.js";

const blockSize = 48;

/** Turns the `length` entries from x into a reflector I − τvvᵀ: x[0] becomes R's entry and the rest v, whose first entry is 1. */
function makeReflector(on: Engine, length: number, x: number): number {
  const { heap } = on;
  const tail = on.dot(length - 1, x + 1, x + 1);
  if (tail === 0) return 0;
  const first = heap[x];
  const diagonal = (first > 0 ? -1 : 1) * Math.sqrt(first * first + tail);
  const scale = 1 / (first - diagonal);
  for (let i = 1; i < length; i++) heap[x + i] *= scale;
  heap[x] = diagonal;
  return (diagonal - first) / diagonal;
}

function reflect(on: Engine, length: number, v: number, tau: number, x: number): void {
  const share = tau * (on.heap[x] + on.dot(length - 1, v + 1, x + 1));
  on.heap[x] -= share;
  on.axpy(length - 1, -share, v + 1, x + 1);
}

/**
 * Blocked QR in place, with the reflectors of a block gathered as I − V T Vᵀ. Column j is zero below row j + `reach`,
 * which saves the work on an appended diagonal. It returns the reflectors' τ.
 */
export function factorQr(
  on: Engine,
  a: number,
  rows: number,
  columns: number,
  reach: number,
  tick?: (fraction: number) => void,
): Float64Array {
  const taus = new Float64Array(Math.min(rows, columns));
  const v = allocate(on, rows * blockSize);
  const gram = allocate(on, blockSize * blockSize);
  const w = allocate(on, blockSize * columns);
  for (let first = 0; first < taus.length; first += blockSize) {
    tick?.(first / taus.length);
    const { heap } = on;
    const count = Math.min(blockSize, taus.length - first);
    const height = Math.min(rows - first, count + reach);
    const corner = a + first * (rows + 1);
    heap.fill(0, v, v + height * count);
    for (let j = 0; j < count; j++) {
      const x = corner + j * (rows + 1);
      taus[first + j] = makeReflector(on, height - j, x);
      for (let k = 1; k < count - j; k++) reflect(on, height - j, x, taus[first + j], x + k * rows);
      heap.copyWithin(v + j * (height + 1), x, x + height - j);
      heap[v + j * (height + 1)] = 1;
    }
    const rest = columns - first - count;
    const right = corner + count * rows;
    heap.fill(0, gram, gram + count * count).fill(0, w, w + count * rest);
    on.multiply(count, count, height, 1, v, height, 1, v, 1, height, gram, count);
    on.multiply(count, rest, height, 1, v, height, 1, right, 1, rows, w, count);
    // TᵀW without T: each reflector's share, less what the earlier ones took.
    for (let at = w; at < w + count * rest; at += count) {
      for (let j = 0; j < count; j++) heap[at + j] = taus[first + j] * (heap[at + j] - on.dot(j, gram + j * count, at));
    }
    on.multiply(height, rest, count, -1, v, 1, height, w, 1, count, right, rows);
  }
  return taus;
}

/** QR in place that takes the longest remaining column next, and stops when it is below `tolerance` of the first. */
export function factorPivotedQr(
  on: Engine,
  a: number,
  rows: number,
  columns: number,
  tolerance: number,
): { taus: Float64Array; order: Int32Array } {
  const { heap } = on;
  const order = Int32Array.from({ length: columns }, (_, j) => j);
  const lengths = Float64Array.from(order, (j) => on.dot(rows, a + j * rows, a + j * rows));
  const least = tolerance ** 2 * lengths.reduce((most, length) => Math.max(most, length), 0);
  const taus: number[] = [];
  for (let j = 0; j < Math.min(rows, columns); j++) {
    let best = j;
    for (let k = j + 1; k < columns; k++) if (lengths[k] > lengths[best]) best = k;
    if (!(lengths[best] > least)) break;
    const kept = heap.slice(a + j * rows, a + (j + 1) * rows);
    heap.copyWithin(a + j * rows, a + best * rows, a + (best + 1) * rows).set(kept, a + best * rows);
    [order[j], order[best]] = [order[best], order[j]];
    const x = a + j * (rows + 1);
    taus.push(makeReflector(on, rows - j, x));
    for (let k = j + 1, column = x + rows; k < columns; k++, column += rows) {
      reflect(on, rows - j, x, taus[j], column);
      // Summed afresh: updating the lengths loses them to cancellation just where the rank is decided.
      lengths[k] = on.dot(rows - j - 1, column + 1, column + 1);
    }
  }
  return { taus: Float64Array.from(taus), order };
}

/** x becomes Qᵀx, for the reflectors stored below the diagonal of `factors`. */
export function applyReflectors(factors: Float64Array, rows: number, taus: Float64Array, x: Float64Array): void {
  for (let j = 0; j < taus.length; j++) {
    const column = j * rows;
    let share = x[j];
    for (let i = j + 1; i < rows; i++) share += factors[column + i] * x[i];
    share *= taus[j];
    x[j] -= share;
    for (let i = j + 1; i < rows; i++) x[i] -= share * factors[column + i];
  }
}
