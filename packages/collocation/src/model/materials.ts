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

/** Beyond this many, jumps that no derivative crosses are left to the refinement. */
const mostOptional = 12;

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

function sideBelow(domain: Domain, { node, level }: Switch): Shape | undefined {
  if (node.kind === "inside") return asShape(node.region).renamed(() => []);
  return level && negativeSide(domain, levelOf(level, domain.dimension), isPlanar(level));
}

/**
 * Cuts the domain along the fixed jumps of the equations. A jump under a derivative must be cut, or its flux is lost.
 * Any other is cut where that can be done, for the solution is smooth only on each side of it.
 * `cuts` are further comparisons to cut along.
 */
export function materialsOf(problem: Posed, cuts: readonly Expression[] = []): MaterialShape[] {
  const whole = asShape(problem.domain);
  const fixed = switchesOf([
    ...problem.equations.map(({ stated }) => stated),
    ...cuts.map((cut) => derivativeOf(cut, "x")),
  ]).filter(({ moves }) => !moves);
  const optional = fixed.filter(
    (entry) =>
      entry.jumps && !isLostByExpanding(entry) && (whole.dimension < 3 || !entry.level || isPlanar(entry.level)),
  );
  let materials: MaterialShape[] = [{ shape: whole, below: new Map() }];
  for (const entry of [...fixed.filter(isLostByExpanding), ...(optional.length <= mostOptional ? optional : [])]) {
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
