import { derivativeOf, isLostByExpanding, isRbfError, RbfError, switchesOf } from "@rbf/core";
import type { Expression, Posed, Switch } from "@rbf/core";
import { asShape, type Shape } from "@rbf/geometry";
import { isPlanar, regionOf } from "./regions.js";

/** A part of the domain in which no coefficient switches, with its side of each switch. */
export interface MaterialShape {
  readonly shape: Shape;
  readonly below: ReadonlyMap<string, boolean>;
}

/** By dimension: beyond this many, switches that need no joint are left to the refinement. */
const mostOptional = [100, 12, 12];

/** A jump, or a kink whose slope is taken, costs an order more than a plain kink, and so is worth a harder cut. */
function isWorthCutting({ level, jumps, differentiated }: Switch, dimension: number): boolean {
  const difficulty = dimension + (dimension > 1 && level && !isPlanar(level) ? 1 : 0);
  return difficulty <= (jumps || differentiated > 0 ? 3 : 2);
}

function cutAlong(entry: Switch, materials: readonly MaterialShape[], whole: Shape): MaterialShape[] {
  const region = regionOf(whole, entry);
  const cut = materials.flatMap(({ shape, below }) => {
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
  if (cut.length <= 200) return cut;
  throw new RbfError("too-large", "The jumps in the coefficients cut the domain into more than 200 materials.");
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
  ]).filter(({ moves, isFelt }) => isFelt && !moves);
  const worthy = fixed.filter((entry) => !isLostByExpanding(entry) && isWorthCutting(entry, whole.dimension));
  const jumps = worthy.filter((entry) => entry.jumps);
  // A pole must lie off every joint, and may well lie on a kink.
  const hasPoles = whole.dimension > 1 && problem.features.has("point-sources");
  const optional = [hasPoles ? jumps : worthy, jumps].find(({ length }) => length <= mostOptional[whole.dimension - 1]);
  let materials: MaterialShape[] = [{ shape: whole, below: new Map() }];
  for (const entry of [...fixed.filter(isLostByExpanding), ...(optional ?? [])]) {
    try {
      materials = cutAlong(entry, materials, whole);
    } catch (error) {
      if (!isRbfError(error) || isLostByExpanding(entry)) throw error;
    }
  }
  return materials;
}
