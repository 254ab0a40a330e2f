import { problem, solve } from "@rbf/core";
import { disk } from "@rbf/geometry";
import { expect, test } from "vitest";
import { mafs, mfs } from "../src/index.js";
import { errorOf, expectHonest, manufactured, pierced, robin, star, unitDisk, values } from "./problems.js";

const cubic = manufactured(star, "lap(u) = 4 * u^3 + dx(u)^2", robin, "u = sin(x) * cos(y)");

test.each([
  ["mafs", mafs({ form: "mafs" })],
  ["mafs on exact sources", mafs({ form: "mfs" })],
  ["mfs", mfs()],
])("%s solves a nonlinear equation", (_, method) => expectHonest(solve(cubic, method, { tol: 1e-5 }), 1e-5));

test("the domain may have any size and place", () => {
  const stated = manufactured(
    disk({ center: [900, -400], radius: 50 }),
    "2500 * lap(u) = u^3",
    values,
    "u = sin(x / 50) + y / 400",
  );
  expectHonest(solve(stated, mafs(), { tol: 1e-5 }), 1e-5);
});

test("exact sources take over in a small hole, and say so", () => {
  const solution = solve(manufactured(pierced, "lap(u) = u^3", values), mafs(), { tol: 1e-3 });
  expectHonest(solution, 1e-3);
  expect(solution.warnings.map(({ code }) => code)).toContain("exact-sources");
});

test("the printed recursion is biased, and the consistent one is not", () => {
  const stated = manufactured(unitDisk, "lap(u) = u^3", values, "u = 1 / (3 + x + y)");
  const [printed, consistent] = (["printed", "consistent"] as const).map((scheme) =>
    errorOf(
      solve(
        stated,
        mafs({ fictitiousScheme: scheme, form: "mfs", beta: 1, fictitiousStep: 0.05, mostIterations: 60 }),
        { nodes: 40, tol: 1e-7 },
      ),
    ),
  );
  expect(printed).toBeGreaterThan(100 * consistent);
});

test("reports divergence beyond Bratu's fold", () => {
  const stated = problem({ domain: unitDisk, equation: "lap(u) + 5 * exp(u) = 0", boundary: values });
  expect(() => solve(stated, mafs({ form: "mfs" }))).toThrow(expect.objectContaining({ code: "diverged" }));
});
