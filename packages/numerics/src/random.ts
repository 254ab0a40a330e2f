import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

export interface Random {
  /** In [0, 1). */
  uniform(): number;
  /** Of mean 0 and deviation 1. */
  normal(): number;
}

/** Spreads the bits of a whole number, so that neighbouring seeds start far apart. */
function scramble(n: number): number {
  n = Math.imul(n ^ (n >>> 16), 0x7feb352d);
  n = Math.imul(n ^ (n >>> 15), 0x846ca68b);
  return n ^ (n >>> 16);
}

/** The same seed and stream give the same numbers on every machine. */
export function seededRandom(seed: number, stream = 0): Random {
  const generator = xoroshiro128plus(scramble(scramble(seed + 0x9e3779b9) + stream));
  for (let i = 0; i < 8; i++) generator.next();
  const uniform = (): number => uniformFloat64(generator);
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()) };
}
