// Small interpolation systems of a radial function and polynomials, built and solved where they lie.
// src/dense/spline-systems.ts lays out the records and the recipe.
import { address, shareStart, workspaceOf } from "./address";
import { plusTimes } from "./arithmetic";
import { at, chooseAnchors, factorDefinite, put, reduce } from "./null-space";
import { radialAt } from "./radial";
import { dot } from "./vector";

@unmanaged
class Recipe {
  factor: f64;
  power: f64;
  shift: f64;
  sign: f64;
  dimension: f64;
  capacity: f64;
  polynomials: f64;
  sides: f64;
  firm: f64;
  slack: f64;
  /** Of the table of each monomial's parent and axis, or 0 where the records hold the polynomials. */
  parents: f64;
  terms: f64;
  termCount: f64;
  width: f64;
}

/** A record starts with its number of points, whether it was solved, and the kernel's scale. */
const HEAD = 4;
/** The first blocks of a workspace are those of radial.ts. */
const RADIAL_BLOCKS = 768;

function roundUp(count: i32): i32 {
  return (count + 3) & ~3;
}

function product(n: i32, a: i32, b: i32, to: i32): void {
  for (let i: usize = 0; i < address(n); i += 16)
    v128.store(address(to) + i, f64x2.mul(v128.load(address(a) + i), v128.load(address(b) + i)));
}

/** Adds derivatives at the origin of an odd power of r about each point, from (d / r dr) rᵖ = p rᵖ⁻². */
function addDerivatives(thread: i32, recipe: Recipe, n: i32, points: i32, sides: i32, spare: i32): void {
  const dimension = recipe.dimension as i32;
  const capacity = recipe.capacity as i32;
  const offsets = spare + 5 * capacity;
  const origin = offsets + (dimension + 1) * capacity;
  for (let axis = 0; axis < dimension; axis++) put(origin + axis, 0);
  radialAt(thread, recipe.factor as i32, recipe.power as i32, 0, 1, dimension, n, points, capacity, origin, spare);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const step = address(capacity);
  for (let i: usize = 0; i < address(n); i += 16) {
    let squared = zero;
    for (let axis = 0; axis < dimension; axis++) {
      const x = v128.load(address(points) + axis * step + i);
      v128.store(address(offsets) + axis * step + i, f64x2.neg(x));
      squared = plusTimes(squared, x, x);
    }
    v128.store(address(offsets) + dimension * step + i, one);
    const inverse = v128.and(f64x2.div(one, squared), f64x2.gt(squared, zero));
    for (let k = 0, from = address(spare) + i; k < 4; k++, from += step) {
      const factor = f64x2.splat(2 * (recipe.power - k) + 1);
      v128.store(from + step, f64x2.mul(v128.load(from), f64x2.mul(factor, inverse)));
    }
  }
  for (let k = 0, term = recipe.terms as i32; k < (recipe.termCount as i32); k++, term += 7) {
    const to = address(sides + (at(term) as i32) * (capacity + (recipe.polynomials as i32)));
    const factor = f64x2.splat(at(term + 1));
    const reduced = address(spare) + (at(term + 2) as i32) * step;
    const a = address(offsets) + (at(term + 3) as i32) * step;
    const b = address(offsets) + (at(term + 4) as i32) * step;
    const c = address(offsets) + (at(term + 5) as i32) * step;
    const d = address(offsets) + (at(term + 6) as i32) * step;
    for (let i: usize = 0; i < address(n); i += 16) {
      const both = f64x2.mul(
        f64x2.mul(v128.load(a + i), v128.load(b + i)),
        f64x2.mul(v128.load(c + i), v128.load(d + i)),
      );
      v128.store(to + i, plusTimes(v128.load(to + i), f64x2.mul(factor, v128.load(reduced + i)), both));
    }
  }
}

/** The polynomial's coefficients c, from Uᵀ Lᵀ c = t. They replace t. */
function solvePolynomial(p: i32, width: i32, m: i32, t: i32): void {
  for (let i = 0; i < m; i++) {
    const known = at(t + i);
    for (let j = i + 1; j < m; j++) put(t + j, at(t + j) - known * at(p + i * width + j));
  }
  for (let i = m - 1; i >= 0; i--) {
    const known = at(t + i) / at(p + i * width + i);
    put(t + i, known);
    for (let j = 0; j < i; j++) put(t + j, at(t + j) - known * at(p + i * width + j));
  }
}

export function solveSpline(thread: i32, recipeAt: i32, record: i32): bool {
  const recipe = changetype<Recipe>(address(recipeAt));
  const dimension = recipe.dimension as i32;
  const capacity = recipe.capacity as i32;
  const m = recipe.polynomials as i32;
  const sides = recipe.sides as i32;
  const width = recipe.width as i32;
  const parents = recipe.parents as i32;
  const n = at(record) as i32;
  const points = record + HEAD;
  const diagonal = points + dimension * capacity;
  const given = diagonal + capacity;
  const data = given + (parents ? 0 : m * capacity);

  const order = workspaceOf(thread) + RADIAL_BLOCKS;
  const v = order + width;
  const sorted = v + width;
  const p = sorted + dimension * width;
  const top = p + roundUp(m) * width;
  const reduced = top + roundUp(m) * width;
  if (n < m) return false;
  if (recipe.termCount > 0) addDerivatives(thread, recipe, n, points, data, reduced);

  for (let k = 0, row = p; k < m; k++, row += width) {
    if (!parents) for (let i = 0; i < n; i++) put(row + i, at(given + k * capacity + i));
    else if (k === 0) for (let i = 0; i < n; i++) put(row + i, 1);
    else
      product(n, p + (at(parents + 2 * k) as i32) * width, points + (at(parents + 2 * k + 1) as i32) * capacity, row);
    for (let s = 0; s < sides; s++) put(row + n + s, at(data + s * (capacity + m) + capacity + k));
  }
  const all = chooseAnchors(p, width, m, n, sides, order, recipe.firm as i32, recipe.slack);
  if (all === 0) return false;
  const others = all - m;

  for (let i = 0; i < all; i++) {
    const point = max(0, at(order + i) as i32);
    for (let axis = 0; axis < dimension; axis++) put(sorted + axis * width + i, at(points + axis * capacity + point));
  }
  // Row i of K starts at `row`, and only its upper triangle is there.
  for (let i = 0; i < all; i++) {
    const row = i < m ? top + i * width : reduced + (i - m) * width - m;
    const point = at(order + i) as i32;
    if (point < 0) {
      for (let j = i; j < all + sides; j++) put(row + j, j === i ? recipe.sign : 0);
      for (let j = 0; j < i; j++) put((j < m ? top + j * width : reduced + (j - m) * width - m) + i, 0);
      continue;
    }
    for (let axis = 0; axis < dimension; axis++) put(v + axis, at(sorted + axis * width + i));
    // prettier-ignore
    radialAt(thread, recipe.factor as i32, recipe.power as i32, recipe.shift, at(record + 2), dimension, all - i, sorted + i, width, v, row + i);
    put(row + i, at(row + i) + at(diagonal + point));
    for (let s = 0; s < sides; s++) put(row + all + s, at(data + s * (capacity + m) + point));
  }
  for (let i = 1; i < m; i++) for (let j = 0; j < i; j++) put(top + i * width + j, at(top + j * width + i));

  reduce(p, top, reduced, width, m, others, sides);
  if (!factorDefinite(reduced, width, others, sides, recipe.sign)) return false;

  for (let s = 0, side = data; s < sides; s++, side += capacity + m) {
    for (let i = others - 1; i >= 0; i--) {
      const row = reduced + i * width;
      put(v + m + i, (at(row + others + s) - dot(others - i - 1, row + i + 1, v + m + i + 1)) / at(row + i));
    }
    for (let i = 0; i < m; i++) put(v + i, at(p + i * width + all + s) - dot(others, p + i * width + m, v + m));
    for (let i = 0; i < all; i++) if (at(order + i) >= 0) put(side + (at(order + i) as i32), at(v + i));
    if (recipe.termCount > 0) continue;
    for (let i = 0; i < m; i++)
      put(side + capacity + i, at(top + i * width + all + s) - dot(others, top + i * width + m, v + m));
    solvePolynomial(p, width, m, side + capacity);
  }
  return true;
}

export function solveSplines(
  task: i32,
  tasks: i32,
  thread: i32,
  recipe: i32,
  records: i32,
  length: i32,
  count: i32,
): void {
  for (let i = shareStart(count, task, tasks), end = shareStart(count, task + 1, tasks); i < end; i++)
    put(records + i * length + 1, solveSpline(thread, recipe, records + i * length) ? 1 : 0);
}
