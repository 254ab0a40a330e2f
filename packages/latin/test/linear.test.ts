import { disk, interval } from "@rbf/geometry";
import { multiplySparse } from "@rbf/linalg";
import { gaussIntegral, seededRandom } from "@rbf/numerics";
import { expect, test } from "vitest";
import {
  dualityGap,
  errorBound,
  fluxSmoothingIndicator,
  lineElements,
  rbfFdSpace,
  solveLinear,
  triangleElements,
  type LinearProblem,
} from "../src/index.js";
import { evenly } from "./grids.js";

const rod = (changes: Partial<LinearProblem> = {}): LinearProblem => ({
  space: lineElements(evenly(0, 1, 20)),
  time: [0, 0.5],
  steps: 12,
  boundary: ({ names }) => (names.includes("left") ? { value: 0 } : { inflow: 1 }),
  ...changes,
});
const sum = (terms: Float64Array | number[]): number => [...terms].reduce((a, b) => a + b, 0);

test.each([
  ["elements", lineElements(evenly(0, 1, 20))],
  ["RBF-FD", rbfFdSpace(interval({ from: 0, to: 1 }), 0.05)],
])("on %s, the three strategies reach the same history", (_, space) => {
  const marched = solveLinear(rod({ space, steps: 24 }));
  expect(marched.factorisations).toBeLessThanOrEqual(2);
  for (const strategy of ["growing-basis", "svd-corrector"] as const) {
    const { values, converged } = solveLinear({ ...rod({ space, steps: 24 }), strategy, tol: 1e-9 });
    expect(converged).toBe(true);
    values[24].forEach((u, i) => expect(u).toBeCloseTo(marched.values[24][i], 6));
  }
});

test("the corrector says when it has not converged", () => {
  expect(solveLinear({ ...rod(), strategy: "svd-corrector", rank: 1, mostIterations: 5 }).failure).toMatch(
    /stalled: after 5/,
  );
});

test.each([1, 2, 3, 4, 5, 6])("twice the gap is the sum of the errors' energies (seed %d)", (seed) => {
  const random = seededRandom(seed);
  const [capacity, bump, size] = [0.2 + random.uniform(), random.uniform(), 10 ** (-3 * random.uniform())];
  const k = ([x]: Float64Array): number => 1 + 5 * bump * x;
  const nodes = evenly(0, 1, 9).map((x, i) => (i % 9 ? x + 0.05 * random.uniform() : x));
  const problem = rod({ space: lineElements(nodes), capacity, conductivity: k, source: ({ time }) => time });
  const {
    values: exact,
    operators: { mass, weights, gradient, fluxPoints },
  } = solveLinear(problem);
  const errors = exact.map((level, step) => level.map((_, i) => (i > 0 && step > 0 ? size * random.normal() : 0)));
  const step = 0.5 / 12;
  const inW = (e: Float64Array): number => sum(e.map((value, i) => capacity * mass[i] * value ** 2));
  const stiff = weights.map((_, j) => k(fluxPoints.subarray(j)));
  const energies = errors.slice(1).map((e, at) => {
    const change = e.map((value, i) => value - errors[at][i]);
    // On a line, the flux that balances differs from the exact one by what the nodes beyond each cell take up.
    const fluxErrors = weights.map((_, j) =>
      sum(change.map((value, i) => (i > j ? (capacity * mass[i] * value) / step : 0))),
    );
    const inB = sum(multiplySparse(gradient, e).map((slope, j) => weights[j] * stiff[j] * slope ** 2));
    return step * (inB + sum(fluxErrors.map((q, j) => (weights[j] * q * q) / stiff[j]))) + inW(change);
  });
  const gap = dualityGap(
    problem,
    exact.map((level, at) => level.map((u, i) => u + errors[at][i])),
  );
  expect((2 * gap) / (sum(energies) + inW(errors[12]))).toBeCloseTo(1, 9);
});

test.each([1, 2, 3])(
  "on triangles the gap never falls below the error of an unfinished iteration (%d modes)",
  (mostIterations) => {
    const problem = rod({
      space: triangleElements(disk({ center: [0, 0], radius: 1 }), 0.3),
      boundary: ({ point: [x, y] }) => (x > 0 ? { value: (t) => t * y } : { inflow: 1 }),
    });
    const { values: exact, operators } = solveLinear(problem);
    const { values, gaps = [] } = solveLinear({ ...problem, strategy: "growing-basis", mostIterations });
    const energy =
      sum(
        values.map((level, k) =>
          sum(
            multiplySparse(
              operators.gradient,
              level.map((u, i) => u - exact[k][i]),
            ).map((slope, at) => operators.weights[at >> 1] * slope ** 2),
          ),
        ),
      ) / 24;
    expect(energy).toBeGreaterThan(0);
    expect(2 * gaps[mostIterations]).toBeGreaterThanOrEqual(energy);
  },
);

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "the bound lies above the error against the exact solution, and near it (seed %d)",
  (seed) => {
    const random = seededRandom(seed);
    const [k, c, cells, steps] = [0.5 + random.uniform(), 0.5 + random.uniform(), 3 + (seed % 4) * 3, 2 + seed];
    const [mirrored, noise] = [seed % 2 === 0, seed > 5 ? 0.05 : 0];
    const problem = rod({
      space: lineElements(evenly(0, 1, cells)),
      steps,
      capacity: c,
      conductivity: k,
      boundary: ({ point }) => (point[0] === Number(mirrored) ? { value: 0 } : { inflow: k }),
    });
    const values = solveLinear(problem).values.map((level, at) =>
      level.map((u) => u + (at > 0 && u !== 0 ? noise * random.normal() : 0)),
    );
    /** The exact u, or its slope, at a distance x from the fixed end. */
    const exact = (x: number, t: number, derivative: number): number => {
      let value = derivative ? 1 : x;
      for (let n = 0; n < 120; n++) {
        const w = (n + 0.5) * Math.PI;
        value -=
          ((2 * (-1) ** n) / w ** 2) *
          Math.exp((-k * w * w * t) / c) *
          (derivative ? w * Math.cos(w * x) : Math.sin(w * x));
      }
      return value;
    };
    const at = (level: number, node: number): number => values[level][mirrored ? cells - node : node];
    let squared = 0;
    for (let j = 0; j < cells; j++) {
      squared +=
        (c / cells) *
        gaussIntegral(
          (s) => (at(steps, j) * (1 - s) + at(steps, j + 1) * s - exact((j + s) / cells, 0.5, 0)) ** 2,
          0,
          1,
          5,
        );
      for (let level = 0; level < steps; level++) {
        const slope = (r: number): number =>
          cells * ((at(level, j + 1) - at(level, j)) * (1 - r) + (at(level + 1, j + 1) - at(level + 1, j)) * r);
        const across = (r: number): number =>
          gaussIntegral((s) => (slope(r) - exact((j + s) / cells, (0.5 * (level + r)) / steps, 1)) ** 2, 0, 1, 5);
        squared += ((0.5 * k) / cells / steps) * gaussIntegral(across, 0, 1, 8);
      }
    }
    const ratio = errorBound(problem, values) / Math.sqrt(squared);
    expect(ratio).toBeGreaterThanOrEqual(1);
    // Noise has large rates, which the bound counts and this norm of the error does not.
    if (noise === 0) expect(ratio).toBeLessThan(2);
  },
);

test("the thesis's indicator is zero for a wrong field, where the gap is not", () => {
  const wrong = Array.from({ length: 13 }, () => evenly(0, 1, 20));
  expect(fluxSmoothingIndicator(rod(), wrong)).toBeLessThan(1e-25);
  expect(dualityGap(rod(), wrong)).toBeGreaterThan(1);
});

test("what is not proven is not called a bound", () => {
  const collocated = rod({ space: rbfFdSpace(interval({ from: 0, to: 1 }), 0.1) });
  expect(solveLinear(collocated).gaps).toBeUndefined();
  expect(() => dualityGap(collocated, solveLinear(collocated).values)).toThrow(/No bound is proven/);
  const sampled = rod({ source: ({ time }) => Math.sin(time) });
  expect(() => errorBound(sampled, solveLinear(sampled).values)).toThrow(/known only by samples/);
  expect(() =>
    dualityGap(
      rod(),
      Array.from({ length: 13 }, () => evenly(1, 2, 20)),
    ),
  ).toThrow(/given values/);
});
