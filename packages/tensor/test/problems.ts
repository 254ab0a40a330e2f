import { problem, type Domain, type Problem, type ProblemDescription, type Solution } from "@rbf/core";
import { outline, rectangle } from "@rbf/geometry";

export const square = (): Domain => rectangle({ from: [0, 0], to: [1, 1] });

/** A quarter of the ring between two ellipses. */
export const duct = (): Domain =>
  outline([
    { x: "2 + 1.251 * s", y: 0, name: "foot" },
    { x: "3.251 * cos(s)", y: "2.751 * sin(s)", range: [0, Math.PI / 2], name: "outer" },
    { x: 0, y: "2.751 - 1.751 * s", name: "head" },
    { x: "2 * sin(s)", y: "cos(s)", range: [0, Math.PI / 2], name: "inner" },
  ]);

export const manufactured = (description: ProblemDescription, exact: string): Problem =>
  problem({ ...description, exact: `u = ${exact}`, manufactured: true });

export const errorOf = (solution: Solution): number => solution.error()?.rms ?? NaN;

/** The order of convergence between two grids, given by their intervals along an axis. */
export const orderBetween = (coarse: number, fine: number, errorAt: (intervals: number) => number): number =>
  Math.log(errorAt(coarse) / errorAt(fine)) / Math.log(fine / coarse);
