import { expect, test } from "vitest";
import {
  growBubble,
  scrivenSolution,
  stefanSolution,
  suckingSolution,
  trackFront,
  type Fluid,
  type FrontProblem,
  type Saturated,
} from "../src/index.js";
import { evenly } from "./grids.js";

const water: Fluid = {
  liquid: { conductivity: 0.6, density: 998, specificHeat: 4200 },
  vapour: { conductivity: 0.0248, density: 0.596, specificHeat: 2034 },
  latentHeat: 2251.2e3,
  saturationTemperature: 373,
};
const saturated = (temperature: number): Saturated => ({
  liquid: water.liquid,
  vapourDensity: 0.596,
  latentHeat: water.latentHeat,
  pressure: 1e5 * Math.exp(0.036 * (temperature - 373)),
  surfaceTension: 0.059,
  viscosity: 2.8e-4,
});

function positionError(kind: FrontProblem["kind"], steps: number, changes: Partial<FrontProblem> = {}): number {
  const states = trackFront({ kind, fluid: water, temperature: 378, times: evenly(1, 10, steps), ...changes });
  return Math.abs(
    states[steps].position / (kind === "stefan" ? stefanSolution : suckingSolution)(water, 378).position(10) - 1,
  );
}

test("the sucking front has the published constant", () => {
  expect(suckingSolution(water, 378).constant).toBeCloseTo(0.74159, 4);
});

test.each(["stefan", "sucking"] as const)("the %s front converges to its similarity solution", (kind) => {
  expect(positionError(kind, 160)).toBeLessThan(Math.min(5e-3, positionError(kind, 40) / 3.3));
});

test("moving at the mean speed gains a digit", () => {
  expect(positionError("stefan", 80)).toBeLessThan(positionError("stefan", 80, { motion: "euler" }) / 10);
});

test("a hotter wall drives the front faster", () => {
  const states = trackFront({
    kind: "stefan",
    fluid: water,
    temperature: (t) => 373 + t,
    times: evenly(0.01, 10, 100),
  });
  // With a Stefan number this small, s² = 2k ∫ΔT dt / (ρL).
  expect(states[100].position / Math.sqrt((0.0248 * 100) / (0.596 * 2251.2e3))).toBeCloseTo(1, 1.7);
});

test("late in its life a bubble grows as Scriven's does", () => {
  const states = growBubble({ fluid: saturated, temperature: 376, pressure: 1e5, times: 1 });
  expect(states[states.length - 1].position / scrivenSolution(saturated(373), 3).position(1)).toBeCloseTo(1, 2);
});

test("a front or a layer that leaves the grid, and a liquid that is too cold, are named", () => {
  const grid = evenly(0, 1e-3, 50);
  expect(() => positionError("stefan", 20, { grid })).toThrow(/front leaves the grid at t =/);
  expect(() => positionError("sucking", 20, { grid })).toThrow(/thermal layer leaves the grid/);
  expect(() => positionError("stefan", 20, { temperature: 370 })).toThrow(/above the saturation/);
  expect(() => growBubble({ fluid: saturated, temperature: 370, pressure: 1e5, times: 1 })).toThrow(/not superheated/);
});
