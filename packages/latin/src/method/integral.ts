import { gaussIntegral } from "@rbf/numerics";

/** Panels over the range of the data, which is enough for the narrow peak of an apparent heat capacity. */
const panels = 1024;

/** ∫ capacity du from `origin`. Panels are summed once, as far as they are asked for, and widen beyond `scale`. */
export function runningIntegral(
  capacity: (u: number) => number,
  origin: number,
  scale: number,
  jumps: readonly number[],
): (u: number) => number {
  const edge = (k: number): number => origin + scale * Math.sinh(k / panels);
  const between = (from: number, to: number): number => {
    if (to < from) return -between(to, from);
    let sum = 0;
    for (const jump of jumps) {
      if (jump <= from || jump >= to) continue;
      sum += gaussIntegral(capacity, from, jump, 2);
      from = jump;
    }
    return sum + gaussIntegral(capacity, from, to, 2);
  };
  const [upwards, downwards] = [[0], [0]];
  return (u) => {
    const k = Math.trunc(panels * Math.asinh((u - origin) / scale));
    if (!(Math.abs(k) < 40 * panels)) return NaN;
    const sums = k < 0 ? downwards : upwards;
    for (let j = sums.length; j <= Math.abs(k); j++)
      sums.push(sums[j - 1] + between(edge(Math.sign(k) * (j - 1)), edge(Math.sign(k) * j)));
    return sums[Math.abs(k)] + between(edge(k), u);
  };
}
