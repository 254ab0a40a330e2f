// Turns a stated condition into a value, or into the σ·n that it implies.
import {
  add,
  apply,
  differentiate,
  divide,
  isLinear,
  multiply,
  orderOf,
  ruleFor,
  sourceOf,
  unknown,
  variable,
  type Expression,
  type Posed,
} from "@rbf/core";
import { findRoot } from "@rbf/numerics";
import type { Site } from "../nonlinear/laws.js";
import type { Condition, Wall } from "../spaces/space.js";
import { compiled, gradientOf } from "./formulas.js";
import { hasRate, unfit } from "./reading.js";

export interface WallReader {
  /** `tangential` is the slope along the boundary that is assumed. A true flux condition does not depend on it. */
  (wall: Wall, tangential?: number): Condition;
}

function rootBeyond(miss: (slope: number) => number): number {
  const atZero = miss(0);
  for (let reach = 1e-12; reach < 1e30; reach *= 8) {
    for (const end of [reach, -reach]) if (miss(end) * atZero <= 0) return findRoot(miss, 0, end);
  }
  return NaN;
}

export function wallReader({ boundary, unknowns: [name] }: Posed, flux: readonly Expression[]): WallReader {
  const normal = ["nx", "ny"].slice(0, flux.length).map(variable);
  const gradient = gradientOf(name).slice(0, flux.length);
  const outward = compiled([add(...flux.map((part, axis) => multiply(part, normal[axis])))], name);
  const readers = boundary.map(({ conditions: [{ residual }] }): WallReader => {
    if (hasRate(residual) || orderOf(residual) > 1)
      throw unfit("a condition may hold only the unknown and its gradient");
    if (orderOf(residual) === 0) {
      if (!isLinear(residual)) throw unfit("a condition without a derivative must give the unknown's value");
      const given = compiled(
        [divide(apply("negate", sourceOf(residual)), differentiate(residual, unknown(name)))],
        name,
      );
      return (wall) => ({ value: (time) => given(0, { point: wall.point, time }, undefined, wall.normal) });
    }
    const isAffine = isLinear(residual, (e) => gradient.some(({ key }) => key === e.key));
    const condition = compiled(
      [residual, add(...gradient.map((leaf, axis) => multiply(differentiate(residual, leaf), normal[axis])))],
      name,
    );
    return ({ point, normal: n }, tangential = 0) => {
      const [site, g]: [Site, Float64Array] = [{ point, time: 0 }, new Float64Array(n.length)];
      const tilted = (slope: number): Float64Array => {
        for (let axis = 0; axis < g.length; axis++)
          g[axis] = slope * n[axis] + (g.length === 2 ? tangential * (axis ? n[0] : -n[1]) : 0);
        return g;
      };
      const inflow = (time: number, u: number): number => {
        site.time = time;
        const miss = condition(u, site, tilted(0), n);
        // Where the conductivity vanishes no slope meets the condition, but the flux has a limit.
        if (isAffine && miss !== 0 && condition.output(1) === 0 && u === 0) return inflow(time, 1e-30);
        const slope =
          miss === 0 ? 0 : isAffine ? -miss / condition.output(1) : rootBeyond((s) => condition(u, site, tilted(s), n));
        return outward(u, site, tilted(slope), n);
      };
      return { inflow };
    };
  });
  return (wall, tangential) => {
    const rule = ruleFor(boundary, { names: wall.names, middle: [] });
    return readers[boundary.findIndex((candidate) => candidate === rule)](wall, tangential);
  };
}
