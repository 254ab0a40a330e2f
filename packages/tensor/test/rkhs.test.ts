import { problem, solve } from "@rbf/core";
import { box, interval } from "@rbf/geometry";
import { denseMatrix, dot, eigensystem, lu } from "@rbf/linalg";
import { describe, expect, test } from "vitest";
import { reproducingKernel, rkhs } from "../src/index.js";
import { duct, errorOf, manufactured, orderBetween, square } from "./problems.js";

const unit = interval({ from: 0, to: 1 });

describe("the kernel", () => {
  const power = (x: number, n: number): number => (n < 0 ? 0 : n === 0 ? 1 : (power(x, n - 1) * x) / n);
  /** ∂ₓᵖ∂ᵧ^q of the kernel of W₂³ from 0, in closed form. */
  const free = (x: number, p: number, y: number, q: number): number =>
    x > y
      ? free(y, q, x, p)
      : [0, 1, 2].reduce((sum, i) => sum + (power(x, i - p) + (-1) ** i * power(x, 5 - i - p)) * power(y, i - q), 0);
  // The conditions are u(0) = 0 and u(2) + 3u′(2) = 0.
  const conditions = [
    (f: (y: number, q: number) => number) => f(0, 0),
    (f: (y: number, q: number) => number) => f(2, 0) + 3 * f(2, 1),
  ];
  const onConditions = (x: number, p: number): Float64Array =>
    Float64Array.from(conditions, (b) => b((y, q) => free(x, p, y, q)));
  const gram = lu(denseMatrix(2, 2, (i, j) => conditions[i]((x, p) => onConditions(x, p)[j])));
  const held = (x: number, p: number, y: number, q: number): number =>
    free(x, p, y, q) - dot(onConditions(x, p), gram.solve(onConditions(y, q)));

  test.each([0, 1, 2])("gives the cardinal functions and the bound of the Gram matrix, for derivative %d", (order) => {
    const nodes = [0.3, 0.7, 1.2, 1.8];
    const kernel = reproducingKernel({
      from: 0,
      to: 2,
      nodes,
      smoothness: 3,
      conditions: [{ left: [1] }, { right: [1, 3] }],
    });
    const across = Float64Array.from(nodes, (y) => held(0.95, order, y, 0));
    const weights = lu(denseMatrix(4, 4, (i, j) => held(nodes[i], 0, nodes[j], 0))).solve(across);
    kernel.cardinals(0.95, order).forEach((value, i) => expect(value).toBeCloseTo(weights[i], 8));
    expect(kernel.errorBound(0.95, order) ** 2).toBeCloseTo(held(0.95, order, 0.95, order) - dot(weights, across), 9);
  });

  test("has a second derivative whose lowest eigenvalue is near that of the string", () => {
    const nodes = Array.from({ length: 20 }, (_, i) => (i + 1) / 21);
    const { real } = eigensystem(reproducingKernel({ from: 0, to: 1, nodes }).differentiationMatrix(2));
    expect(Math.max(...real)).toBeCloseTo(-(Math.PI ** 2), 3);
  });

  test("refuses nodes out of order and repeated conditions", () => {
    expect(() => reproducingKernel({ from: 0, to: 1, nodes: [0.5, 0.2] })).toThrow(/ascend/);
    expect(() =>
      reproducingKernel({ from: 0, to: 1, nodes: [0.5], conditions: [{ left: [1] }, { left: [2] }] }),
    ).toThrow(/repeat/);
  });
});

describe("two-point problems", () => {
  test.each([3, 5])("converge at the order of the smoothness, %d", (smoothness) => {
    const given = manufactured({ domain: unit, equation: "dxx(u) = x * u", boundary: { all: "u = 0" } }, "exp(2 * x)");
    const errorAt = (n: number): number =>
      errorOf(solve(given, rkhs({ smoothness, layout: "uniform", grid: [n - 1] })));
    expect(orderBetween(30, 60, errorAt)).toBeGreaterThan(smoothness - 0.5);
  });

  test.each([
    [
      "a cantilever",
      "dxxxx(u) = 1",
      { left: ["u = 0", "dx(u) = 0"], right: ["dxx(u) = 0", "dxxx(u) = 0"] },
      "cos(2 * x)",
    ],
    [
      "a nonlinear one of order 3",
      "dxxx(u) + u * dxx(u) = 0",
      { left: ["u = 0", "dn(u) = u"], right: "dx(u) = 0" },
      "sin(x)",
    ],
    ["a periodic one", "dxx(u) = u", { "left, right": "periodic" }, "exp(sin(2 * pi * x))"],
    ["one with coupled ends", "dxx(u) = u", { left: "u + 2 * u(1) = 0", right: "dx(u) = 0" }, "sin(3 * x)"],
  ])("include %s", (_, equation, boundary, exact) => {
    const solution = solve(manufactured({ domain: unit, equation, boundary }, exact), rkhs());
    expect(solution.converged, solution.failure).toBe(true);
    expect(errorOf(solution)).toBeLessThan(1e-4);
  });
});

describe("evolution", () => {
  const burgers = (): ReturnType<typeof problem> => {
    const front = "u = 1 / (1 + exp(x + y - t))";
    const equation = "dt(u) + u * (dx(u) + dy(u)) = lap(u) / 2";
    return problem({
      domain: square(),
      time: [0, 0.5],
      equation,
      boundary: { all: front },
      initial: front,
      exact: front,
    });
  };

  test("counts the error of a fixed step in its estimate", () => {
    const solution = solve(burgers(), rkhs({ scheme: "euler", step: 0.005, lifting: "exact", grid: [5, 5] }));
    expect(errorOf(solution)).toBeLessThan(1e-3);
    expect(solution.errorEstimate).toBeGreaterThan(errorOf(solution) / 2);
  });

  test("says when a step is too long, and finds a stable one itself", () => {
    expect(() => solve(burgers(), rkhs({ scheme: "euler", step: 0.002, grid: [24, 24] }))).toThrow(/blew up/);
    expect(errorOf(solve(burgers(), rkhs({ scheme: "rk4" }), { tol: 1e-3 }))).toBeLessThan(1e-4);
  });

  test("solves a nonlinear equation with a flux condition in a box", () => {
    const given = manufactured(
      {
        domain: box({ from: [0, 0, 0], to: [1, 2, 1] }),
        time: [0, 1],
        equation: "dt(u) = div((2 + u) * grad(u))",
        boundary: { top: "dn(u) + u^3 = 0", rest: "u = 0" },
        initial: "u = sin(x + y - z)",
      },
      "sin(x + y - z + t)",
    );
    const solution = solve(given, rkhs(), { tol: 1e-3 });
    expect(solution.converged, solution.failure).toBe(true);
    expect(errorOf(solution)).toBeLessThan(solution.errorEstimate);
  });

  test("refuses a curved block, and diffusion that runs backwards", () => {
    const heat = { time: [0, 1] as const, boundary: { all: "u = 0" }, initial: "u = x" };
    expect(() => solve(problem({ ...heat, domain: duct(), equation: "dt(u) = lap(u)" }), rkhs())).toThrow(/box/);
    const onLine = (equation: string) => () => solve(problem({ ...heat, domain: unit, equation }), rkhs());
    expect(onLine("dt(u) = -dxx(u)")).toThrow(/runs backwards/);
    expect(onLine("dt(u) = (x - 0.5) * dxx(u)")).toThrow(/negative/);
  });
});
