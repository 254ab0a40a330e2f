import { solve } from "@rbf/core";
import { expect, test } from "vitest";
import { methodNamed } from "../src/index.js";
import { familyOf } from "./estimate-family.js";
import { specialisedTrials, type Trial } from "./estimate-kinds.js";
import { accepts, entryOf, isFalseSuccess, judgedMethods } from "./estimate-record.js";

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

const trials = specialisedTrials(1);
const trialNamed = (name: string): Trial => trials.find((trial) => trial.name === name) as Trial;

// `npm run accuracy` runs every method over all that it accepts, which takes too long for here.
test.each(judgedMethods)("%s succeeds honestly on the first problem of the family that it accepts", (method) => {
  const entry = entryOf(method, trials.find((trial) => accepts(method, trial)) as Trial);
  expect(entry.converged).toBe(true);
  expect(isFalseSuccess(entry), JSON.stringify(entry)).toBe(false);
});

test.each([
  ["rbf-fd", "heat on a line 0", "whose time steps are all of the longest length"],
  ["rbf-fd", "heat on a line 1", "where two runs err alike in time"],
  ["kansa", "heat on a line 0", "whose time steps are all of the longest length"],
  ["kansa", "harmonic 2", "on which two rungs nearly agree"],
  ["kansa", "two-point 0", "whose Newton steps end in noise"],
  ["kansa", "heat on a block 0", "whose square matrix is lost in round-off"],
])("%s knows its error on %s, %s", (method, name) => {
  const entry = entryOf(method, trialNamed(name));
  expect(entry.converged).toBe(true);
  expect(isFalseSuccess(entry)).toBe(false);
  expect(entry.estimate).toBeGreaterThan((entry.error as number) / 10);
});
