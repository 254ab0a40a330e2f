import { problem, type Domain } from "@rbf/core";
import { difference, disk, rectangle } from "@rbf/geometry";

export const domain: Domain = difference(
  rectangle({ from: [0, 0], to: [2, 1] }),
  disk({ center: [1, 0.5], radius: 0.2, name: "pipe" }),
);

/** A varying coefficient, and conditions of all three kinds. */
export const wall = problem({
  domain,
  equation: "-div((1 + x / 2) * grad(u)) = 0",
  boundary: { pipe: "u = 100", "left, right": "dn(u) = 5 * (20 - u)", rest: "dn(u) = 0" },
});
