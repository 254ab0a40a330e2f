import { divergenceForm, orderOf } from "../formula/classify.js";
import {
  add,
  constant,
  divide,
  isUnknown,
  isZero,
  multiply,
  spaceOrder,
  substitute,
  subtract,
  variable,
  type Expression,
} from "../formula/expression.js";
import type { Posed } from "../problem/types.js";
import { isUniform } from "./accuracy.js";
import type { Field } from "./method.js";
import { extentsOf } from "./sampling.js";
import { integrateWithSize } from "./total.js";

/** For an equation div(flux) + rest = 0, the two integrals that cancel in the true solution. No method enforces that. */
export interface Balance {
  /** The index of the equation. */
  readonly equation: number;
  /** The flux through the whole boundary. */
  readonly boundary: number;
  /** The integral of the rest over the domain. */
  readonly sources: number;
  /** Their sum, as a share of all that flows in or out. */
  readonly misfit: number;
}

/** What would flow if the unknowns had no slope: a drift, a thermal stress, the flux of a manufactured source. */
const withoutSlopes = (flux: Expression): Expression =>
  substitute(flux, (e) => (isUnknown(e) && spaceOrder(e.derivative) > 0 ? constant(0) : undefined));

/** The balance of each steady equation that is written as a divergence. A uniform field's fluxes are round-off, and fail none. */
export function balancesOf(problem: Posed, field: Field): Balance[] {
  const { domain, time, eigen, random, equations, features } = problem;
  if (!domain || time || eigen || random.length > 0 || problem.physics?.name === "flow") return [];
  if ((["point-sources", "integral", "delay", "high-order"] as const).some((feature) => features.has(feature)))
    return [];
  const order = domain.dimension === 3 ? 2 : 3;
  return equations.flatMap(({ stated }, equation) => {
    const { flux, rest } = divergenceForm(stated, domain.dimension);
    if (flux.every(isZero) || orderOf(rest) > 1) return [];
    const integral = (formula: Expression, over?: string): { value: number; size: number } =>
      isZero(formula)
        ? { value: 0, size: 0 }
        : integrateWithSize(extentsOf(problem, field, formula, over, undefined), order);
    const outward = add(...flux.map((part, axis) => multiply(part, variable(`n${"xyz"[axis]}`))));
    const outer = integral(outward, "all");
    const inner = integral(problem.symmetry ? subtract(rest, divide(flux[0], variable("x"))) : rest);
    // In equilibrium two fluxes cancel, and what is left of them is only error: no measure for itself.
    const driven = integral(withoutSlopes(outward), "all").size;
    const crossing = Number.isFinite(driven) ? Math.max(outer.size, driven) : outer.size;
    const misfit = (2 * Math.abs(outer.value + inner.value)) / (crossing + inner.size);
    if (!Number.isFinite(misfit) || (misfit > 1e-3 && isUniform(problem, field))) return [];
    return [{ equation, boundary: outer.value, sources: inner.value, misfit }];
  });
}
