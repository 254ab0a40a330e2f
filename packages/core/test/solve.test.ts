import { rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import {
  differentiateBy,
  evaluateAt,
  problem,
  RbfError,
  solve,
  solveInSteps,
  type Field,
  type Method,
  type ProblemDescription,
} from "../src/index.js";

const plate = problem({
  domain: rectangle({ from: [0, 0], to: [2, 1] }),
  equation: "-lap(u) = 2",
  boundary: { all: "u = 300 + x * (2 - x)" },
  exact: "u = 300 + x * (2 - x)",
  outputs: { mean: "total(u) / total(1)", leaving: "total(-dn(u), right)", top: "peak(u)" },
});

function fieldOf(text: string): Field {
  const formula = plate.read(text);
  return {
    values: (quantities, sites) =>
      evaluateAt(
        quantities.map(({ derivative }) => differentiateBy(formula, derivative)),
        ["x", "y"],
        sites,
      ),
  };
}

/** Its approximations are off by these multiples of x·y, and then it ends or fails. */
const method = (misses: readonly number[], failure?: RbfError): Method => ({
  name: "scripted",
  accepts: () => true,
  *approximations(_, request) {
    for (const [i, miss] of misses.entries()) {
      request.tick({ stage: "rung" });
      yield {
        nodes: i + 1,
        options: {},
        details: undefined,
        result: { kind: "field", field: fieldOf(`300 + x * (2 - x) + ${miss} * x * y`) },
      };
    }
    if (failure) throw failure;
  },
});

test("it stops at the first approximation whose change shows the tolerance met, whatever the datum", () => {
  const solution = solve(plate, method([1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7]), { tol: 1e-4 });
  expect([solution.converged, solution.nodes]).toEqual([true, 5]);
  // The root mean square of x·y is 2/3, and the spread of x(2 − x) is √(4/45).
  expect(solution.error()?.rms).toBeCloseTo((1e-5 * (2 / 3)) / Math.sqrt(4 / 45), 8);
  expect(solution.errorEstimate).toBeGreaterThan(solution.error()?.rms as number);
});

test("values, totals, peaks and the balance are those of the field", () => {
  const solution = solve(plate, method([1e-9, 0]));
  const { totals, peaks } = solution.outputs();
  expect([solution.at([0.5, 0.5], "dx(u)"), solution.at([3, 0])]).toEqual([1, NaN]);
  expect(totals.get("mean")?.value).toBeCloseTo(300 + 2 / 3, 10);
  expect(totals.get("leaving")?.value).toBeCloseTo(2, 10);
  expect(peaks.get("top")?.value).toBeCloseTo(301, 8);
  const [balance] = solution.balances();
  expect([balance.boundary, balance.sources, balance.misfit].map((value) => Number(value.toFixed(9)))).toEqual([
    4, -4, 0,
  ]);
});

function misfitsOf(description: Partial<ProblemDescription>, text: string): number[] {
  const stated = problem({ domain: plate.domain, boundary: { all: "u = 0" }, ...description });
  const given: Method = {
    name: "given",
    accepts: () => true,
    approximations: () => [
      { nodes: 1, options: {}, details: undefined, errorEstimate: 0, result: { kind: "field", field: fieldOf(text) } },
    ],
  };
  return solve(stated, given)
    .balances()
    .map(({ misfit }) => misfit);
}

test.each([
  ["a drift against diffusion", { equation: "div(grad(u) + u * [1, 0]) = 0" }],
  ["a manufactured source", { equation: "lap(u) = 0", exact: "u = exp(-x)", manufactured: true }],
])("where fluxes cancel, as for %s, the misfit is in proportion to the error", (_, description) => {
  const [[small], [large]] = ["1e-6", "1e-3"].map((miss) => misfitsOf(description, `exp(-x) + ${miss} * y^2`));
  expect(small).toBeLessThan(1e-5);
  expect(large / small).toBeCloseTo(1000, -1);
});

test("round-off in a uniform field is no imbalance, but a slight bulge is", () => {
  expect(misfitsOf({ equation: "lap(u) = 0" }, "300 + 1e-13 * y^2")).toEqual([]);
  expect(misfitsOf({ equation: "lap(u) = 0" }, "300 + 1e-3 * y^2")[0]).toBeCloseTo(2, 9);
});

test("a tolerance that is missed gives the best result and the reason", () => {
  const solution = solve(plate, method([0.1, 0.05, 0.03], new RbfError("too-large", "No more room.")));
  expect(solution).toMatchObject({ converged: false, failure: expect.stringMatching(/tolerance.*No more room/) });
  expect(solve(plate, method([0]))).toMatchObject({ converged: false, errorEstimate: Infinity });
});

test("wrong input and a cancellation are thrown, even after a result", () => {
  expect(() => solve(plate, method([0.1, 0.05], new RbfError("no-solution", "Unbalanced.")))).toThrow("Unbalanced.");
  const signal = { aborted: false };
  const onProgress = ({ errorEstimate }: { errorEstimate: number }): void =>
    void (signal.aborted = errorEstimate < Infinity);
  expect(() => solve(plate, method([0.1, 0.05, 0.03]), { signal, onProgress })).toThrow(/cancelled/);
});

test("a solve in steps passes over a worse approximation, and ends with the verdict of solve", () => {
  const erratic = (): Method => method([1e-1, 1e-2, 1, 1e-3], new RbfError("singular", "The matrix is singular."));
  const steps = solveInSteps(plate, erratic(), { tol: 1e-9 });
  const estimates: number[] = [];
  let step = steps.next();
  for (; !step.done; step = steps.next()) estimates.push(step.value.errorEstimate);
  expect(estimates).toHaveLength(2);
  expect(step.value).toMatchObject({ converged: false, errorEstimate: estimates[1] });
  expect(step.value.failure).toContain("The matrix is singular.");
});
