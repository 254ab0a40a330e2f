import { RbfError, type Domain, type Point } from "@rbf/core";
import { findRoot } from "@rbf/numerics";
import { Intervals } from "./line/intervals.js";
import { traceLevel } from "./plane/contour.js";
import { Region } from "./plane/region.js";
import { polygonLoop } from "./plane/shapes.js";
import type { Shape } from "./shape.js";
import { brick } from "./solid/shapes.js";
import { along, frameOf, times } from "./solid/vector.js";

/** A function's value, then its derivative along each axis. */
export type Level = (point: Point) => ArrayLike<number>;

function onLine({ bounds: { from, to } }: Domain, level: Level): Shape | undefined {
  const value = (x: number): number => level([x])[0];
  const xs = Array.from({ length: 20001 }, (_, i) => from[0] + ((to[0] - from[0]) * i) / 20000);
  const roots = xs.slice(1).flatMap((x, i) => (value(x) < 0 === value(xs[i]) < 0 ? [] : [findRoot(value, xs[i], x)]));
  const ends = [...(value(from[0]) < 0 ? from : []), ...roots, ...(value(to[0]) < 0 ? to : [])];
  return ends.length > 0 ? new Intervals(ends.map((x) => ({ x, names: [] }))) : undefined;
}

function halfSpace({ bounds: { from, to }, size }: Domain, level: Level): Shape {
  const centre = from.map((low, axis) => (low + to[axis]) / 2);
  const [value, ...slope] = Array.from(level(centre));
  const steepness = Math.hypot(...slope);
  const normal = slope.map((v) => v / steepness);
  const foot = centre.map((v, axis) => v - Math.max(-size, Math.min(size, value / steepness)) * normal[axis]);
  if (centre.length === 2) {
    const corners = [
      [0, -1],
      [0, 1],
      [-2, 1],
      [-2, -1],
    ];
    const [nx, ny] = normal;
    return new Region([
      polygonLoop(corners.map(([a, b]) => [foot[0] + size * (a * nx - b * ny), foot[1] + size * (a * ny + b * nx)])),
    ]);
  }
  const edges = [...frameOf(normal), normal].map((direction) => times(direction, 2 * size));
  const corner = along(along(along(foot, edges[0], -0.5), edges[1], -0.5), edges[2], -1);
  return brick(corner, edges, (point) => level(point)[0] <= 0);
}

/** A shape with no names that, within the domain, covers the places where a function is negative. */
export function negativeSide(domain: Domain, level: Level, isLinear: boolean): Shape | undefined {
  if (domain.dimension === 1) return onLine(domain, level);
  if (isLinear) return halfSpace(domain, level).renamed(() => []);
  if (domain.dimension === 2) return traceLevel(domain, level);
  throw new RbfError("not-applicable", "In 3D, a curved joint cannot be found from a formula.", {
    remedy: "Give the material a shape under regions, and test it with inside(name).",
  });
}
