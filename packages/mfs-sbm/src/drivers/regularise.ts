// An inverse problem has many answers that fit its data. This file picks one, and says how far the others are from it.
import type { Posed, Refusal, Warning } from "@rbf/core";

/** The answer at one strength of regularisation. */
interface Candidate {
  /** How far it misses the data, in the units of the field. */
  readonly miss: number;
}

/**
 * Among candidates from the most regularised to the least, the one with the least sum of its miss and its distance
 * to its neighbours: too much regularisation shows in the first, and amplified noise in the second.
 */
export function steadiest<C extends Candidate>(
  candidates: readonly C[],
  distance: (a: C, b: C) => number,
  isAllowed: (candidate: C) => boolean = () => true,
): { chosen: C; rival: C; doubt: number } {
  const gaps = candidates.slice(1).map((candidate, k) => distance(candidates[k], candidate));
  return candidates
    .map((chosen, k) => {
      const [before, after] = [gaps[k - 1] ?? -1, gaps[k] ?? -1];
      return {
        chosen,
        rival: candidates[before > after ? k - 1 : k + 1] ?? chosen,
        doubt: Math.max(before, after, 0) + chosen.miss,
      };
    })
    .filter(({ chosen }) => isAllowed(chosen))
    .reduce((best, next) => (next.doubt < best.doubt ? next : best));
}

export function refuseInverse({ features, boundary, time, unknowns }: Posed): Refusal | undefined {
  if (!features.has("inverse")) return undefined;
  if (time || unknowns.length > 1 || features.has("nonlinear"))
    return { reason: "it handles an inverse problem only for one steady linear equation" };
  if (boundary.some(({ conditions }) => conditions.length > 1)) return undefined;
  return {
    reason: "nothing makes up for the unknown part of the boundary",
    remedy: "Give both the value and the flux on another part.",
  };
}

/** `worst` is the largest difference between answers that fit the data, relative to the field's spread. */
export const illPosed = (worst: number): Warning => ({
  code: "ill-posed",
  message:
    `This inverse problem is ill-posed, and the answer is a smooth one that fits the data. Far from them, ` +
    `others that fit about as well differ by up to ${worst.toExponential(1)} of the spread, and finer detail cannot be seen.`,
});
