// [K P; Pᵀ 0] on the null space of Pᵀ, for less than half the work of LU. Pivoting picks m anchors among the points.
// Their weights are w₀ − Z v for the weights v of the others, and the matrix that is left for v is definite.
// Matrices are row-major, with rows `width` apart and room for whole tiles; what lands in that room is never read.
import { address } from "./address";
import { subtractProducts, subtractRow } from "./row-products";
import { axpy, largestAt, scale, swap } from "./vector";

/** A monomial with a smaller pivot is hardly fixed by the points, and so is given slack. */
const WEAK = 3e-3;
/** One that gets no slack is taken to be dependent below this. */
const DEPENDENT = 1e-6;

export function at(offset: i32): f64 {
  return load<f64>(address(offset));
}

export function put(offset: i32, value: f64): void {
  store<f64>(address(offset), value);
}

/**
 * Factors the m rows [Pᵀ | G] as L U with column pivoting, and turns the columns of U after the first m into [Z | w₀].
 * `order` gets each column's point. Slack is a further point, −1, that only one monomial from `firm` on can see.
 * It returns the number of points, or 0 if a monomial is dependent.
 */
export function chooseAnchors(p: i32, width: i32, m: i32, n: i32, sides: i32, order: i32, firm: i32, slack: f64): i32 {
  const step = address(width);
  for (let i = 0; i < n; i++) put(order + i, i);
  for (let first = 0; first < m; first += 4) {
    const block = address(p + first * width);
    const panel = address(first);
    subtractProducts(block + panel, address(n + sides - first), first, block, step, 8, address(p) + panel, step);
    const end = min(m, first + 4);
    for (let j = first; j < end; j++) {
      const diagonal = p + j * width + j;
      let best = j + largestAt(n - j, diagonal);
      const size = abs(at(diagonal + best - j));
      if (j < firm && !(size > DEPENDENT)) return 0;
      if (j >= firm && size < WEAK) {
        for (let i = 0, row = p + n; i < m; i++, row += width) {
          for (let k = sides; k > 0; k--) put(row + k, at(row + k - 1));
          put(row, i === j ? sqrt(slack) : 0);
        }
        if (size < sqrt(slack)) best = n;
        put(order + n++, -1);
      }
      for (let row = address(p), last = address(p + m * width); row < last; row += step)
        swap(row + address(j), row + address(best));
      swap(address(order + j), address(order + best));
      const rest = n + sides - j - 1;
      scale(rest, 1 / at(diagonal), diagonal + 1);
      for (let i = j + 1, row = diagonal + width; i < end; i++, row += width)
        axpy(rest, -at(row), diagonal + 1, row + 1);
    }
    const u = p + first * width + first;
    for (let i = end; i < m; i += 4) {
      const below = address(p + i * width);
      subtractProducts(below + panel, 32, first, below, step, 8, address(p) + panel, step);
    }
    for (let i = end, l = u + 4 * width; i < m; i++, l += width) {
      const l0 = at(l);
      const l1 = at(l + 1) - l0 * at(u + 1);
      const l2 = at(l + 2) - l0 * at(u + 2) - l1 * at(u + width + 2);
      put(l + 1, l1);
      put(l + 2, l2);
      put(l + 3, at(l + 3) - l0 * at(u + 3) - l1 * at(u + width + 3) - l2 * at(u + 2 * width + 3));
    }
  }
  const bytes = address(n + sides - m);
  for (let first = (m - 1) & ~3; first >= 0; first -= 4) {
    const end = min(m, first + 4);
    const row = p + first * width;
    subtractProducts(address(row + m), bytes, m - end, address(row + end), step, 8, address(p + end * width + m), step);
    for (let i = end - 2; i >= first; i--) {
      const own = p + i * width;
      subtractRow(address(own + m), bytes, end - i - 1, address(own + i + 1), 8, address(own + width + m), step);
    }
  }
  return n;
}

/**
 * With the anchors' rows [K₁₁ K₁₂ | f₁] at `top`, makes T = [K₁₂ | f₁] − K₁₁ [Z | w₀] in their place, and takes
 * K₁₂ᵀ [Z | w₀] + Zᵀ T from the upper triangle [K₂₂ | f₂] at `reduced`.
 */
export function reduce(p: i32, top: i32, reduced: i32, width: i32, m: i32, others: i32, sides: i32): void {
  const step = address(width);
  const z = address(p + m);
  const t = address(top + m);
  const bytes = address(others + sides);
  for (let i: usize = 0, c = address(reduced); i < address(others); i += 32, c += 4 * step)
    subtractProducts(c + i, bytes - i, m, t + i, 8, step, z + i, step);
  for (let row = address(top); row < address(top + m * width); row += 4 * step)
    subtractProducts(row + address(m), bytes, m, row, step, 8, z, step);
  for (let i: usize = 0, c = address(reduced); i < address(others); i += 32, c += 4 * step)
    subtractProducts(c + i, bytes - i, m, z + i, 8, step, t + i, step);
}

/** Turns the upper triangle of sign·[M | B] into [U | U⁻ᵀ sign B], where sign·M = UᵀU. False if that is not definite. */
export function factorDefinite(a: i32, width: i32, n: i32, sides: i32, sign: f64): bool {
  const step = address(width);
  for (let i = 0; sign < 0 && i < n; i++) scale(n + sides - i, sign, a + i * width + i);
  for (let first = 0; first < n; first += 4) {
    const corner = address(a + first * width + first);
    const above = address(a + first);
    const bytes = address(n + sides - first);
    subtractProducts(corner, bytes, first, above, 8, step, above, step);
    for (let i = 0; i < min(4, n - first); i++) {
      subtractRow(corner + i * step, bytes, i, corner + address(i), step, corner, step);
      const diagonal = a + (first + i) * (width + 1);
      if (!(at(diagonal) > 0)) return false;
      scale(n + sides - first, 1 / sqrt(at(diagonal)), diagonal - i);
    }
  }
  return true;
}
