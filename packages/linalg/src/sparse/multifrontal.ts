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

function isStable(left: Float64Array, count: number, size: number): boolean {
  for (let j = 0; j < count; j++) {
    for (let at = j * size + count; at < (j + 1) * size; at++) if (Math.abs(left[at]) > largestMultiplier) return false;
  }
  return true;
}

/** Factors diag(rowScales) A diag(columnScales). */
export function factorFronts(
  { rowStart, columnIndex, values }: SparseMatrix,
  { order, placeOf, fronts, transposed: columns, flops }: SparseAnalysis,
  { rowScales, columnScales }: { rowScales: Float64Array; columnScales: Float64Array },
  tick?: (fraction: number) => void,
): FrontFactors[] {
  const local = new Int32Array(order.length);
  const updates: Update[] = [];
  const factors: FrontFactors[] = [];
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
      const [i, k] = [order[place], local[place]];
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
      on.addUpdate(child.members.length, child.offset, targets, offset, size);
    }
  };

  withScratch(0, (on) => {
    for (const front of fronts) {
      tick?.(Math.min(1, done / flops));
      const children = updates.splice(updates.length - front.children);
      const own = children.flatMap((child) => [...child.members.subarray(0, child.delayed)]);
      for (let place = front.from; place < front.to; place++) own.push(place);
      const size = own.length + front.border.length;
      const members = new Int32Array(size);
      members.set(own);
      members.set(front.border, own.length);
      members.forEach((place, k) => (local[place] = k));
      const offset = allocate(on, size * (size + 1));
      const { heap } = on;
      assemble(on, offset, size, front, children);

      const panel = { offset, rows: size, candidates: own.length, pivots: offset + size * size, floor: pivotFloor };
      factorPanel(on, panel, 0, own.length);
      const left = heap.slice(offset, offset + size * own.length);
      const count = isStable(left, own.length, size) ? own.length : 0;
      const rest = size - count;
      const right = new Float64Array(count * rest);
      if (count > 0) {
        updateRight(on, panel, 0, count, size);
        factors.push({ members, pivots: pivotsOf(on, panel), left, right });
      } else {
        assemble(on, offset, size, front, children);
      }
      // What is left for the parent moves down over the children's, so the heap works as a stack.
      on.top = children[0]?.offset ?? offset;
      for (let j = 0; j < rest; j++) {
        const column = offset + (count + j) * size;
        for (let i = 0; i < count; i++) right[i + j * count] = heap[column + i];
        heap.copyWithin(on.top + j * rest, column + count, column + size);
      }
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
