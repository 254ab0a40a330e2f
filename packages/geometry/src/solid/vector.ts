import type { Point } from "@rbf/core";

export type Vector = readonly [number, number, number];

export const minus = (a: Point, b: Point): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const lengthOf = (a: Point): number => Math.sqrt(dot(a, a));
export const times = (a: Point, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const unit = (a: Point): Vector => times(a, 1 / lengthOf(a));
/** a + step·b */
export const along = (a: Point, b: Point, step: number): Vector => [
  a[0] + step * b[0],
  a[1] + step * b[1],
  a[2] + step * b[2],
];
export const cross = (a: Point, b: Point): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const distanceOf = (a: Point, b: Point): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

/** Two unit vectors that make a right-handed frame with a unit `axis`. */
export function frameOf(axis: Point): [Vector, Vector] {
  const first = unit(cross(Math.abs(axis[1]) < 0.7 ? [0, 1, 0] : [0, 0, 1], axis));
  return [first, cross(axis, first)];
}
