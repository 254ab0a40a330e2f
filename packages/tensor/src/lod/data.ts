// The formulas of a problem at the nodes of a grid.
import { columnEvaluator, formatPoint, invalid, ruleFor, usesVariable } from "@rbf/core";
import type { Column, Domain, Expression, Path, Posed } from "@rbf/core";
import { heldValue } from "./equation.js";
import type { LineGrid } from "./grid.js";

export type InTime = (time: number) => Float64Array;

/** The most values that are remembered for the next path. */
const mostRemembered = 2e6;

export function placeColumn(
  input: Expression,
  points: Float64Array,
  dimension: number,
  time: number,
): Column | undefined {
  if (input.kind !== "variable") return undefined;
  const offset = ["x", "y", "z"].indexOf(input.name);
  return input.name === "t" ? time : offset >= 0 ? { data: points, offset, stride: dimension } : undefined;
}

/** A formula of place and time at every node. It must be finite at those that pass `matters`, and is 0 where it is not. */
export function onNodes(
  formula: Expression,
  path: Path,
  points: Float64Array,
  dimension: number,
  matters: (node: number) => boolean,
): InTime {
  const evaluate = columnEvaluator([formula]);
  const count = points.length / dimension;
  const isTimed = usesVariable(formula, "t");
  const known = new Map<number, Float64Array>();
  let last: [number, Float64Array] | undefined;
  return (time) => {
    const key = isTimed ? time : 0;
    const found = last?.[0] === key ? last[1] : known.get(key);
    if (found) return found;
    const [values] = evaluate(count, (input) => placeColumn(input, points, dimension, time));
    for (let i = 0; i < count; i++) {
      if (Number.isFinite(values[i])) continue;
      const place = formatPoint(points.subarray(i * dimension, (i + 1) * dimension));
      if (matters(i)) throw invalid(`This is ${values[i]} at ${place}${isTimed ? ` and t = ${time}` : ""}.`, { path });
      values[i] = 0;
    }
    if (known.size * count < mostRemembered) known.set(key, values);
    last = [key, values];
    return values;
  };
}

/** Writes the boundary's values at a time into a vector of all the nodes. */
export function boundaryWriter(
  { boundary, domain }: Posed,
  { points, pieces }: LineGrid,
): (time: number, target: Float64Array) => void {
  const { dimension, pieces: all } = domain as Domain;
  const parts = boundary.map((rule) => {
    const nodes = Int32Array.from(
      [...pieces.keys()].filter((i) => pieces[i] >= 0 && ruleFor(boundary, all[pieces[i]]) === rule),
    );
    const own = Float64Array.from(
      { length: nodes.length * dimension },
      (_, k) => points[nodes[Math.floor(k / dimension)] * dimension + (k % dimension)],
    );
    const [{ residual, path }] = rule.conditions;
    return { nodes, at: onNodes(heldValue(residual), path, own, dimension, () => true) };
  });
  return (time, target) => {
    for (const { nodes, at } of parts) {
      const values = at(time);
      for (let k = 0; k < nodes.length; k++) target[nodes[k]] = values[k];
    }
  };
}
