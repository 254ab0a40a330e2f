import type { Domain } from "@rbf/core";
import { asShape } from "../shape.js";

/**
 * Points inside a 2D or 3D domain, on staggered lines a `spacing` apart. They are for looking at data, not for solving
 * on: they take a tenth of the time of nodes, and ignore how near the boundary is.
 */
export function latticeIn(domain: Domain, spacing: number): Float64Array {
  const shape = asShape(domain);
  const { dimension, bounds, tolerance } = shape;
  const { from, to } = bounds;
  const counts = from.map((low, axis) => (axis === 0 ? 1 : Math.ceil((to[axis] - low) / spacing)));
  const along = from.map((_, axis) => Number(axis === 0));
  const points: number[] = [];
  for (let line = 0; line < counts[1] * (counts[2] ?? 1); line++) {
    const steps = [0, line % counts[1], Math.floor(line / counts[1])];
    // Off the middle, so that a line seldom runs along an edge.
    const point = from.map((low, axis) => low + ((to[axis] - low) * (steps[axis] + 0.4871)) / counts[axis]);
    const first = from[0] + spacing * ((line * 0.6180339887498949) % 1);
    const nextCrossing = (x: number, crossing: "in" | "out"): number =>
      x + (shape.cast(point.with(0, x), along, crossing)?.distance ?? Infinity);
    for (let enter = nextCrossing(from[0] - spacing, "in"); enter < Infinity; ) {
      const leave = nextCrossing(enter + tolerance, "out");
      if (leave === Infinity) break;
      // A line that grazes the boundary may have missed a crossing.
      const isSound =
        nextCrossing(enter + tolerance, "in") >= leave && shape.encloses(point.with(0, (enter + leave) / 2));
      for (let k = Math.floor((enter - first) / spacing) + 1; isSound && first + k * spacing < leave; k++) {
        points.push(first + k * spacing);
        for (let axis = 1; axis < dimension; axis++) points.push(point[axis]);
      }
      enter = nextCrossing(leave + tolerance, "in");
    }
  }
  return Float64Array.from(points);
}
