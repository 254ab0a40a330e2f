// Multifrontal LU (Duff and Reid, "The multifrontal solution of unsymmetric sets of linear equations").
import { factorPanel, pivotsOf, updateRight } from "../dense/lu.js";
import { substitute, swapEntries, transposed, unitLower, unswapEntries, upper } from "../dense/triangular.js";
import { allocate, withScratch, type Engine } from "../engine/engine.js";
import type { Front, SparseAnalysis } from "./analysis.js";
import type { SparseMatrix } from "./matrix.js";

export interface FrontFactors {
  /** The unknowns that it eliminates, then those of its border, by their place in the order. */
  readonly members: Int32Array;
  readonly pivots: Int32Array;
  /** The front's first columns: L and U of the block, and L of the border below. */
  readonly left: Float64Array;
  /** U of the border, column-major. */
  readonly right: Float64Array;
}

/** What a front leaves on the heap for its parent. Its first `delayed` members are still to be eliminated. */
interface Update {
  readonly offset: number;
  readonly members: Int32Array;
  readonly delayed: number;
}

/** A vanishing pivot is replaced by this, so that a singular matrix still has factors to diagnose it with. */
const pivotFloor = 1e-15;
/** Pivots come from a front's own rows. Where that gives a larger multiplier, its parent takes over the whole front. */
const largestMultiplier = 1e7;

function isStable(heap: Float64Array, offset: number, count: number, size: number): boolean {
  for (let column = offset; column < offset + count * size; column += size) {
    for (let at = column + count; at < column + size; at++) if (Math.abs(heap[at]) > largestMultiplier) return false;
  }
  return true;
}

/** Copies a block of columns that are `step` apart, and packs them. It may move down within the heap. */
function pack(on: Engine, rows: number, columns: number, from: number, step: number, to: number): void {
  for (let j = 0; j < columns; j++) on.heap.copyWithin(to + j * rows, from + j * step, from + j * step + rows);
}

/** Keeps many small arrays in a few large ones, which costs far less than allocating each. */
function keeper(total: number): (data: Float64Array) => Float64Array {
  let free = new Float64Array(0);
  return (data) => {
    if (data.length > free.length) free = new Float64Array(Math.max(data.length, Math.min(total, 2 ** 21)));
    const kept = free.subarray(0, data.length);
    kept.set(data);
    [free, total] = [free.subarray(data.length), total - data.length];
    return kept;
  };
}

/** Factors diag(rowScales) A diag(columnScales). */
export function factorFronts(
  { rowStart, columnIndex, values }: SparseMatrix,
  { order, placeOf, fronts, transposed: columns, flops, entries }: SparseAnalysis,
  { rowScales, columnScales }: { rowScales: Float64Array; columnScales: Float64Array },
  tick?: (fraction: number) => void,
): FrontFactors[] {
  const local = new Int32Array(order.length);
  const updates: Update[] = [];
  const factors: FrontFactors[] = [];
  const keep = keeper(entries);
  let done = 0;

  const assemble = (
    on: Engine,
    offset: number,
    size: number,
    { from, to }: Front,
    children: readonly Update[],
  ): void => {
    const { heap, indices } = on;
    heap.fill(0, offset, offset + size * size);
    for (let place = from; place < to; place++) {
      const i = order[place];
      const k = local[place];
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
        const j = columnIndex[at];
        if (placeOf[j] >= from)
          heap[offset + k + local[placeOf[j]] * size] = values[at] * rowScales[i] * columnScales[j];
      }
      for (let at = columns.rowStart[i]; at < columns.rowStart[i + 1]; at++) {
        const j = columns.columnIndex[at];
        if (placeOf[j] >= to)
          heap[offset + local[placeOf[j]] + k * size] = values[columns.source[at]] * rowScales[j] * columnScales[i];
      }
    }
    for (const child of children) {
      const targets = offset + size * size;
      for (let k = 0; k < child.members.length; k++) indices[2 * targets + k] = local[child.members[k]];
      const count = child.members.length;
      if (on.run) on.run("addUpdate", 15 * count * count, count, count, child.offset, targets, offset, size);
      for (let j = 0, from = child.offset; !on.run && j < count; j++) {
        const column = offset + indices[2 * targets + j] * size;
        for (let i = 0; i < count; i++) heap[column + indices[2 * targets + i]] += heap[from++];
      }
    }
  };

  withScratch(0, (on) => {
    for (const front of fronts) {
      tick?.(Math.min(1, done / flops));
      const children = updates.splice(updates.length - front.children);
      const own: number[] = [];
      for (const child of children) for (let k = 0; k < child.delayed; k++) own.push(child.members[k]);
      for (let place = front.from; place < front.to; place++) own.push(place);
      const size = own.length + front.border.length;
      const members = new Int32Array(size);
      members.set(own);
      members.set(front.border, own.length);
      for (let k = 0; k < size; k++) local[members[k]] = k;
      const offset = allocate(on, size * (size + 1));
      const { heap } = on;
      assemble(on, offset, size, front, children);

      const panel = { offset, rows: size, candidates: own.length, pivots: offset + size * size, floor: pivotFloor };
      factorPanel(on, panel, 0, own.length);
      const count = isStable(heap, offset, own.length, size) ? own.length : 0;
      const rest = size - count;
      if (count > 0) {
        updateRight(on, panel, 0, count, size);
        const left = keep(heap.subarray(offset, offset + size * count));
        // U of the border is no larger than the columns just saved, and takes their place.
        pack(on, count, rest, offset + count * size, size, offset);
        factors.push({
          members,
          pivots: pivotsOf(on, panel),
          left,
          right: keep(heap.subarray(offset, offset + count * rest)),
        });
      } else {
        assemble(on, offset, size, front, children);
      }
      // What is left for the parent moves down over the children's, so the heap works as a stack.
      on.top = children[0]?.offset ?? offset;
      pack(on, rest, rest, offset + count * (size + 1), size, on.top);
      updates.push({
        offset: allocate(on, rest * rest),
        members: members.subarray(count),
        delayed: own.length - count,
      });
      done += (2 / 3) * (size ** 3 - rest ** 3);
    }
  });
  return factors;
}

/** y[0, rows) −= M x, for a column-major M at `offset` with columns `step` apart. Four columns go in one pass. */
function subtractProduct(
  y: Float64Array,
  yAt: number,
  rows: number,
  m: Float64Array,
  offset: number,
  step: number,
  x: Float64Array,
  xAt: number,
  columns: number,
): void {
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    const a = x[xAt + j];
    const b = x[xAt + j + 1];
    const c = x[xAt + j + 2];
    const d = x[xAt + j + 3];
    for (let i = 0, at = offset + j * step; i < rows; i++, at++) {
      y[yAt + i] -= a * m[at] + b * m[at + step] + (c * m[at + 2 * step] + d * m[at + 3 * step]);
    }
  }
  for (; j < columns; j++) for (let i = 0; i < rows; i++) y[yAt + i] -= x[xAt + j] * m[offset + j * step + i];
}

/** Runs `step` on each front, with its members of `x` gathered in a dense vector. */
function sweep(
  factors: readonly FrontFactors[],
  x: Float64Array,
  step: (front: FrontFactors, w: Float64Array, count: number, size: number) => void,
): void {
  const w = new Float64Array(factors.reduce((most, { members }) => Math.max(most, members.length), 0));
  for (const front of factors) {
    const { members } = front;
    for (let k = 0; k < members.length; k++) w[k] = x[members[k]];
    step(front, w, front.pivots.length, members.length);
    for (let k = 0; k < members.length; k++) x[members[k]] = w[k];
  }
}

/** Solves in place, for `x` in the order of elimination. */
export function solveFronts(factors: readonly FrontFactors[], x: Float64Array): void {
  sweep(factors, x, ({ pivots, left }, w, count, size) => {
    swapEntries(w, 0, pivots);
    substitute(count, left, unitLower(0, size), w);
    subtractProduct(w, count, size - count, left, count, size, w, 0, count);
  });
  sweep(factors.toReversed(), x, ({ left, right }, w, count, size) => {
    subtractProduct(w, 0, count, right, 0, count, w, count, size - count);
    substitute(count, left, upper(0, size), w);
  });
}

export function solveFrontsTransposed(factors: readonly FrontFactors[], x: Float64Array): void {
  sweep(factors, x, ({ left, right }, w, count, size) => {
    substitute(count, left, transposed(upper(0, size)), w);
    for (let j = count; j < size; j++) for (let i = 0; i < count; i++) w[j] -= right[i + (j - count) * count] * w[i];
  });
  sweep(factors.toReversed(), x, ({ pivots, left }, w, count, size) => {
    for (let j = 0; j < count; j++) for (let i = count; i < size; i++) w[j] -= left[i + j * size] * w[i];
    substitute(count, left, transposed(unitLower(0, size)), w);
    unswapEntries(w, 0, pivots);
  });
}
