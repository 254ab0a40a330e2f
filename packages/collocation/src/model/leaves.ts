import { unknown, variable, type Derivative, type Expression } from "@rbf/core";

const roughMark = "~";

/** An unknown's value at a node, minus its prediction from the neighbours. Only local spaces have it. */
export const roughness = (name: string, derivative?: Derivative): Expression => unknown(name + roughMark, derivative);
export const isRough = (name: string): boolean => name.endsWith(roughMark);
export const smoothName = (name: string): string => (isRough(name) ? name.slice(0, -1) : name);

/** A name for numbers that the discretisation supplies, which no user's name can clash with. */
export const supplied = (name: string): Expression & { name: string } =>
  variable(`#${name}`) as Expression & { name: string };
