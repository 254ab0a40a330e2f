import { checkSchema, limits, RbfError, type Domain, type Spacing } from "@rbf/core";
import type { Intervals } from "../line/intervals.js";
import { asShape, type BoundaryNodes } from "../shape.js";
import { advanceFront } from "./front.js";

export interface NodeSet {
  readonly dimension: number;
  readonly count: number;
  /** The boundary nodes come first, in the order of `boundary`. */
  readonly points: Float64Array;
  /** The spacing at each node. */
  readonly spacings: Float64Array;
  readonly boundary: BoundaryNodes;
}

export interface NodeOptions {
  readonly seed?: number;
  /** More nodes than this are an error. Five million by default. */
  readonly most?: number;
  /** Called now and then, so that it can throw to cancel. */
  readonly tick?: () => void;
}

/** Nodes on the boundary and inside a domain, at an even spacing or at one that varies gently. */
export function scatterNodes(
  domain: Domain,
  spacing: number | Spacing,
  { seed = 0, most = limits.nodes.most, tick }: NodeOptions = {},
): NodeSet {
  if (typeof spacing !== "function") checkSchema({ type: "number", above: 0 }, spacing, ["spacing"]);
  const shape = asShape(domain);
  const { dimension } = shape;
  const spacingAt = typeof spacing === "function" ? spacing : (): number => spacing;
  const boundary = shape.boundaryNodes(spacingAt);
  if (dimension > 1) {
    const filled = advanceFront(shape, boundary, spacingAt, { seed, most, tick });
    return { dimension, count: filled.spacings.length, ...filled, boundary };
  }
  const inner = (shape as Intervals).steps(spacingAt).flatMap((xs) => xs.slice(1, -1));
  if (inner.length > most) throw new RbfError("too-large", `This spacing needs more than ${most} nodes.`);
  const points = Float64Array.from([...boundary.points, ...inner]);
  return { dimension, count: points.length, points, spacings: points.map((x) => spacingAt([x])), boundary };
}
