// u = v + g, where g blends the values on the faces of a box, and its derivatives are those of the formulas.
import {
  add,
  constant,
  differentiateBy,
  divide,
  equationOf,
  evaluateAt,
  isUnknown,
  multiply,
  sourceOf,
  substitute,
  substituteVariables,
  subtract,
  termsOf,
  unknown,
  variable,
  type Expression,
  type Field,
} from "@rbf/core";
import type { OnBlock } from "../blocks/scope.js";

/** The Boolean sum of linear interpolation between each pair of faces, which all hold values. */
function blendOf({ block, rules }: OnBlock): Expression {
  const ends = [-1, 1].map((s) => block.place(block.lengths.map(() => s)));
  return block.lengths.reduce((blend, length, axis) => {
    const name = "xyz"[axis];
    const parts = [0, 1].map((side) => {
      const [{ residual }] = rules[2 * axis + side].conditions;
      const value = divide(sourceOf(residual), multiply(constant(-1), termsOf(residual)[0].coefficient));
      const normal = Object.fromEntries(
        [0, 1, 2].map((k) => [`n${"xyz"[k]}`, constant(k === axis ? 2 * side - 1 : 0)]),
      );
      const left = substituteVariables(subtract(value, blend), { ...normal, [name]: constant(ends[side][axis]) });
      const distance = subtract(variable(name), constant(ends[1 - side][axis]));
      return multiply(constant((2 * side - 1) / length), distance, left);
    });
    return add(blend, ...parts);
  }, constant(0));
}

/** The problem for v, which is zero on the faces, and the way back from its field to that of u. */
export function lifted(posed: OnBlock): { posed: OnBlock; restore(field: Field): Field } {
  const { problem, rules } = posed;
  const blend = blendOf(posed);
  const shifted = (formula: Expression): Expression =>
    substitute(formula, (e) => (isUnknown(e) ? add(e, differentiateBy(blend, e.derivative)) : undefined));
  const zero = unknown(problem.unknowns[0]);
  return {
    posed: {
      ...posed,
      rules: rules.map((rule) => ({ ...rule, conditions: [equationOf(zero, rule.conditions[0].path)] })),
      problem: {
        ...problem,
        equations: problem.equations.map(({ residual, path }) => equationOf(shifted(residual), path)),
        guess: problem.guess.map((given) => ({ ...given, value: subtract(given.value, blend) })),
        initial: problem.initial.map((given) => ({
          ...given,
          value: subtract(given.value, differentiateBy(blend, [0, 0, 0, given.order])),
        })),
      },
    },
    restore: (field) => ({
      ...field,
      values(quantities, sites) {
        const formulas = quantities.map(({ derivative }) => differentiateBy(blend, derivative));
        const known = evaluateAt(formulas, problem.coordinates, sites);
        return field.values(quantities, sites).map((column, k) => column.map((value, i) => value + known[k][i]));
      },
    }),
  };
}
