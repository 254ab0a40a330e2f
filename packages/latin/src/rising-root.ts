import { findRoot } from "@rbf/numerics";

/**
 * Solves law(x) + slope·x = target for a law that never falls. One value brackets the root, so no derivative is needed,
 * and a target within a jump gives the place of the jump: at once if it is one of `jumps`. NaN means that none was found.
 */
export function risingRoot(
  law: (x: number) => number,
  jumps: readonly number[] = [],
): (target: number, slope: number, guess: number) => number {
  const given = new Float64Array(2);
  const miss = (x: number): number => {
    const value = law(x) + given[1] * x - given[0];
    return Math.abs(value) <= 1e-14 * (Math.abs(given[0]) + Math.abs(given[1] * x)) ? 0 : value;
  };
  return (target, slope, guess) => {
    given[0] = target;
    given[1] = slope;
    let near = guess;
    let atNear = miss(near);
    if (atNear === 0) return near;
    let far = near - atNear / slope;
    let atFar = miss(far);
    for (let tries = 0; !(atFar * Math.sign(atNear) <= 0 && Number.isFinite(atFar)); tries++) {
      if (far === near) return near;
      if (tries === 60) return NaN;
      far = near + (far - near) * (Number.isFinite(atFar) ? 2 : 0.3);
      atFar = miss(far);
    }
    for (let k = 0; k < jumps.length; k++) {
      const jump = jumps[k];
      if ((jump - near) * (jump - far) > 0) continue;
      const aside = Math.sign(far - near) * 1e-14 * (Math.abs(jump) + Math.abs(far - near));
      const before = miss(jump - aside);
      const after = miss(jump + aside);
      if (before * after <= 0) return jump;
      if (before * atNear > 0) {
        near = jump + aside;
        atNear = after;
      } else {
        far = jump - aside;
        atFar = before;
      }
    }
    return findRoot(miss, near, far, atNear, atFar);
  };
}
