import { besselI, problem, solve, type ProblemDescription } from "@rbf/core";
import { difference, disk, intersection, interval, polygon, rectangle } from "@rbf/geometry";
import { describe, expect, test } from "vitest";
import { kansa, rbfFd, spaceTime } from "../src/index.js";

const square = rectangle({ from: [0, 0], to: [1, 1] });
const errorOf = (description: ProblemDescription, tol = 1e-3): number =>
  solve(problem(description), rbfFd(), { tol }).error()?.rms ?? NaN;

describe("axial symmetry", () => {
  const exact = "u = besseli(0, 2 * x) * cos(2 * y)";
  const rod = { symmetry: "axial", domain: square, equation: "lap(u) = 0", boundary: { all: exact } } as const;

  test.each([rbfFd(), kansa()])("$name needs no condition on the axis, and totals are those of the solid", (method) => {
    const solution = solve(problem(rod), method, { nodes: 200 });
    expect(solution.at([0, 0.3])).toBeCloseTo(Math.cos(0.6), 3);
    expect(solution.total("u")).toBeCloseTo((Math.PI * besselI(1, 2) * Math.sin(2)) / 2, 3);
    expect(solution.balances()[0].misfit).toBeLessThan(1e-2);
  });

  test("a ball cools as its first mode does", () => {
    const mode = "sin(pi * hypot(x, y)) / hypot(x, y)";
    const domain = intersection(disk({ center: [0, 0], radius: 1 }), rectangle({ from: [0, -2], to: [2, 2] }));
    const stated = { equation: "dt(u) = lap(u)", boundary: { all: "u = 0" }, initial: `u = ${mode}` };
    const cooling = { ...stated, domain, time: [0, 0.1], exact: `u = exp(-pi^2 * t) * ${mode}` } as const;
    expect(errorOf({ ...cooling, symmetry: "axial" })).toBeLessThan(1e-3);
  });

  test("a swirl is zero on the axis", () => {
    const swirl = "u = besseli(1, x) * cos(y)";
    expect(errorOf({ ...rod, equation: "lap(u) - u / x^2 = 0", boundary: { all: swirl }, exact: swirl })).toBeLessThan(
      1e-3,
    );
  });

  test.each([0.3, 0.49])("a spinning shaft with nu = %d has its hoop stress, on the axis too", (nu) => {
    const ends = ["v = 0", "tx = 0"];
    const physics = { elasticity: { E: 1, nu, force: ["x", 0] } };
    const shaft = problem({
      symmetry: "axial",
      domain: square,
      physics,
      boundary: { right: "free", "top, bottom": ends },
    });
    const solution = solve(shaft, rbfFd(), { nodes: 150 });
    for (const r of [0, 1e-7, 0.6])
      expect(solution.at([r, 0.43], "szz")).toBeCloseTo((3 - 2 * nu - (1 + 2 * nu) * r * r) / (8 * (1 - nu)), 4);
  });

  test("what cannot be turned is refused", () => {
    expect(() => problem({ ...rod, domain: disk({ center: [0.9, 0], radius: 1 }) })).toThrow(/crosses the axis/);
    expect(() => problem({ ...rod, domain: interval({ from: 0, to: 1 }) })).toThrow(/2D domain/);
    const cooling = problem({ ...rod, time: [0, 1], equation: "dt(u) = lap(u)", initial: "u = 0" });
    expect(() => solve(cooling, spaceTime())).toThrow(/axial symmetry/);
  });
});

describe("periodic boundaries", () => {
  const exact = "u = sin(2 * pi * x + 1) * exp(-2 * pi * y)";
  const strip = { domain: square, equation: "lap(u) = 0", boundary: { "left, right": "periodic", rest: exact }, exact };

  test.each([rbfFd(), kansa()])("$name in a strip", (method) => {
    expect(solve(problem(strip), method, { tol: 1e-3 }).error()?.rms).toBeLessThan(1e-3);
  });

  test("a wave passes through the ends", () => {
    const wave = "u = exp(-0.04 * pi^2 * t) * sin(2 * pi * (x - t))";
    const ring = {
      domain: interval({ from: 0, to: 1 }),
      time: [0, 1.5],
      boundary: { "left, right": "periodic" },
    } as const;
    expect(errorOf({ ...ring, equation: "dt(u) + dx(u) = 0.01 * dxx(u)", initial: wave, exact: wave })).toBeLessThan(
      1e-3,
    );
  });

  test("a cell that is periodic both ways", () => {
    const boundary = { "left, right": "periodic", "bottom, top": "periodic" };
    const cell = { domain: square, boundary, exact: "u = sin(2 * pi * x + 1) * cos(2 * pi * y + 2)" };
    const equation = "-lap(u) = 8 * pi^2 * sin(2 * pi * x + 1) * cos(2 * pi * y + 2)";
    expect(errorOf({ ...cell, equation })).toBeLessThan(1e-3);
  });

  test("a row of wells", () => {
    const row = "u = -log(cosh(2 * pi * (y - 0.5)) - cos(2 * pi * (x - 0.3))) / (4 * pi)";
    const wells = { equation: "-lap(u) = delta(x - 0.3, y - 0.5)", boundary: { ...strip.boundary, rest: row } };
    expect(errorOf({ ...strip, ...wells, exact: row })).toBeLessThan(1e-3);
  });

  test("parts that do not match are named", () => {
    const domain = polygon({
      points: [
        [0, 0],
        [1, 0],
        [1, 2],
        [0, 1],
      ],
      names: ["bottom", "right", "top", "left"],
    });
    expect(() => errorOf({ ...strip, domain })).toThrow(/not shifted copies/);
  });
});

test("two materials with only fluxes given are fixed up to a constant", () => {
  const equation = "div(if(x < 0.5, 1, 3) * grad(u)) = 0";
  const boundary = { left: "dn(u) = -3", right: "dn(u) = 1" };
  const solution = solve(problem({ domain: interval({ from: 0, to: 1 }), equation, boundary }), rbfFd());
  expect(solution.at(0.5)).toBeCloseTo(0.25, 6);
});

test("a plate that is solved to be warm on one side bends without stress", () => {
  const plate = problem({
    domain: square,
    physics: { elasticity: { E: 2e5, nu: 0.3, plane: "stress", expansion: 1e-5, temperature: "T" } },
    unknowns: "T",
    equation: "lap(T) = 0",
    boundary: { left: ["u = 0", "v = 5e-4 * y^2", "dn(T) = 0"], rest: ["free", "T = 100 * y"] },
  });
  const solution = solve(plate, rbfFd(), { nodes: 150 });
  expect(solution.at([0.8, 0.5], "u") / 4e-4).toBeCloseTo(1, 5);
  expect(solution.at([0.8, 0.5], "mises")).toBeLessThan(1e-3);
});

describe("own nodes", () => {
  const exact = "u = exp(x) * sin(y)";
  const plain = problem({
    domain: square,
    equation: "lap(u) = 0",
    boundary: { right: "dn(u) = u", rest: exact },
    exact,
  });
  const grid = Array.from({ length: 169 }, (_, i) => [(i % 13) / 12, Math.floor(i / 13) / 12]);

  test.each([rbfFd({ degree: 4 }), kansa({ kernel: "(1 + (epsilon * r)^2)^1.5", epsilon: 2 })])(
    "$name takes a grid",
    (method) => {
      const solution = solve(plain, method, { nodes: grid });
      expect(solution.nodes).toBe(169);
      expect(solution.error()?.rms).toBeLessThan(Math.min(1e-4, 3 * solution.errorEstimate));
    },
  );

  test("they are the very nodes of the field, and one may lie on a well", () => {
    const well = problem({ domain: square, equation: "-lap(u) = delta(x - 0.5, y - 0.5)", boundary: { all: "u = 0" } });
    const solution = solve(well, rbfFd({ degree: 4 }), { nodes: grid });
    const rounded = (values: number[]): string[] => values.map((value) => value.toFixed(9)).sort();
    expect(rounded([...(solution.field.nodes ?? [])])).toEqual(rounded(grid.flat()));
    expect(solution.at([0.5, 0.5])).toBe(Infinity);
    expect(solution.total("dn(u)", "left")).toBeCloseTo(-0.25, 3);
  });

  test.each([
    [[...grid, grid[20]], /repeated: node 21 and node 170/],
    [[...grid, [2, 2]], /\(2, 2\) \(node 170\) lies outside/],
    [[...grid, [NaN, 0]], /Node 170 is not/],
    [grid.filter(([x]) => x < 1), /No node lies on the boundary/],
    [{ points: grid, parts: grid.map((_, i) => (i === 80 ? "top" : "")) }, /away from its part "top"/],
    [{ points: grid, parts: grid.map((_, i) => (i === 1 ? "botom" : "")) }, /Did you mean "bottom"/],
  ])("a mistake is named (%#)", (nodes, message) => {
    expect(() => solve(plain, rbfFd(), { nodes })).toThrow(message);
  });

  test("a hole without nodes, a rough kernel and another method are refused", () => {
    const domain = difference(square, disk({ center: [0.54, 0.54], radius: 0.01, name: "pin" }));
    const pinned = problem({ domain, equation: "lap(u) = 0", boundary: { pin: "u = 1", rest: "u = 0" } });
    expect(() => solve(pinned, rbfFd(), { nodes: grid })).toThrow(/No node lies/);
    expect(() => solve(plain, kansa({ kernel: "exp(-epsilon * r)" }))).toThrow(/no second derivative/);
    expect(() => solve(plain, spaceTime(), { nodes: grid })).toThrow(/cannot use given nodes/);
  });
});
