/** Entry `index` of Halton's sequence in a prime base: its digits, mirrored about the point. */
export function halton(index: number, base: number): number {
  let value = 0;
  for (let share = 1 / base; index > 0; share /= base, index = Math.floor(index / base))
    value += share * (index % base);
  return value;
}
