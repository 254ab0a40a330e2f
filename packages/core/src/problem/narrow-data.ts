import { findNodes, hasNode, isOperation, type Expression } from "../formula/expression.js";
import { humpsOf, type Hump } from "../formula/humps.js";
import type { Domain, Piece } from "../domain.js";
import { ruleFor } from "./boundary.js";
import type { Posed } from "./types.js";

/** By dimension, as a share of the domain's size: below this width, samples of the data cannot be relied on to meet a hump. */
const narrow = [1 / 200, 1 / 200, 1 / 60];

type Data = Pick<Posed, "time" | "equations" | "boundary" | "initial"> & { readonly domain: Domain };

function smallRegions(formulas: readonly Expression[], widest: number): Hump[] {
  return findNodes<Expression & { kind: "inside" }>(formulas, (e) => e.kind === "inside").flatMap((node) => {
    const { from, to } = node.region.bounds;
    const width = Math.min(...from.map((low, axis) => (to[axis] - low) / 2));
    return width <= widest ? [{ node, width, point: from.map((low, axis) => (low + to[axis]) / 2) }] : [];
  });
}

/** The places where the sources, coefficients, conditions or initial values have a hump that nodes could step over. */
export function narrowDataOf(
  { domain, time, equations, boundary, initial }: Data,
  widest = narrow[domain.dimension - 1] * domain.size,
): Hump[] {
  const { dimension, bounds } = domain;
  const axes = ["x", "y", "z"].slice(0, dimension);
  const search = { ...bounds, axes, widest, time: time && time[0] + 0.618 * (time[1] - time[0]) };
  const inner = [...equations.map(({ residual }) => residual), ...initial.map(({ value }) => value)];
  const onRules = (dimension === 1 ? [] : boundary).flatMap((rule) => {
    const among = (piece: Piece): boolean => ruleFor(boundary, piece) === rule;
    if (!domain.pieces.some(among)) return [];
    const project = (point: readonly number[]): readonly number[] => domain.nearestBoundary(point, among).point;
    return humpsOf(
      rule.conditions.map(({ residual }) => residual),
      { ...search, project },
    );
  });
  const within = humpsOf(inner, search).filter(
    ({ point, width }) => domain.contains(point) || domain.nearestBoundary(point).distance < width,
  );
  return [...within, ...smallRegions(inner, widest), ...onRules];
}

/** A hump that could go unseen. Any nodes see a steep step in a condition or at the start, for its two sides differ. */
export function elusiveHump(data: Data): Hump | undefined {
  const isStep = (e: Expression): boolean => isOperation(e, "tanh") || isOperation(e, "erf") || isOperation(e, "erfc");
  return narrowDataOf(data).find(
    ({ node }) => !isStep(node) || data.equations.some(({ residual }) => hasNode(residual, (e) => e.key === node.key)),
  );
}
