import { checkLimit, checkSchema, invalid, type Path } from "@rbf/core";

export function checkMagnitude(value: number, path?: Path): void {
  checkLimit("coordinate", Math.abs(value), String(value), { path });
}

export function checkCoordinates(values: unknown, dimension: number, key: string | number): void {
  checkSchema({ type: "list", of: { type: "number" }, length: dimension }, values, [key]);
  for (const value of values as number[]) checkMagnitude(value, [key]);
}

export function checkPositive(value: unknown, key: string): void {
  checkSchema({ type: "number", above: 0 }, value, [key]);
  checkMagnitude(value as number, [key]);
}

/** The least and the largest corner of a box that is given by any two opposite corners. */
export function checkOrdered(from: readonly number[], to: readonly number[], dimension: number): [number[], number[]] {
  checkCoordinates(from, dimension, "from");
  checkCoordinates(to, dimension, "to");
  const flat = from.findIndex((value, axis) => value === to[axis]);
  if (flat >= 0) throw invalid(`The shape is empty: from and to have the same ${"xyz"[flat]}.`, { path: ["to"] });
  return [from.map((value, axis) => Math.min(value, to[axis])), from.map((value, axis) => Math.max(value, to[axis]))];
}
