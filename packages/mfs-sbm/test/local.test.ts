import { problem, solve, type Method } from "@rbf/core";
import { expect, test } from "vitest";
import { lmfs, mfs } from "../src/index.js";
import { errorOf, expectHonest, manufactured, mixed, ring, robin, slab, star, unitDisk, values } from "./problems.js";

test.each(["lap(u) = 0", "lap(u) = 30 * u", "lap(u) + 7 * u = 0"])("lmfs solves %s with a source", (equation) =>
  expectHonest(solve(manufactured(star, equation, mixed), lmfs(), { tol: 1e-4 }), 1e-4),
);

test("its order follows its degree", () => {
  const stated = manufactured(unitDisk, "lap(u) = 0", robin, "u = 1 / (4 + x * x + 2 * y)");
  const [coarse, fine] = [300, 1200].map((nodes) => errorOf(solve(stated, lmfs({ degree: 4 }), { nodes })));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.3);
});

test("it finds the annihilator of a source that has one", () => {
  const found = (source: string): readonly number[] | undefined =>
    solve(problem({ domain: unitDisk, equation: `lap(u) = ${source}`, boundary: values }), lmfs(), { nodes: 100 })
      .details.annihilator;
  expect(found("x^3 + y")).toEqual([0, 0]);
  // (Δ + 4)(Δ − 1) = Δ² + 3Δ − 4
  expect(found("sin(2 * x) + exp(y)")).toEqual([expect.closeTo(4, 8), expect.closeTo(-3, 8)]);
  expect(found("1 / (2 + x)")).toBeUndefined();
});

const methods = [lmfs(), mfs()].map((method: Method) => [method.name, method] as const);

test.each(methods)("%s continues exact Cauchy data", (_, method) => {
  const solution = solve(
    manufactured(slab, "lap(u) = u", { bottom: ["u = 0", "dn(u) = 0"], top: "unknown", rest: "u = 0" }),
    method,
    { tol: 2e-3 },
  );
  expectHonest(solution, 2e-3);
  expect(solution.warnings.map(({ code }) => code)).toContain("ill-posed");
});

test.each(methods)("%s does not amplify noise, and owns up to it", (_, method) => {
  const rim = [
    "u = exp(x) * cos(y) + 0.01 * sin(997 * x + 1013 * y^2)",
    "dn(u) = exp(x) * (nx * cos(y) - ny * sin(y))",
  ];
  const stated = problem({
    domain: ring,
    equation: "lap(u) = 0",
    boundary: { rim, bore: "unknown" },
    exact: "u = exp(x) * cos(y)",
  });
  const solution = solve(stated, method, { nodes: method.name === "mfs" ? 70 : 500 });
  expect(errorOf(solution)).toBeLessThan(Math.min(0.02, solution.errorEstimate));
});
