import {
  findNodes,
  formatExpression,
  levelOf,
  residualsOf,
  variable,
  whereLevelIs,
  type Expression,
  type Posed,
  type Refusal,
} from "@rbf/core";

/** The tail lies beyond the first nodes: in half widths of a uniform law, and in deviations of a normal one as far as it counts. */
const tails = { uniform: [0.7, 1], normal: [1, 4] };

/** The first nodes of a series can all fall on one side of a threshold, and then agree on a response that ignores the other. */
export function thresholdRefusal(problem: Posed): Refusal | undefined {
  const formulas = [...residualsOf(problem), ...[...problem.initial, ...problem.history].map(({ value }) => value)];
  for (const node of findNodes(formulas, (e) => levelOf(e) !== undefined)) {
    for (const law of problem.random) {
      if (law.kind === "noise") continue;
      const [at] = whereLevelIs(levelOf(node) as Expression, variable(law.name), [0]);
      if (at === undefined) continue;
      const out =
        law.kind === "uniform" ? (2 * at - law.from - law.to) / (law.to - law.from) : (at - law.mean) / law.deviation;
      if (Math.abs(out) > tails[law.kind][0] && Math.abs(out) < tails[law.kind][1]) {
        return {
          reason: `its nodes could miss the tail of ${law.name} in which ${formatExpression(node)} switches`,
          remedy: "Use monte-carlo.",
        };
      }
    }
  }
  return undefined;
}
