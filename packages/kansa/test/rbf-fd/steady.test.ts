import { problem, solve, type ProblemDescription, type Solution } from "@rbf/core";
import { ball, box, difference, disk, ellipse, interval, polygon, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { rbfFd } from "../../src/index.js";

const square = rectangle({ from: [0, 0], to: [1, 1] });
const round = disk({ center: [0, 0], radius: 1 });
const errorOf = (solution: Solution): number => solution.error()?.rms as number;

function solved(description: ProblemDescription, tol = 1e-4): Solution {
  const solution = solve(problem(description), rbfFd(), { tol });
  expect(solution.converged, solution.failure).toBe(true);
  if (description.exact) expect(errorOf(solution)).toBeLessThan(2 * tol);
  return solution;
}

test.each([3, 4, 6])("at degree %d the error falls at least with one power less of the spacing", (degree) => {
  const smooth = problem({
    domain: ellipse({ center: [0, 0], radii: [1, 0.8] }),
    equation: "div((2 + x) * grad(u)) - u = 0",
    boundary: { all: "dn(u) + 2 * u = 0" },
    exact: "u = sin(2 * x + y) * exp(y)",
    manufactured: true,
  });
  const [coarse, fine] = [300, 2400].map((nodes) => solve(smooth, rbfFd({ degree }), { nodes }));
  expect((2 * Math.log(errorOf(coarse) / errorOf(fine))) / Math.log(fine.nodes / coarse.nodes)).toBeGreaterThan(
    degree - 1.3,
  );
  expect(errorOf(fine)).toBeLessThan(10 ** -(degree - 1));
});

test("stencils do not see through a crack, and its tip is refined", () => {
  const domain = polygon({
    points: [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, 0],
      [0, 0],
      [-1, 0],
    ],
    names: ["rim", "rim", "rim", "rim", "crack", "crack", "rim"],
  });
  const g = "sqrt(hypot(x, y)) * sin(atan2(y, x) / 2)";
  const solution = solved(
    {
      domain,
      equation: "lap(u) = 0",
      boundary: { crack: "dn(u) = 0", rim: `u = ${g}` },
      exact: `u = ${g}`,
      outputs: { steepest: "peak(hypot(dx(u), dy(u)))" },
    },
    1e-3,
  );
  expect(
    solution
      .outputs()
      .peaks.get("steepest")
      ?.warnings.map(({ code }) => code),
  ).toEqual(["unbounded-peak"]);
});

test("a source much narrower than the first spacing is found", () => {
  const solution = solved(
    {
      domain: round,
      equation: "-lap(u) = exp(-((x - 0.3)^2 + y^2) / 0.012^2) / (pi * 0.012^2)",
      boundary: { all: "u = 0" },
    },
    1e-2,
  );
  // Green's function of the disk, at its centre.
  expect(solution.at([0, 0]) / (-Math.log(0.3) / (2 * Math.PI))).toBeCloseTo(1, 1);
});

test("a source that cancels to round-off adds no nodes", () => {
  const harmonic = {
    domain: round,
    equation: "lap(u) = 0",
    boundary: { all: "u = 0" },
    exact: "u = log(hypot(x - 3, y))",
    manufactured: true,
  };
  expect(solved(harmonic).nodes).toBeLessThan(500);
});

test("the flux is continuous round a curved joint and between layers", () => {
  const g = "if(x^2 + y^2 < 0.25, 2 * x / 101, x * (1 - 0.25 * 99 / 101 / (x^2 + y^2)))";
  const common = { domain: round, equation: "div(k * grad(u)) = 0", boundary: { all: `u = ${g}` }, exact: `u = ${g}` };
  solved({ ...common, define: { k: "if(x^2 + y^2 < 0.25, 100, 1)" } }, 1e-3);
  solved(
    { ...common, regions: { core: disk({ center: [0, 0], radius: 0.5 }) }, define: { k: "1 + 99 * inside(core)" } },
    1e-3,
  );
  const layers = {
    define: { k: "if(x < 0.2, 1, if(x < 0.6, 4, 0.5))" },
    equation: "div(k * grad(u)) / (1 + x) = 0",
    boundary: { left: "u = 0", right: "u = 1.1", rest: "dn(u) = 0" },
  };
  expect(solved({ ...layers, domain: square }).at([0.6, 0.3])).toBeCloseTo(0.3, 6);
  expect(solved({ ...layers, domain: box({ from: [0, 0, 0], to: [1, 0.6, 0.6] }) }).at([0.6, 0.3, 0.3])).toBeCloseTo(
    0.3,
    4,
  );
});

test("a jump whose flux the equation does not show is refused", () => {
  const unclear = problem({
    domain: square,
    equation: "dx(if(x < 0.5, 1, 2) * dx(u)) + (1 + y) * dyy(u) = 1",
    boundary: { all: "u = 0" },
  });
  expect(() => solve(unclear, rbfFd())).toThrow(/which flux is continuous/);
});

test("with fluxes alone the mean is zero, and an imbalance is refused", () => {
  const fluxes = { domain: round, equation: "lap(u) = 4", exact: "u = x^2 + y^2 - 0.5" };
  expect(solved({ ...fluxes, boundary: { all: "dn(u) = 2" } }).warnings.map(({ code }) => code)).toEqual([
    "up-to-a-constant",
  ]);
  for (const options of [{}, { nodes: 500 }]) {
    expect(() => solve(problem({ ...fluxes, boundary: { all: "dn(u) = 2.02" } }), rbfFd(), options)).toThrow(
      /do not balance/,
    );
  }
});

test("Bratu's problem is solved below its fold, and has no solution beyond it", () => {
  const bratu = (c: number): ProblemDescription => ({
    domain: interval({ from: 0, to: 1 }),
    equation: `dxx(u) + ${c} * exp(u) = 0`,
    boundary: { all: "u = 0" },
  });
  // u(1/2) = 2 log cosh(θ/4), where θ = √(2c) cosh(θ/4).
  expect(solved(bratu(8 / Math.cosh(1) ** 2), 1e-7).at(0.5)).toBeCloseTo(2 * Math.log(Math.cosh(1)), 5);
  expect(() => solve(problem(bratu(3.6)), rbfFd())).toThrow(/fold/);
  // One resolution cannot tell a fold from too few nodes.
  expect(() => solve(problem(bratu(3.6)), rbfFd(), { nodes: 30 })).toThrow(/fold.*Try more nodes/);
});

test("a conductivity that vanishes at zero needs no guess", () => {
  solved({
    domain: square,
    equation: "div(u * grad(u)) = 0",
    boundary: { left: "u = 1", right: "u = 2", rest: "dn(u) = 0" },
    exact: "u = sqrt(1 + 3 * x)",
  });
});

test("a thin layer behind strong convection is resolved", () => {
  solved({
    domain: interval({ from: 0, to: 1 }),
    equation: "dx(u) = 1e-4 * dxx(u)",
    boundary: { left: "u = 1", right: "u = 0" },
    exact: "u = 1 - exp((x - 1) / 1e-4)",
  });
});

test("a nearly incompressible tube under pressure has Lamé's stresses", () => {
  const ring = difference(disk({ center: [0, 0], radius: 2, name: "outer" }), disk({ center: [0, 0], radius: 1 }));
  const [A, B] = [(1.4999 * 0.0002) / 3, (1.4999 * 4) / 3];
  const stretch = `(${A} + ${B} / (x^2 + y^2))`;
  const solution = solved(
    {
      domain: ring,
      physics: { elasticity: { E: 1, nu: 0.4999, plane: "strain" } },
      boundary: { outer: [`u = x * ${stretch}`, `v = y * ${stretch}`], rest: ["tx = -nx", "ty = -ny"] },
      exact: [`u = x * ${stretch}`, `v = y * ${stretch}`],
    },
    1e-3,
  );
  expect(solution.at([1.5, 0], "syy")).toBeCloseTo((1 + 4 / 2.25) / 3, 2);
});

test("a body that nothing holds, and a coefficient with no value, are refused with the cause", () => {
  const loose = problem({
    domain: square,
    physics: { elasticity: { E: 1, nu: 0.3, plane: "stress" } },
    boundary: { all: "free" },
  });
  expect(() => solve(loose, rbfFd())).toThrow(/Nothing holds the body/);
  const undefinedThere = problem({ domain: square, equation: "lap(u) = sqrt(x - 0.5)", boundary: { all: "u = 0" } });
  expect(() => solve(undefinedThere, rbfFd())).toThrow(/no finite value at \(0/);
});

test("eigenvalues come with their multiplicities, near a value that is one itself", () => {
  const modes = (near: number, count: number, condition: string): number[] =>
    [
      ...(solved({
        domain: square,
        equation: "-lap(u) = lambda * pi^2 * u",
        boundary: { all: condition },
        eigen: { count, near },
      }).eigenvalues ?? []),
    ].map((value) => Math.abs(Number(value.toFixed(2))));
  expect(modes(0, 6, "dn(u) = 0")).toEqual([0, 1, 1, 2, 4, 4]);
  expect(modes(10, 3, "u = 0")).toEqual([8, 10, 10]);
});

test("a ball's heat balances, with the iterative solver", () => {
  const heated = problem({
    domain: ball({ center: [0, 0, 0], radius: 1 }),
    equation: "-lap(u) = exp(x)",
    boundary: { all: "dn(u) = -u" },
  });
  const solution = solve(heated, rbfFd(), { nodes: 2200 });
  expect(solution.total("u", "all") / ((4 * Math.PI) / Math.E)).toBeCloseTo(1, 3);
  expect(solution.balances()[0].misfit).toBeLessThan(1e-3);
});
