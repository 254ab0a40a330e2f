import { compile, differentiate, expand, invalid, Scope, variable, type Expression, type Path } from "@rbf/core";
import { checkMagnitude } from "./checks.js";

/** Formula text, a number, or a function of the parameters. */
export type ParametricFormula = string | number | ((...parameters: number[]) => number);

/** Reads one coordinate of a curve or a surface. A function is differentiated by differences over `span`. */
export function readParametric(
  formula: ParametricFormula,
  parameters: readonly string[],
  constants: Scope,
  path: Path,
): Expression {
  const stated = typeof formula === "function" ? { of: parameters, value: formula } : formula;
  return expand(constants.scalar(stated, path, parameters));
}

/**
 * A function that writes the coordinates and then, for each list of parameters in `derivatives`, the coordinates'
 * derivatives by them.
 */
export function compileParametric(
  coordinates: readonly Expression[],
  parameters: readonly string[],
  derivatives: readonly (readonly string[])[],
): (u: number, v: number, jet: Float64Array) => void {
  const formulas = [[], ...derivatives].flatMap((by) =>
    coordinates.map((coordinate) => by.reduce((e, name) => differentiate(e, variable(name)), coordinate)),
  );
  const { registers, outputs, run } = compile(formulas, parameters.map(variable));
  return (u, v, jet) => {
    registers[0] = u;
    if (parameters.length > 1) registers[1] = v;
    run();
    for (let k = 0; k < outputs.length; k++) jet[k] = registers[outputs[k]];
  };
}

export function checkFinite(jet: ArrayLike<number>, count: number, place: () => string): void {
  for (let k = 0; k < count; k++) {
    if (!Number.isFinite(jet[k])) throw invalid(`${"xyz"[k]} is ${jet[k]} at ${place()}.`);
    checkMagnitude(jet[k]);
  }
}

export const noConstants = (): Scope => new Scope();
