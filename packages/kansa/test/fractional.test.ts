import { gamma, problem, solve, type ProblemDescription } from "@rbf/core";
import { disk, interval, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { fractional } from "../src/index.js";

const wave: ProblemDescription = {
  time: [0, 1],
  equation: "dtt(u) + caputo(u, 1.5) + u = 0",
  conditions: ["u(0) = 0", "u(1) = 0"],
  exact: "u = sin(4 * pi * t)",
  manufactured: true,
};
const square = rectangle({ from: [0, 0], to: [1, 1] });

const known: Record<string, ProblemDescription> = {
  "a start like a root": {
    time: [1900, 1904],
    equation: "caputo(u, 0.5) = -u",
    initial: "u = 1",
    exact: "u = exp(t - 1900) * erfc(sqrt(t - 1900))",
  },
  "a load that is switched off": {
    time: [0, 3],
    equation: "caputo(u, 0.5) = if(t < 1, gamma(1.5), 0)",
    initial: "u = 0",
    exact: "u = sqrt(t) - sqrt(max(0, t - 1))",
  },
  "an order that varies": {
    time: [0, 2],
    define: { a: "0.5 + 0.2 * t" },
    equation: "caputo(u, a) + u^2 = gamma(1.5) / gamma(1.5 - a) * t^(0.5 - a) + (1 + sqrt(t))^2",
    initial: "u = 1",
    exact: "u = 1 + sqrt(t)",
  },
  "a system with an integral condition": {
    time: [0, 1],
    unknowns: ["a", "b"],
    equation: ["caputo(a, 1.25) = 2 * b / gamma(1.75)", "caputo(b, 0.75) = gamma(1.75) + a - t^2"],
    initial: "b = 0",
    conditions: ["integral(s * a(s), s, 0, 1) = 1 / 4", "dt(a)(1) - a(0) = 2"],
    exact: ["a = t^2", "b = t^0.75"],
  },
  "the derivative of a product": {
    time: [0, 1],
    equation: "caputo(u^2, 0.5) = 2 * sqrt(t) / gamma(1.5) + 2 * t^1.5 / gamma(2.5)",
    initial: "u = 1",
    exact: "u = 1 + t",
  },
  "Abel's equation of the first kind": {
    time: [0, 2],
    equation: "integral(u(s) / sqrt(t - s), s, 0, t) = t",
    exact: "u = 2 * sqrt(t) / pi",
  },
  "a kernel that is barely integrable": {
    time: [0, 1],
    equation: "u + integral(u(s) * (t - s)^-0.95, s, 0, t) = 1 + 20 * t^0.05 + t + t^1.05 / 0.0525",
    exact: "u = 1 + t",
  },
  "nested integrals": {
    time: [0, 2],
    equation: "u = 1 - integral(integral(u(r), r, 0, s), s, 0, t)",
    exact: "u = cos(t)",
  },
  "a distributed delay": {
    time: [0, 1],
    equation: "dt(u) = -integral(u(s), s, t - 1, t)",
    history: "u = 1",
    exact: "u = 1 - sin(t)",
  },
  "a nonlinear Fredholm term in space": {
    domain: interval({ from: 0, to: 1 }),
    equation: "dxx(u) + integral(abs(x - s) * u(s)^2, s, 0, 1) = 0",
    boundary: { left: "dn(u) = 0", right: "u = 1" },
    exact: "u = exp(x)",
    manufactured: true,
  },
};

test.each(Object.entries(known))("it meets the tolerance on %s", (_, description) => {
  const solution = solve(problem(description), fractional(), { tol: 1e-6 });
  expect(solution.converged).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(1e-6);
});

test("the piecewise memory converges at order 7", () => {
  const [coarse, fine] = [50, 100].map(
    (nodes) => solve(problem(wave), fractional({ grading: 1 }), { nodes }).error()?.rms ?? NaN,
  );
  expect(Math.log2(coarse / fine)).toBeGreaterThan(6.5);
  expect(fine).toBeLessThan(1e-6);
});

test("own stencils are wrong on a wave, and say so", () => {
  const solution = solve(problem(wave), fractional({ memory: "own-stencil", epsilon: 5 }), { nodes: 40 });
  expect(solution.error()?.rms).toBeGreaterThan(0.1);
  expect(solution.errorEstimate).toBeGreaterThan(solution.error()?.rms ?? NaN);
  expect(solution.warnings.map(({ code }) => code)).toEqual(["own-stencil-memory"]);
});

test("the swarm finds a good shape parameter from the residual alone", () => {
  const [searched, narrow] = (["swarm", 20] as const).map(
    (epsilon) => solve(problem(wave), fractional({ memory: "global", epsilon }), { nodes: 24 }).error()?.rms ?? NaN,
  );
  expect(searched).toBeLessThan(Math.min(1e-3, narrow / 100));
});

test("a nonlinear oscillation far from its start is reached, and keeps its invariant", () => {
  const cycle = problem({
    time: [0, 20],
    unknowns: ["a", "b"],
    equation: ["caputo(a, 1) = a - a * b", "caputo(b, 1) = a * b - b"],
    initial: ["a = 3", "b = 0.5"],
  });
  const conserved = solve(cycle, fractional(), { tol: 1e-5 }).evaluate("a + b - log(a * b)", [0, 7, 19]);
  for (const value of conserved) expect(value).toBeCloseTo(3.5 - Math.log(1.5), 3);
});

test("the nonlinear Volterra equation in 2D", () => {
  const volterra = problem({
    domain: square,
    define: { kernel: "sqrt(x - s) * (y - r)^1.5 / (gamma(1.5) * gamma(2.5))" },
    equation:
      "u - integral(integral(kernel * sqrt(x * y * r) * u(s, r)^2, r, 0, y), s, 0, x) = sqrt(y) * (sqrt(x / 3) - x^3 * y^4 / 180)",
    exact: "u = sqrt(x * y / 3)",
  });
  expect(solve(volterra, fractional(), { nodes: 144 }).error()?.rms).toBeLessThan(1e-4);
});

test("rates come out, above the equation's order too", () => {
  const solution = solve(problem({ time: [0, 2], equation: "caputo(u, 0.5) = 1", initial: "u = 0" }), fractional(), {
    tol: 1e-8,
  });
  expect(solution.at(1, "dt(u)")).toBeCloseTo(1 / gamma(0.5), 6);
});

const time: [number, number] = [0, 2];
test.each<[ProblemDescription, RegExp]>([
  [{ time, equation: "caputo(u, 0.6 + t / 2) = -u", initial: "u = 1" }, /initial rate dt\(u\) is missing/],
  [{ time, equation: "caputo(u, 0.5 - t) = -u", initial: "u = 1" }, /order must lie/],
  [{ time, equation: "caputo(u, 1.5) = -u", conditions: "u(1) = 1" }, /call for 2 conditions, not 1/],
  [{ time, equation: "caputo(u, 0.5) = -u", conditions: "u = 1" }, /at which times/],
  [{ time, equation: "caputo(u, 0.5) = -u(t - 1)", initial: "u = 1" }, /history of u is missing/],
  [{ time, equation: "u = 1 + integral(u(s), s, 0, 3)" }, /outside the range from 0 to 2/],
  [{ time, equation: "u + integral(u(s) / (t - s), s, 0, t) = t" }, /too singular/],
  [{ time, equation: "u - integral(u(s), s, 0, 2) / 2 = 1" }, /no solution/],
  [{ time, equation: "caputo(u, 0.8) = u^2", initial: "u = 1" }, /beyond about t = 0\.6/],
  [{ domain: disk({ center: [0, 0], radius: 1 }), equation: "u = 1 + integral(u(s, y), s, 0, x)" }, /rectangle/],
])("a bad problem is stopped with the cause: %#", (description, cause) => {
  expect(() => solve(problem(description), fractional())).toThrow(cause);
});
