import { denseMatrix, lu, maxNorm } from "@rbf/linalg";
import { expect, test } from "vitest";
import { bdfSteps, type BdfOptions, type Evolution, type TimeStep } from "../src/index.js";

/** A small system with its Jacobian by differences. */
function evolution(residual: (t: number, ...state: Float64Array[]) => number[], constantJacobian = false): Evolution {
  return {
    constantJacobian,
    residual: (t, state) => Float64Array.from(residual(t, ...state)),
    linearise(t, state, alpha) {
      const nudge = constantJacobian ? 1 : 1e-7 * Math.max(1, maxNorm(state[0]));
      const moved = (j: number): Float64Array[] =>
        state.map((part, k) => part.map((v, i) => (i === j ? v + nudge * alpha ** k : v)));
      const n = state[0].length;
      return lu(denseMatrix(n, n, (i, j) => (residual(t, ...moved(j))[i] - residual(t, ...state)[i]) / nudge));
    },
    size: (change, y) => maxNorm(change) / Math.max(1, maxNorm(y)),
  };
}

const run = (system: Evolution, options: BdfOptions): TimeStep[] => [...bdfSteps(system, options)];
const worst = (steps: TimeStep[], truth: (t: number) => number): number =>
  Math.max(...steps.map(({ from, to, at }) => Math.abs(at((from + to) / 2)[0] - truth((from + to) / 2))));

test("a stiff problem takes few steps and fewer factorisations, and is right between the steps", () => {
  const system = evolution((t, [y], [rate]) => [rate + 1e6 * (y - Math.cos(t)) + Math.sin(t)], true);
  const steps = run(system, { time: [0, 10], initial: [Float64Array.of(1)], tolerance: 1e-7 });
  expect(worst(steps, Math.cos)).toBeLessThan(1e-6);
  expect(steps.length).toBeLessThan(300);
  expect(steps[steps.length - 1].factorisations).toBeLessThan(25);
});

test.each([1, 2, 3, 4, 5])("held to order %d, the error falls with that power of the steps", (highestOrder) => {
  const system = evolution((_, [y], __, [acceleration]) => [acceleration + y], true);
  // A step is held until it can be doubled, so only tolerances far apart show the order.
  const [coarse, fine] = [1e-2, 1e-7].map((tolerance) =>
    run(system, {
      time: [0, 12],
      initial: [Float64Array.of(1), Float64Array.of(0)],
      tolerance: tolerance / 10 ** highestOrder,
      highestOrder,
    }),
  );
  // The short steps of the start say nothing about the order.
  const [few, many] = [coarse, fine].map((steps) => steps.filter(({ from }) => from > 1).length);
  const order = Math.log(worst(coarse, Math.cos) / worst(fine, Math.cos)) / Math.log(many / few);
  expect(order).toBeGreaterThan(highestOrder - 0.6);
});

test.each([[[1]], [[]]])("a constraint that jumps is followed, with the breakpoints %j", (breakpoints) => {
  const system = evolution((t, [y, z], [rate]) => [rate + y - z, z - (t < 1 ? 1 : 3)], true);
  const steps = run(system, {
    time: [0, 2],
    initial: [Float64Array.of(0, 0)],
    tolerance: 1e-8,
    constrained: true,
    breakpoints,
  });
  expect(worst(steps, (t) => 1 - Math.exp(-t) + (t > 1 ? 2 * (1 - Math.exp(1 - t)) : 0))).toBeLessThan(1e-6);
});

test("a blow-up is reported with its time", () => {
  const system = evolution((_, [y], [rate]) => [rate - y * y]);
  expect(() => run(system, { time: [0, 3], initial: [Float64Array.of(0.8)], tolerance: 1e-9 })).toThrow(
    /blows up.*t = 1\.2(5|4999)/,
  );
});
