// Rayleigh and Plesset's equation for the radius, coupled to the heat that the liquid carries to the bubble.
import { checkSchema, invalid, RbfError } from "@rbf/core";
import { bandedLu, sparseMatrix } from "@rbf/linalg";
import { checkTimes } from "../nonlinear/levels.js";
import { risingRoot } from "../rising-root.js";
import { checkSaturated, diffusivityOf, type Saturated } from "./fluid.js";
import type { FrontState } from "./planar.js";
import { addStencil, checkLayer, gradedGrid, readGrid, stencilAt, type FrontStencils } from "./stencils.js";

export interface BubbleProblem {
  /** The fluid at saturation, for each temperature. */
  readonly fluid: (temperature: number) => Saturated;
  /** Of the far liquid. */
  readonly temperature: number;
  readonly pressure: number;
  /** The end, with steps that lengthen as the growth slows, or the levels themselves from 0 on. */
  readonly times: number | ArrayLike<number>;
  /** Distances from the bubble into the liquid. By default 150, graded to suit the times. */
  readonly grid?: ArrayLike<number>;
  readonly stencils?: FrontStencils;
  /** The warming of the vapour in the first step that upsets the equilibrium, 1e-5 by default. */
  readonly kick?: number;
  /** The share of the bubble's heat that may come from the grid's far end, 0.02 by default. */
  readonly leak?: number;
  /** "cylindrical" is the Laplacian that the thesis prints. It is wrong for a sphere, and is here to show by how much. */
  readonly laplacian?: "spherical" | "cylindrical";
}

/** The radius at which surface tension just holds the vapour's pressure. */
export function metastableRadius({
  fluid,
  temperature,
  pressure,
}: Pick<BubbleProblem, "fluid" | "temperature" | "pressure">): number {
  const state = fluid(temperature);
  checkSaturated(state);
  if (state.pressure > pressure) return (2 * state.surfaceTension) / (state.pressure - pressure);
  throw invalid(`The liquid is not superheated: its saturation pressure, ${state.pressure}, is not above this.`, {
    path: ["pressure"],
  });
}

/** Steps of a tenth of the time in which the unstable bubble departs, and later of a hundredth of its age. */
function timesUntil(end: number, departure: number): number[] {
  checkSchema({ type: "number", above: 0 }, end, ["times"]);
  const times = [0];
  for (let t = 0; t < end; times.push(t)) {
    const step = Math.max(departure / 10, t / 100);
    t = t + 1.5 * step >= end ? end : t + step;
  }
  return times;
}

interface Motion {
  readonly position: number;
  readonly speed: number;
  readonly acceleration: number;
}

/** Newmark's average acceleration, solved by Newton's method. The position is NaN where that fails. */
function newmark(before: Motion, step: number, state: Saturated, overpressure: number): Motion {
  const { density } = state.liquid;
  const [tension, friction] = [
    (2 * state.surfaceTension) / density,
    (4 * state.viscosity * (1 - state.vapourDensity / density)) / density,
  ];
  let { acceleration } = before;
  for (let round = 0, change = Infinity; round < 50; round++) {
    const speed = before.speed + (step * (before.acceleration + acceleration)) / 2;
    const position = before.position + (step * (before.speed + speed)) / 2;
    if (Math.abs(change) * step ** 2 <= 1e-14 * position) return { position, speed, acceleration };
    const miss =
      position * acceleration + 1.5 * speed ** 2 - overpressure / density + (tension + friction * speed) / position;
    const [bySpeed, byPosition] = [
      3 * speed + friction / position,
      acceleration - (tension + friction * speed) / position ** 2,
    ];
    change = miss / (position + (bySpeed * step) / 2 + (byPosition * step ** 2) / 4);
    acceleration -= change;
  }
  return { position: NaN, speed: NaN, acceleration: NaN };
}

/** A vapour bubble from its unstable equilibrium on. Its `position` is the radius, and `temperatures[0]` the vapour's. */
export function growBubble(problem: BubbleProblem): FrontState[] {
  const { fluid, temperature: far, pressure, kick = 1e-5, stencils = {}, leak } = problem;
  const radius = metastableRadius(problem);
  const { liquid, surfaceTension } = fluid(far);
  const departure = Math.sqrt((liquid.density * radius ** 3) / (2 * surfaceTension));
  const times = typeof problem.times === "number" ? timesUntil(problem.times, departure) : Array.from(problem.times);
  checkTimes(times);
  const layer = (time: number): number => Math.sqrt(diffusivityOf(liquid) * (time - times[0]));
  const grid = readGrid(problem.grid ?? gradedGrid(layer(times[1]), 10 * layer(times[times.length - 1]), 150));
  // A ghost inside the bubble lets the heat equation hold at the surface beside the flux condition.
  const points = Float64Array.from([-grid[1], ...grid]);
  const [first, second] = [1, 2].map((derivative) =>
    Array.from(points, (_, i) => stencilAt(points, i, derivative, stencils)),
  );
  const spreading = problem.laplacian === "cylindrical" ? 1 : 2;

  /** The temperature less that of the far liquid, after an implicit step. */
  const cooled = (before: Float64Array, step: number, { position, speed }: Motion, state: Saturated): Float64Array => {
    const [diffusivity, displaced] = [diffusivityOf(state.liquid), 1 - state.vapourDensity / state.liquid.density];
    const matrix = sparseMatrix(
      points.length,
      points.length,
      (i, add) => {
        if (i === 0) return addStencil(first[1], 1, add);
        add(i, 1);
        if (i === points.length - 1) return;
        const r = position + points[i];
        addStencil(
          first[i],
          step * (speed * (displaced * (position / r) ** 2 - 1) - (spreading * diffusivity) / r),
          add,
        );
        addStencil(second[i], -step * diffusivity, add);
      },
      points.length * first[0].weights.length,
    );
    const side = before.slice();
    side[0] = (state.vapourDensity * state.latentHeat * speed) / state.liquid.conductivity;
    return bandedLu(matrix).solve(side);
  };

  let motion: Motion = { position: radius, speed: 0, acceleration: 0 };
  let cooling: Float64Array = new Float64Array(points.length);
  const stateAt = (time: number): FrontState => ({
    time,
    position: motion.position,
    speed: motion.speed,
    nodes: grid,
    temperatures: cooling.slice(1).map((u) => far + u),
  });
  const states = [stateAt(times[0])];
  for (let k = 1; k < times.length; k++) {
    const [step, before, earlier] = [times[k] - times[k - 1], motion, cooling];
    // A warmer vapour grows faster and cools the surface more, so exactly one temperature agrees with the surface's.
    const surfaceAfter = (vapour: number): number => {
      const state = fluid(vapour + (k === 1 ? kick : 0));
      motion = newmark(before, step, state, state.pressure - pressure);
      if (!(motion.position > 0)) return NaN;
      cooling = cooled(earlier, step, motion, state);
      return far + cooling[1];
    };
    const vapour = risingRoot((guess) => -surfaceAfter(guess))(0, 1, far + earlier[1]);
    if (!Number.isFinite(vapour) || !Number.isFinite(surfaceAfter(vapour)))
      throw new RbfError(
        "diverged",
        `The bubble collapses, or its step has no solution, at t = ${Number(times[k].toPrecision(4))}.`,
        { remedy: "Shorten the steps." },
      );
    states.push(stateAt(times[k]));
    checkLayer(grid, states[k].temperatures, times[k], leak);
  }
  return states;
}
