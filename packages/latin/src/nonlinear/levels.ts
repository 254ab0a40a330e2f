import { formatPoint, invalid } from "@rbf/core";
import type { Bounded } from "../spaces/space.js";
import { moveSite, siteFor, type Laws } from "./directions.js";
import type { Balanced, Level } from "./stages.js";

export function checkTimes(times: ArrayLike<number>): void {
  const rises = Array.from(times).every((t, k) => Number.isFinite(t) && (k === 0 || t > times[k - 1]));
  if (!rises || times.length < 2) throw invalid("The times must be two or more, and ascend.", { path: ["times"] });
}

/** The weights of e at level k and the two before in ė: BDF2 for any steps, or Euler's rule where there is no smooth past. */
export function differenceAt(times: ArrayLike<number>, k: number, isEuler: boolean): number[] {
  const step = times[k] - times[k - 1];
  const ratio = isEuler ? 0 : step / (times[k - 1] - times[k - 2]);
  return [(1 + 2 * ratio) / (1 + ratio) / step, -(1 + ratio) / step, ratio ** 2 / (1 + ratio) / step];
}

/** A level with its data, and with fields that carry on from the two before by `ahead` times their difference. */
export function levelAt(
  space: Bounded,
  { source }: Laws,
  time: number,
  [rate, ...past]: number[],
  [last, earlier]: readonly Balanced[],
  ahead: number,
): Level {
  const { mass, nodes, fixed, dimension } = space;
  const site = { ...siteFor(dimension), time };
  const load = new Float64Array(mass.length);
  for (let i = 0; source && i < load.length; i++) load[i] = mass[i] * (moveSite(site, nodes, i), source(site));
  for (const [node, value] of fixed) load[node] = value(time);
  for (let i = 0; i < load.length; i++) {
    if (Number.isFinite(load[i])) continue;
    moveSite(site, nodes, i);
    throw invalid(
      `The ${fixed.has(i) ? "boundary value" : "source"} is ${load[i]} at ${formatPoint(site.point)}${rate > 0 ? `, t = ${time}` : ""}.`,
    );
  }
  const carried = (key: keyof Balanced): Float64Array => {
    const [values, before] = [last[key].slice(), earlier[key]];
    for (let i = 0; i < values.length; i++) values[i] += ahead * (values[i] - before[i]);
    return values;
  };
  const [u, gradient] = [carried("u"), carried("gradient")];
  return {
    time,
    rate,
    past,
    load,
    u,
    gradient,
    stored: carried("stored"),
    sigma: carried("sigma"),
    lawful: { u: u.slice(), gradient: gradient.slice() },
  };
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return sum / a.length;
}

/** Root mean squares over some levels: how far the balanced and the lawful fields are apart, and the gradient. */
export function mismatchOf(levels: readonly Level[]): { values: number; gradients: number; steepness: number } {
  let [values, gradients, steepness] = [0, 0, 0];
  for (const { u, gradient, lawful } of levels) {
    values += squaredDistance(u, lawful.u);
    gradients += squaredDistance(gradient, lawful.gradient);
    for (let i = 0; i < gradient.length; i++) steepness += gradient[i] ** 2 / gradient.length;
  }
  const root = (sum: number): number => Math.sqrt(sum / levels.length);
  return { values: root(values), gradients: root(gradients), steepness: root(steepness) };
}

/** Widens [low, high] to hold the values. */
export function widen(range: number[], values: Float64Array): number[] {
  let [low, high] = range;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}
