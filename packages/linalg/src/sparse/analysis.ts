import { checkSquare } from "../dense/matrix.js";
import { dissect, type Block, type Places } from "./dissection.js";
import { transposePattern, type SparsePattern } from "./matrix.js";

/** A dense matrix in which one block is eliminated. */
export interface Front extends Block {
  /** The later unknowns that it couples, by their place in the order, ascending. */
  readonly border: Int32Array;
}

/** All that depends on the pattern alone. Matrices with one pattern share it. */
export interface SparseAnalysis {
  readonly order: Int32Array;
  /** The inverse of `order`. */
  readonly placeOf: Int32Array;
  readonly fronts: readonly Front[];
  readonly transposed: ReturnType<typeof transposePattern>;
  /** The size of the factors, and the work of making them. */
  readonly entries: number;
  readonly flops: number;
}

export function analyse(pattern: SparsePattern, places?: Places): SparseAnalysis {
  checkSquare(pattern);
  const transposed = transposePattern(pattern);
  const { order, blocks } = dissect(pattern, transposed, places);
  const placeOf = new Int32Array(pattern.rows);
  order.forEach((unknown, place) => (placeOf[unknown] = place));

  const seenBy = new Int32Array(pattern.rows).fill(-1);
  const waiting: Int32Array[] = [];
  let [entries, flops] = [0, 0];
  const fronts = blocks.map((block, index): Front => {
    const found: number[] = [];
    const note = (place: number): void => {
      if (place < block.to || seenBy[place] === index) return;
      seenBy[place] = index;
      found.push(place);
    };
    for (const child of waiting.splice(waiting.length - block.children)) child.forEach(note);
    for (const { rowStart, columnIndex } of [pattern, transposed]) {
      for (let place = block.from; place < block.to; place++) {
        for (let at = rowStart[order[place]]; at < rowStart[order[place] + 1]; at++) note(placeOf[columnIndex[at]]);
      }
    }
    const border = Int32Array.from(found).sort();
    waiting.push(border);
    const size = block.to - block.from + border.length;
    entries += size ** 2 - border.length ** 2;
    flops += (2 / 3) * (size ** 3 - border.length ** 3);
    return { ...block, border };
  });
  return { order, placeOf, fronts, transposed, entries, flops };
}
