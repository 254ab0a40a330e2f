import { RbfError } from "@rbf/core";

/** A walk along a parameter, with the number of spacings covered at each of its stops. */
export interface Walk {
  readonly stops: readonly number[];
  readonly covered: readonly number[];
  readonly total: number;
}

const mostStops = 2e7;

/** Walks in thirds of `step`, the wanted spacing in units of the parameter, and never further at once than `longest`. */
export function march(from: number, to: number, step: (s: number) => number, longest = Infinity): Walk {
  const [stops, covered] = [[from], [0]];
  let [s, total, here] = [from, 0, step(from)];
  while (s < to) {
    const next = Math.min(to, s + Math.max(Math.min(here / 3, longest), 4 * Number.EPSILON * Math.abs(s)));
    const there = step(next);
    if (!(there > 0) || stops.length > mostStops) throw new RbfError("too-large", "The spacing is too fine to follow.");
    total += ((next - s) * (1 / here + 1 / there)) / 2;
    stops.push(next);
    covered.push(total);
    [s, here] = [next, there];
  }
  return { stops, covered, total };
}

/** The parameter at which a walk has covered so many spacings. */
export function stopAt({ stops, covered }: Walk, spacings: number): number {
  let [low, high] = [0, covered.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (covered[middle] <= spacings) low = middle;
    else high = middle;
  }
  const share = Math.min(1, (spacings - covered[low]) / (covered[high] - covered[low])) || 0;
  return stops[low] + share * (stops[high] - stops[low]);
}

/** The ends of `count` steps that each cover the same number of spacings. */
export function equalSteps(walk: Walk, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => stopAt(walk, (walk.total * i) / count));
}
