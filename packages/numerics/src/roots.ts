/**
 * A zero of `f` between two points where its signs differ, to round-off. It takes secant steps, and halves the value
 * at an end that stays put (the Illinois rule); every fourth step bisects, which bounds the work on any function.
 */
export function findRoot(f: (x: number) => number, a: number, b: number, fa = f(a), fb = f(b)): number {
  if (fa === 0) return a;
  const least = 2 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b));
  for (let step = 1; fb !== 0 && Math.abs(b - a) > least && step < 250; step++) {
    let x = b - (fb * (b - a)) / (fb - fa);
    if (Math.abs(x - b) <= least / 2) x = b + Math.sign(a - b) * least;
    if ((step > 8 && step % 4 === 0) || !((x - a) * (x - b) < 0)) x = (a + b) / 2;
    const fx = f(x);
    if (fx < 0 === fb < 0) fa /= 2;
    else [a, fa] = [b, fb];
    b = x;
    fb = fx;
  }
  return b;
}

/** Where a test stops holding, between a point where it holds and one where it does not. */
export function findSwitch(holds: (x: number) => boolean, inside: number, outside: number, halvings = 52): number {
  for (let i = 0; i < halvings; i++) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return (inside + outside) / 2;
}

/** A local minimum of `f` between two points, by golden sections, to within `tolerance` of their distance. */
export function findMinimum(f: (x: number) => number, a: number, b: number, tolerance = 1e-8): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [x, y] = [b - ratio * (b - a), a + ratio * (b - a)];
  let [fx, fy] = [f(x), f(y)];
  for (let width = 1; width > tolerance; width *= ratio) {
    if (fx <= fy) {
      [b, y, fy] = [y, x, fx];
      fx = f((x = b - ratio * (b - a)));
    } else {
      [a, x, fx] = [x, y, fy];
      fy = f((y = a + ratio * (b - a)));
    }
  }
  return fx <= fy ? x : y;
}
