import { problem, solve, type Method, type ProblemDescription } from "@rbf/core";
import { difference, disk, rectangle } from "@rbf/geometry";

export const square = rectangle({ from: [1, 1], to: [2, 2] });
export const pierced = difference(square, disk({ center: [1.4, 1.5], radius: 0.15, name: "hole" }));

/** A smooth solution on a large datum, under a variable coefficient. */
export const smooth: ProblemDescription = {
  domain: square,
  equation: "div(y^2 * grad(u)) = 0",
  boundary: { left: "u = 0", top: "dn(u) + 2 * u = 0", rest: "dn(u) = 0" },
  exact: "u = 300 + sin(2 * x) * exp(y)",
  manufactured: true,
};

export const errorOf = (description: ProblemDescription, method: Method, nodes: number): number =>
  solve(problem(description), method, { nodes }).error()?.rms ?? NaN;

/** The order in the spacing between some nodes and four times as many, and the error with the latter. */
export function convergence(
  description: ProblemDescription,
  method: Method,
  nodes = 100,
): { order: number; error: number } {
  const [coarse, error] = [nodes, 4 * nodes].map((count) => errorOf(description, method, count));
  return { order: Math.log2(coarse / error), error };
}
