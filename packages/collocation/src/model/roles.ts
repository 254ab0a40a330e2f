import { orderOf, termsOf, type Expression } from "@rbf/core";

/**
 * Gives each formula one unknown, each unknown at most once, so that the scores sum to as much as can be had.
 * Ties go to the order in which they were written. It returns, for each unknown, the index of its formula or −1.
 */
function assign(scores: readonly (readonly number[])[], count: number): number[] {
  const taken: number[] = new Array(count).fill(-1);
  scores.forEach((row, i) => {
    const free = [...row.keys()].filter((k) => taken[k] < 0);
    if (free.length > 0) taken[free.reduce((best, k) => (row[k] > row[best] ? k : best))] = i;
  });
  const score = (i: number, k: number): number => (i < 0 ? 0 : scores[i][k]);
  for (let improved = true; improved; ) {
    improved = false;
    for (let k = 0; k < count; k++) {
      for (let l = 0; l < k; l++) {
        if (score(taken[k], l) + score(taken[l], k) <= score(taken[k], k) + score(taken[l], l)) continue;
        [taken[k], taken[l], improved] = [taken[l], taken[k], true];
      }
    }
  }
  return taken;
}

const holds = (formula: Expression, name: string): boolean =>
  termsOf(formula).some((term) => term.unknown.name === name);

/** For each unknown, the equation that chiefly governs it. */
export function equationRoles(equations: readonly Expression[], unknowns: readonly string[]): number[] {
  const rateOf = (formula: Expression, name: string): boolean =>
    termsOf(formula).some(({ unknown }) => unknown.name === name && unknown.derivative[3] > 0);
  const scores = equations.map((formula) =>
    unknowns.map((name) =>
      holds(formula, name) ? 4 + (orderOf(formula, name) === 2 ? 4 : 0) + Number(rateOf(formula, name)) : 0,
    ),
  );
  return assign(scores, unknowns.length);
}

/** For each unknown, the condition that goes with it, or −1. Those of second order in space are served first. */
export function conditionRoles(
  conditions: readonly Expression[],
  unknowns: readonly string[],
  orders: readonly number[],
): number[] {
  const scores = conditions.map((formula) =>
    unknowns.map(
      (name, k) =>
        10 * orders[k] + (holds(formula, name) ? (orderOf(formula) === 0 ? 5 : 2 + orderOf(formula, name)) : 0),
    ),
  );
  return assign(scores, unknowns.length);
}
