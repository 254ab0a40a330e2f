// Methods set the level of a whole domain that has only fluxes, but not that of each of its separate bodies.
import { formatPoint, type Warning } from "../errors.js";
import { findNodes, isUnknown, spaceOrder } from "../formula/expression.js";
import { ruleFor } from "./boundary.js";
import type { BoundaryRule, Equation, Posed } from "./types.js";

const readsLevel = (equations: readonly Equation[], name: string): boolean =>
  findNodes(
    equations.map(({ residual }) => residual),
    isUnknown,
  ).some((e) => e.name === name && spaceOrder(e.derivative) === 0);

/** Warns of a body, apart from the rest of the domain, on which a steady unknown could take any level. */
export function floatingBodyWarnings(problem: Omit<Posed, "features">): Warning[] {
  const { domain, time, eigen, unknowns, equations, boundary } = problem;
  if (!domain || time || eigen) return [];
  const holds = (rule: BoundaryRule | undefined, name: string): boolean =>
    rule?.kind !== "conditions" || readsLevel(rule.conditions, name);
  const loose = unknowns.filter((name) => !readsLevel(equations, name) && !boundary.every((rule) => holds(rule, name)));
  const bodies = loose.length > 0 ? domain.bodies() : [];
  if (bodies.length < 2) return [];
  return loose.flatMap((name) => {
    const [first, ...more] = bodies.filter((body) => !body.some((piece) => holds(ruleFor(boundary, piece), name)));
    if (!first) return [];
    const others = more.length > 0 ? `, and on ${more.length} more` : "";
    return {
      code: "floating-body",
      message: `The domain is ${bodies.length} separate bodies. Nothing fixes the level of ${name} on the one through ${formatPoint(first[0].middle)}${others}: it is arbitrary, and outside the error estimate.`,
      remedy: "Give a value somewhere on each body, or make them overlap if they are meant to be one.",
      path: ["boundary"],
    };
  });
}
