import { invalid } from "../errors.js";
import { expand, substituteVariables } from "../formula/differentiate.js";
import { constant, constantValue, findNodes, isUnknown } from "../formula/expression.js";
import type { Equation, Posed } from "./types.js";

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
export function checkStart({ time, unknowns, equations, initial, history }: Omit<Posed, "features">): void {
  if (!time) {
    const [stray] = [...initial, ...history];
    if (stray)
      throw invalid("A steady problem has no start.", {
        path: stray.path,
        remedy: "Add time: [start, end], or use guess.",
      });
    return;
  }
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
