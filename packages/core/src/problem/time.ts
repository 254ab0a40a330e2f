import { invalid } from "../errors.js";
import { evaluateAt } from "../formula/compile.js";
import { differentiateBy, expand, substituteVariables } from "../formula/differentiate.js";
import { constant, constantValue, findNodes, isUnknown, usesVariable } from "../formula/expression.js";
import type { Scope } from "../formula/scope.js";
import type { ProblemDescription } from "./description.js";
import { entries, readEquations } from "./equations.js";
import type { BoundaryRule, Equation, Posed } from "./types.js";

/** How many initial values an unknown needs: its highest order in time, a fractional one rounded up. */
export function orderInTime(equations: readonly Equation[], name: string, start: number): number {
  const formulas = equations.flatMap(({ stated, residual }) => [stated, residual]);
  const orders = findNodes(formulas, () => true).map((e) => {
    if (isUnknown(e)) return e.name === name ? e.derivative[3] : 0;
    if (e.kind !== "caputo" && !(e.kind === "derivative" && e.axis === "t")) return 0;
    if (!findNodes(e.args[0], isUnknown).some((leaf) => leaf.name === name)) return 0;
    if (e.kind === "derivative") return 1;
    return Math.ceil(constantValue(substituteVariables(expand(e.args[1]), { t: constant(start) })) ?? 1);
  });
  return Math.max(0, ...orders);
}

/** Throws where an initial value or rate is missing, or given without a time to start from. */
export function checkStart(problem: Omit<Posed, "features">): void {
  const { domain, time, unknowns, equations, boundary, initial, history } = problem;
  if (!time) {
    const [stray] = [...initial, ...history];
    if (stray)
      throw invalid("A steady problem has no start.", {
        path: stray.path,
        remedy: "Add time: [start, end], or use guess.",
      });
    return;
  }
  // Side conditions stand in for initial values, and the method that takes them counts them.
  if (!domain && boundary.length > 0) return;
  for (const name of unknowns) {
    if (history.some(({ unknown }) => unknown === name)) continue;
    const needed = orderInTime(equations, name, time[0]);
    for (let order = 0; order < needed; order++) {
      if (initial.some((given) => given.unknown === name && given.order === order)) continue;
      const wanted = order === 0 ? name : `d${"t".repeat(order)}(${name})`;
      throw invalid(`The initial ${order === 0 ? "value" : "rate"} ${wanted} is missing.`, {
        path: [initial.length > 0 ? "initial" : "time"],
        remedy: `Add "${wanted} = ..." under initial.`,
      });
    }
  }
}

/** In time alone: an unknown or one of its rates at the start, from `initial` or else from `history`. */
export function startValue({ time, initial, history }: Posed, name: string, order: number): number | undefined {
  const stated = initial.find((given) => given.unknown === name && given.order === order);
  const given = stated ?? history.find(({ unknown }) => unknown === name);
  if (!given || !time) return undefined;
  const formula = stated ? given.value : differentiateBy(given.value, [0, 0, 0, order]);
  const [[value]] = evaluateAt([formula], ["t"], { points: Float64Array.of(time[0]) });
  if (!Number.isFinite(value)) throw invalid(`This is ${value} at the start, t = ${time[0]}.`, { path: given.path });
  return value;
}

/** The side conditions of a problem in time alone, as the one rule of its boundary. */
export function readSideConditions(scope: Scope, { domain, conditions }: ProblemDescription): BoundaryRule[] {
  if (conditions === undefined) return [];
  if (domain) throw invalid("With a domain, conditions belong under boundary.", { path: ["conditions"] });
  const read = entries(conditions, ["conditions"]).flatMap(({ text, path }) => readEquations(scope, text, path));
  const timeless = read.find(
    ({ residual }) =>
      usesVariable(residual, "t") || findNodes(residual, isUnknown).some(({ args }) => args.length === 0),
  );
  if (timeless) {
    throw invalid("A condition must say at which times it reads the unknown.", {
      path: timeless.path,
      remedy: "Write u(1) or dt(u)(0), with numbers in place of t.",
    });
  }
  return [{ key: "conditions", names: [], kind: "conditions", conditions: read }];
}
