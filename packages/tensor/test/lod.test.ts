import { pose, problem, solve, type Problem, type ProblemDescription, type Sampler } from "@rbf/core";
import { box, difference, disk, interval, rectangle } from "@rbf/geometry";
import { expect, test } from "vitest";
import { lod, type LodOptions } from "../src/index.js";

const square = rectangle({ from: [0, 0], to: [Math.PI, Math.PI] });
const manufactured = (domain: ProblemDescription["domain"], equation: string, g: string): Problem =>
  problem({
    domain,
    time: [0, 1],
    equation,
    boundary: { all: `u = ${g}` },
    initial: `u = ${g}`,
    exact: `u = ${g}`,
    manufactured: true,
  });
const burgers = manufactured(square, "dt(u) + u * (dx(u) + dy(u)) = lap(u) / 2 + sin(u)", "exp(-t) * sin(x) * cos(y)");
const errorOf = (given: Problem, options: LodOptions, nodes: number): number =>
  solve(given, lod(options), { nodes }).error()?.rms as number;

test.each([
  ["douglas", 1.8],
  ["sequential", 0.9],
] as const)("%s splitting is of order %f or more in time", (splitting, order) => {
  const [coarse, fine] = [32, 64].map((steps) => errorOf(burgers, { splitting, steps }, 144));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order);
});

test("differences are of order 4 in space", () => {
  const rod = manufactured(
    interval({ from: 0, to: 2 }),
    "dt(u) + x * dx(u) = (1 + x) * dxx(u) - u",
    "(1 + t) * sin(3 * x)",
  );
  const [coarse, fine] = [21, 41].map((nodes) => errorOf(rod, { kernel: "differences", steps: 200 }, nodes));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.7);
});

test.each([
  ["a nonlinear square", burgers],
  ["a graded plate", manufactured(square, "dt(u) = div((1 + x * y / 4) * grad(u)) - t * dx(u)", "cos(t + x) * y")],
  [
    "a ring",
    manufactured(
      difference(disk({ center: [0, 0], radius: 1 }), disk({ center: [0.1, 0], radius: 0.3 })),
      "dt(u) = lap(u)",
      "exp(x - t) * cos(y)",
    ),
  ],
  [
    "a box",
    manufactured(
      box({ from: [0, 0, 0], to: [1, 2, 1] }),
      "dt(u) + dz(u) = lap(u) / 5",
      "sin(x + t) * cos(y) * (1 + z)",
    ),
  ],
])("%s meets its tolerance", (_, given) => {
  const solution = solve(given, lod(), { tol: 1e-3 });
  expect(solution.converged, solution.failure).toBe(true);
  expect(solution.error()?.rms).toBeLessThan(2 * solution.errorEstimate);
});

test("each line operator is factorised once", () => {
  expect(solve(burgers, lod({ steps: 10 }), { nodes: 400 }).details.factorisations).toBe(2);
});

const noisy = (changes: Partial<ProblemDescription> = {}): Problem =>
  problem({
    domain: square,
    time: [0, 1],
    random: { W: { noise: "sin(x) * sin(y) * sin(x2) * sin(y2)" } },
    equation: "dt(u) = lap(u) / 2 + 0.2 * W",
    boundary: { all: "u = 0" },
    initial: "u = 0",
    ...changes,
  });

test.each(["douglas", "sequential"] as const)(
  "with %s splitting, the variance of one noisy mode is the closed form's",
  (splitting) => {
    const sampler = lod({ splitting, steps: 16 }).sampler?.(pose(noisy()), {
      tol: 1e-2,
      nodes: 49,
      seed: 1,
      tick() {},
    }) as Sampler;
    const samples = 3000;
    // The centre of the lattice, at the end time.
    const ends = Array.from({ length: samples }, (_, index) => sampler.draw(index).values.at(-25) as number);
    const variance = ends.reduce((sum, value) => sum + value * value, 0) / samples;
    expect(Math.abs(variance / (0.02 * (1 - Math.exp(-2))) - 1)).toBeLessThan(3 * Math.sqrt(2 / samples));
  },
);

test("a random parameter beside the noise takes its own value on each path", () => {
  const random = { W: { noise: "1" }, k: { uniform: [0.5, 1.5] } } as const;
  const rod = noisy({
    domain: interval({ from: 0, to: Math.PI }),
    random,
    equation: "dt(u) = k * dxx(u) + 1e-9 * W",
    initial: "u = sin(x)",
  });
  const sampler = lod().sampler?.(pose(rod), { tol: 1e-4, seed: 0, tick() {} }) as Sampler;
  for (const { values, inputs } of [0, 1, 2].map(sampler.draw)) {
    const [[middle]] = sampler
      .field(values)
      .values([{ name: "u", derivative: [0, 0, 0, 0] }], { points: Float64Array.of(Math.PI / 2, 1) });
    expect(middle).toBeCloseTo(Math.exp(-inputs.k), 3);
  }
});

test("a path depends on its seed and its number alone", () => {
  const at = (seed: number, path: number): number => solve(noisy(), lod({ path }), { tol: 1e-2, seed }).at([1, 1]);
  expect(at(1, 2)).toBe(at(1, 2));
  expect(new Set([at(1, 2), at(2, 2), at(1, 3)]).size).toBe(3);
});

test.each([
  [{ random: { W: { noise: "exp((x - x2)^2)" } } }, /not a covariance: it is not positive definite/],
  [{ random: { W: { noise: "exp(x - 2 * x2)" } } }, /not symmetric/],
  [{ equation: "dt(u) = lap(u) + u * W" }, /additive/],
  [{ equation: "dt(u) = lap(u) + dx(W)" }, /differentiate noise/],
  [{ equation: "dt(u) = -lap(u) + W" }, /runs backwards/],
  [{ equation: "dt(u) = (x - 0.5) * lap(u) + W" }, /diffusion is negative/],
  [{ equation: "dt(u) = lap(u) + dxy(u) + W" }, /along the axes/],
  [{ boundary: { all: "dn(u) = 0" } }, /value of the unknown/],
])("refuses %j", (changes, reason) => {
  expect(() => solve(noisy(changes), lod(), { tol: 1e-2 })).toThrow(reason);
});
