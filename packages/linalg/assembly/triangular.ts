// Triangular systems with many right-hand sides, by halving, which puts nearly all the work in products.
import { address, shareStart, workspaceOf } from "./address";
import { lessTimes } from "./arithmetic";
import { multiply } from "./multiply";

const LEAF = 8;

/** Substitution in a lower triangle, for four columns at a time. Steps are in bytes, and run backwards for an upper one. */
function substitute(
  solved: usize,
  n: i32,
  t: usize,
  row: isize,
  column: isize,
  unit: bool,
  sides: i32,
  b: usize,
  down: isize,
  step: usize,
): void {
  for (let j = 0; j < sides; j += 4, b += 4 * step) {
    // Past the last column, that one is done again.
    const second = j + 1 < sides ? step : 0;
    const third = j + 2 < sides ? 2 * step : second;
    const fourth = j + 3 < sides ? 3 * step : third;
    for (let i = 0, at = b; i < n; i++, at += down) {
      let left = v128.load64_lane(at + second, v128.load64_zero(at), 1);
      let right = v128.load64_lane(at + fourth, v128.load64_zero(at + third), 1);
      let entry = t + i * row;
      let x = solved;
      for (let k = 0; k < i; k++, entry += column, x += 32) {
        const factor = v128.load64_splat(entry);
        left = lessTimes(left, factor, v128.load(x));
        right = lessTimes(right, factor, v128.load(x, 16));
      }
      if (!unit) {
        left = f64x2.div(left, v128.load64_splat(entry));
        right = f64x2.div(right, v128.load64_splat(entry));
      }
      v128.store(x, left);
      v128.store(x, right, 16);
      v128.store64_lane(at, left, 0);
      v128.store64_lane(at + second, left, 1);
      v128.store64_lane(at + third, right, 0);
      v128.store64_lane(at + fourth, right, 1);
    }
  }
}

/** Solves T X = B in place, with T(i, j) at t + i row + j column, and B column-major with columns `step` apart. */
export function solveTriangular(
  task: i32,
  tasks: i32,
  thread: i32,
  n: i32,
  t: i32,
  row: i32,
  column: i32,
  lower: bool,
  unit: bool,
  sides: i32,
  b: i32,
  step: i32,
): void {
  const first = shareStart(sides, task, tasks);
  sides = shareStart(sides, task + 1, tasks) - first;
  b += first * step;
  if (n <= LEAF) {
    const start = lower ? 0 : n - 1;
    const way = lower ? 8 : -8;
    const corner = address(t + start * (row + column));
    const solved = address(workspaceOf(thread));
    return substitute(solved, n, corner, way * row, way * column, unit, sides, address(b + start), way, address(step));
  }
  const top = LEAF * ((n + 2 * LEAF - 1) / (2 * LEAF));
  const rest = t + top * (row + column);
  if (lower) {
    solveTriangular(0, 1, thread, top, t, row, column, lower, unit, sides, b, step);
    multiply(0, 1, thread, n - top, sides, top, -1, t + top * row, row, column, b, 1, step, b + top, step);
    solveTriangular(0, 1, thread, n - top, rest, row, column, lower, unit, sides, b + top, step);
  } else {
    solveTriangular(0, 1, thread, n - top, rest, row, column, lower, unit, sides, b + top, step);
    multiply(0, 1, thread, top, sides, n - top, -1, t + top * column, row, column, b + top, 1, step, b, step);
    solveTriangular(0, 1, thread, top, t, row, column, lower, unit, sides, b, step);
  }
}
