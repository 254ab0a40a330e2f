// The steps of LU that are not products. Matrices are column-major, and lists of indices are held as 32-bit integers.
import { address, shareStart } from "./address";
import { axpy, largestAt, scale, swap } from "./vector";

/** Applies the swaps `from` to `to` of a list of pivots to some columns. */
export function swapRows(
  task: i32,
  tasks: i32,
  _thread: i32,
  a: i32,
  step: i32,
  columns: i32,
  pivots: i32,
  from: i32,
  to: i32,
): void {
  for (let j = shareStart(columns, task, tasks), end = shareStart(columns, task + 1, tasks); j < end; j++) {
    const column = address(a + j * step);
    for (let i = from; i < to; i++) swap(column + address(i), column + address(load<i32>(address(pivots) + 4 * i)));
  }
}

/** Factors the columns `from` to `to`, with pivots from the first `candidates` rows. It returns the column that failed, or −1. */
export function factorLeaf(a: i32, rows: i32, candidates: i32, pivots: i32, floor: f64, from: i32, to: i32): i32 {
  for (let j = from; j < to; j++) {
    const diagonal = a + j * rows + j;
    const best = j + largestAt(candidates - j, diagonal);
    for (let k = from; k < to; k++) swap(address(a + k * rows + j), address(a + k * rows + best));
    store<i32>(address(pivots) + 4 * j, best);
    const size = abs(load<f64>(address(diagonal)));
    if (!(size > 0 || floor > 0) || !isFinite(size)) return j;
    if (size < floor) store<f64>(address(diagonal), floor);
    scale(rows - j - 1, 1 / load<f64>(address(diagonal)), diagonal + 1);
    for (let k = j + 1, at = diagonal + rows; k < to; k++, at += rows)
      axpy(rows - j - 1, -load<f64>(address(at)), diagonal + 1, at + 1);
  }
  return -1;
}

/** Adds a square matrix of size `count` to the rows and columns `targets` of one whose columns are `step` apart. */
export function addUpdate(
  task: i32,
  tasks: i32,
  _thread: i32,
  count: i32,
  update: i32,
  targets: i32,
  to: i32,
  step: i32,
): void {
  const list = address(targets);
  for (let j = shareStart(count, task, tasks), end = shareStart(count, task + 1, tasks); j < end; j++) {
    const column = address(to + load<i32>(list + 4 * j) * step);
    for (let i = list, from = address(update + j * count); i < list + 4 * count; i += 4, from += 8) {
      const at = column + address(load<i32>(i));
      store<f64>(at, load<f64>(at) + load<f64>(from));
    }
  }
}
