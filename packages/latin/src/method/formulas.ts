import { compile, substitute, constant, unknown, variable, type Expression, type Unknown } from "@rbf/core";
import type { Site } from "../nonlinear/laws.js";

export const gradientOf = (name: string): Unknown[] => [unknown(name, [1, 0, 0, 0]), unknown(name, [0, 1, 0, 0])];

export const withoutGradient = (formula: Expression, name: string): Expression =>
  substitute(formula, (e) => (gradientOf(name).some(({ key }) => key === e.key) ? constant(0) : undefined));

/** Formulas of u, its gradient, the place, the time and the normal. Calling it gives the first, and `output` the others. */
interface Compiled {
  (u: number, site: Site, gradient?: Float64Array, normal?: Float64Array): number;
  output(k: number): number;
}

export function compiled(formulas: readonly Expression[], name: string): Compiled {
  const { registers, outputs, run } = compile(formulas, [
    unknown(name),
    variable("t"),
    ...["x", "y"].map(variable),
    ...gradientOf(name),
    ...["nx", "ny"].map(variable),
  ]);
  const evaluate = (u: number, { point, time }: Site, gradient?: Float64Array, normal?: Float64Array): number => {
    registers[0] = u;
    registers[1] = time;
    for (let axis = 0; axis < point.length; axis++) {
      registers[2 + axis] = point[axis];
      if (gradient) registers[4 + axis] = gradient[axis];
      if (normal) registers[6 + axis] = normal[axis];
    }
    run();
    return registers[outputs[0]];
  };
  return Object.assign(evaluate, { output: (k: number) => registers[outputs[k]] });
}
