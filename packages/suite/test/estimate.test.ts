import { solve } from "@rbf/core";
import { expect, test } from "vitest";
import { methodNamed } from "../src/index.js";
import { familyOf } from "./estimate-family.js";

test("the estimate is within a factor of 10 in nine solves of ten, and no success is far above its tolerance", () => {
  const runs = familyOf(1).map(({ name, problem, tol, method }) => {
    const solution = solve(problem, methodNamed(method), { tol });
    const error = solution.error()?.rms as number;
    return { name, converged: solution.converged, share: error / tol, ratio: solution.errorEstimate / error };
  });
  expect(runs.length).toBeGreaterThanOrEqual(40);
  expect(runs.filter(({ converged, share }) => !converged || !(share <= 3))).toEqual([]);
  const astray = runs.filter(({ ratio }) => !(ratio > 0.1 && ratio < 10));
  expect(astray.length, JSON.stringify(astray)).toBeLessThanOrEqual(0.1 * runs.length);
}, 900_000);
