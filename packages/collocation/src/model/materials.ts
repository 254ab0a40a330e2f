import {
  compile,
  derivativeOf,
  differentiate,
  isLinear,
  isLostByExpanding,
  RbfError,
  switchesOf,
  variable,
} from "@rbf/core";
import type { Domain, Expression, Posed, Switch } from "@rbf/core";
import { asShape, negativeSide, type Level, type Shape } from "@rbf/geometry";

/** A part of the domain in which no coefficient switches, with its side of each switch. */
export interface MaterialShape {
  readonly shape: Shape;
  readonly below: ReadonlyMap<string, boolean>;
}

/** By dimension: beyond this many, switches that need no joint are left to the refinement. */
const mostOptional = [100, 12, 12];

const isPlanar = (level: Expression): boolean => isLinear(level, (e) => e.kind === "variable");

function levelOf(formula: Expression, dimension: number): Level {
  const axes = ["x", "y", "z"].slice(0, dimension).map(variable);
  const { registers, outputs, run } = compile([formula, ...axes.map((axis) => differentiate(formula, axis))], axes);
  return (point) => {
    for (let axis = 0; axis < dimension; axis++) registers[axis] = point[axis];
    run();
    return Array.from(outputs, (at) => registers[at]);
  };
}

/** A jump, or a kink whose slope is taken, costs an order more than a plain kink, and so is worth a harder cut. */
function isWorthCutting({ level, jumps, differentiated }: Switch, dimension: number): boolean {
  const difficulty = dimension + (dimension > 1 && level && !isPlanar(level) ? 1 : 0);
  return difficulty <= (jumps || differentiated > 0 ? 3 : 2);
}

function sideBelow(domain: Domain, { node, level }: Switch): Shape | undefined {
  if (node.kind === "inside") return asShape(node.region).renamed(() => []);
  return level && negativeSide(domain, levelOf(level, domain.dimension), isPlanar(level));
}

/**
 * Cuts the domain along the fixed switches of the equations. A jump under a derivative must be cut, or its flux is lost.
 * Any other is cut where that can be done, for the solution is smooth only on each side of it.
 * `cuts` are further comparisons to cut along.
 */
export function materialsOf(problem: Posed, cuts: readonly Expression[] = []): MaterialShape[] {
  const whole = asShape(problem.domain);
  const fixed = switchesOf([
    ...problem.equations.map(({ stated }) => stated),
    ...cuts.map((cut) => derivativeOf(cut, "x")),
  ]).filter(({ moves }) => !moves);
  const optional = fixed.filter((entry) => !isLostByExpanding(entry) && isWorthCutting(entry, whole.dimension));
  let materials: MaterialShape[] = [{ shape: whole, below: new Map() }];
  for (const entry of [
    ...fixed.filter(isLostByExpanding),
    ...(optional.length <= mostOptional[whole.dimension - 1] ? optional : []),
  ]) {
    const region = sideBelow(whole, entry);
    materials = materials.flatMap(({ shape, below }) => {
      const parts = region
        ? [shape.combine("intersection", region), shape.combine("difference", region)]
        : [undefined, shape];
      const found = parts.flatMap((part, side) =>
        part && part.measure > 1e-9 * whole.measure
          ? [{ shape: part, below: new Map([...below, [entry.node.key, side === 0]]) }]
          : [],
      );
      return found.length === 1 ? [{ ...found[0], shape }] : found;
    });
    if (materials.length > 200)
      throw new RbfError("too-large", "The jumps in the coefficients cut the domain into more than 200 materials.");
  }
  return materials;
}
