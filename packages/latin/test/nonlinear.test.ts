import { erf, erfc } from "@rbf/core";
import { disk } from "@rbf/geometry";
import { expect, test } from "vitest";
import {
  conductivity,
  enthalpy,
  linearStorage,
  lineElements,
  monotoneStorage,
  powerLaw,
  rbfFdSpace,
  solveLatin,
  triangleElements,
} from "../src/index.js";
import type { LatinProblem, LatinResult } from "../src/index.js";
import { evenly } from "./grids.js";

function finalError({ values, operators, converged }: LatinResult, exact: (point: Float64Array) => number): number {
  const { nodes, dimension } = operators;
  expect(converged).toBe(true);
  return Math.max(...values[values.length - 1].map((u, i) => Math.abs(u - exact(nodes.subarray(i * dimension)))));
}

const smoothExact = (x: number, t: number): number =>
  (Math.sqrt(1 + 16 * Math.exp(-(Math.PI ** 2) * t) * Math.sin(Math.PI * x)) - 1) / 2;
const smooth = (cells: number, steps = cells): LatinProblem => ({
  space: lineElements(evenly(0, 1, cells)),
  times: evenly(0, 0.1, steps),
  storage: monotoneStorage((u) => u + u * u),
  flux: conductivity((u) => 1 + 2 * u),
  boundary: () => ({ value: 0 }),
  initial: ([x]) => smoothExact(x, 0),
});
const smoothError = (problem: LatinProblem): number => finalError(solveLatin(problem), ([x]) => smoothExact(x, 0.1));

test("it is of second order in space, and of the stated order in time", () => {
  expect(Math.log2(smoothError(smooth(10, 200)) / smoothError(smooth(20, 200)))).toBeCloseTo(2, 0.7);
  for (const order of [1, 2] as const)
    expect(
      Math.log2(smoothError({ ...smooth(300, 10), order }) / smoothError({ ...smooth(300, 20), order })),
    ).toBeCloseTo(order, 0.4);
});

test("plain LATIN on the whole history agrees with level by level, and one factorisation serves either", () => {
  const [whole, stepwise] = [solveLatin({ ...smooth(20), window: 20, acceleration: 0 }), solveLatin(smooth(20))];
  expect(whole.mismatches).toHaveLength(1);
  expect([whole.factorisations, stepwise.factorisations]).toEqual([1, 1]);
  whole.values[20].forEach((u, i) => expect(u).toBeCloseTo(stepwise.values[20][i], 7));
});

test("melting with two conductivities approaches Neumann's solution", () => {
  const lambda = 0.36508;
  const exact = (x: number, t: number): number => {
    const s = x / (2 * Math.sqrt(t));
    return s < lambda ? 1 - erf(s) / erf(lambda) : (erfc(s / Math.SQRT2) / erfc(lambda / Math.SQRT2) - 1) / 2;
  };
  const errorWith = (cells: number): number => {
    const result = solveLatin({
      space: lineElements(evenly(0, 2, cells)),
      times: evenly(0.1, 1, cells / 2),
      storage: enthalpy({ latentHeat: 2 }),
      flux: conductivity((u) => (u > 0 ? 1 : 2), [0]),
      boundary: ({ point }) => ({ value: (t) => exact(point[0], t) }),
      initial: ([x]) => exact(x, 0.1),
    });
    // The front sticks at each node in turn, so only a mean over the history falls steadily.
    const misses = result.values.flatMap((level, k) => [
      ...level.map((u, i) => u - exact(result.operators.nodes[i], 0.1 + (1.8 * k) / cells)),
    ]);
    return Math.hypot(...misses) / Math.sqrt(misses.length);
  };
  expect(errorWith(160)).toBeLessThan(Math.min(2e-3, errorWith(40) / 3));
});

test("on triangles, what is stored is exactly what flowed in, latent heat included", () => {
  const { stored, operators } = solveLatin({
    space: triangleElements(disk({ center: [0, 0], radius: 1 }), 0.2),
    times: evenly(0, 0.5, 10),
    storage: enthalpy({ latentHeat: 3, meltingPoint: 273 }),
    flux: conductivity(1),
    boundary: () => ({ inflow: 2 }),
    initial: 272.5,
  });
  const gained = operators.mass.reduce((sum, mass, i) => sum + mass * (stored[10][i] - stored[0][i]), 0);
  expect(gained).toBeCloseTo(
    operators.walls.reduce((length, { weight }) => length + weight, 0),
    8,
  );
});

test("a power law, which needs no derivative", () => {
  const result = solveLatin({
    space: lineElements(evenly(0, 1, 80)),
    flux: powerLaw(3),
    source: () => 1,
    boundary: () => ({ value: 0 }),
  });
  expect(finalError(result, ([x]) => (2 / 3) * (0.5 ** 1.5 - Math.abs(x - 0.5) ** 1.5))).toBeLessThan(1e-4);
});

test("RBF-FD is of high order on scattered nodes, with a flux on half the rim", () => {
  // With k = 1 + u², the Kirchhoff transform u + u³/3 is the harmonic w.
  const w = ([x, y]: Float64Array): number => Math.exp(x / 2) * Math.sin(y / 2);
  const exact = (point: Float64Array): number => 2 * Math.sinh(Math.asinh(1.5 * w(point)) / 3);
  const errorWith = (spacing: number): number => {
    const result = solveLatin({
      space: rbfFdSpace(disk({ center: [0, 0], radius: 1 }), spacing),
      flux: conductivity((u) => 1 + u * u),
      boundary: ({ point, point: [x, y], normal }) =>
        x > 0
          ? { value: exact(point) }
          : { inflow: (Math.exp(x / 2) * (normal[0] * Math.sin(y / 2) + normal[1] * Math.cos(y / 2))) / 2 },
      tol: 1e-10,
    });
    const values = [result.values[0].subarray(0, result.operators.weights.length)];
    return finalError({ ...result, values }, exact);
  };
  expect(errorWith(0.04)).toBeLessThan(Math.min(1e-6, errorWith(0.16) / 4 ** 3));
});

test("a law that falls and an iteration that stalls each get their cause", () => {
  expect(() => solveLatin({ ...smooth(10), storage: monotoneStorage((u) => u - u * u) })).toThrow(
    /not monotone: what is stored falls/,
  );
  expect(() => solveLatin({ ...smooth(10), flux: conductivity((u) => 1 - u) })).toThrow(
    /not monotone: the conductivity is negative/,
  );
  const stalled = solveLatin({
    ...smooth(10),
    storage: linearStorage(1),
    directions: { flux: 1e5 },
    acceleration: 0,
    mostIterations: 50,
  });
  expect(stalled.converged).toBe(false);
  expect(stalled.failure).toMatch(/stalled in the step to t = 0.01/);
});
