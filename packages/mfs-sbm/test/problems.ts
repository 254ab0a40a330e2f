import { problem, type Domain, type Problem, type ProblemDescription, type Solution } from "@rbf/core";
import { curve, difference, disk, rectangle } from "@rbf/geometry";
import { expect } from "vitest";

export const unitDisk = disk({ center: [0, 0], radius: 1 });
export const slab = rectangle({ from: [0, 0], to: [2, 1] });
export const star = curve({ r: "1 + 0.2 * cos(5 * theta)" });
export const pierced = difference(slab, disk({ center: [1, 0.5], radius: 0.2, name: "hole" }));
export const ring = difference(
  disk({ center: [0, 0], radius: 1, name: "rim" }),
  disk({ center: [0, 0], radius: 0.6, name: "bore" }),
);

export const values = { all: "u = 0" };
export const robin = { all: "dn(u) + 2 * u = 0" };
export const mixed = { "where x < 0.3": "u = 0", rest: "dn(u) = 0" };

/** The equation and the conditions get whatever makes `exact` their solution. */
export function manufactured(
  domain: Domain,
  equation: string,
  boundary: ProblemDescription["boundary"],
  exact = "u = exp(x / 2) * sin(2 * y + x) + x * y",
  more: Partial<ProblemDescription> = {},
): Problem {
  return problem({ domain, equation, boundary, exact, manufactured: true, ...more });
}

export const errorOf = (solution: Solution): number => solution.error()?.rms ?? NaN;

/** It converged, the true error is within the tolerance, and the estimate did not flatter it. */
export function expectHonest(solution: Solution, tol: number): void {
  expect(solution.failure).toBeUndefined();
  expect(errorOf(solution)).toBeLessThan(tol);
  expect(errorOf(solution)).toBeLessThan(3 * solution.errorEstimate + 1e-11);
}
